using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Tests.Engine;

/// <summary>Pins the bits of this engine version. It proves that nothing has changed; the oracle proves that they are right.</summary>
/// <remarks>If a change to the engine fails these, stored replicas no longer match: raise the version and pin its answers.</remarks>
public class KnownAnswerTests
{
    private const string MostBitsVariable = "TEST_MOST_BITS";

    private static readonly JsonSerializerOptions MeasuredOnly = new() { IgnoreReadOnlyProperties = true };

    private static readonly Dictionary<int, (double Output, string Digest, double Work)> ByVersion = new()
    {
        [1] = (11.535325403461433, "87EC3F3705D8987A", 15425070131.98925),
    };

    private static readonly Dictionary<int, (string Double, string Single)> OfEveryOption = new()
    {
        [1] = ("2285AC487142B5D3", "A1E395B9A02360E5"),
    };

    [Fact]
    public void This_engine_version_gives_its_known_answers()
    {
        // Shows that the runtime has obeyed the setting of the test below.
        if (int.TryParse(Environment.GetEnvironmentVariable(MostBitsVariable), out int most))
            Assert.InRange(Footprint.NativeVectorBits, 0, most);

        // The first digest is of the figures that release 1.0.0 had.
        string released = Digest(Economies.ByName, nameof(ReplicaResult.LostDemand), nameof(ReplicaResult.LowestOutput));

        // Chunks are cut by the estimate of work, so machines that share a sweep must agree on that too.
        double work = Enumerable.Range(1, 9).Sum(count => Simulation.EstimateWork(new() { Firms = 5000 * count }, count));
        Assert.Equal(
            ByVersion[Simulation.EngineVersion],
            (Simulation.Run(new() { Firms = 50, Steps = 100 }).Output!.Value, released, work)
        );
        Assert.Equal(OfEveryOption[Simulation.EngineVersion], (DigestOf(Precision.Double), DigestOf(Precision.Single)));

        static string DigestOf(Precision precision) => Digest(Economies.All.Where(entry => entry.Value.Precision == precision));
    }

    // Those processes check no bounds, so they run the very code that the product does.
    [Theory]
    [InlineData("DOTNET_EnableAVX512", "1", 512)]
    [InlineData("DOTNET_EnableAVX512", "0", 256)]
    [InlineData("DOTNET_EnableAVX2", "0", 128)]
    [InlineData("DOTNET_EnableHWIntrinsic", "0", 0)]
    public async Task The_answers_are_the_same_in_a_process_with_other_instructions(string setting, string value, int mostBits)
    {
        string self = Path.Combine(AppContext.BaseDirectory, typeof(KnownAnswerTests).Assembly.GetName().Name!);
        var start = new ProcessStartInfo(self, ["-method", $"*.{nameof(This_engine_version_gives_its_known_answers)}"])
        {
            Environment = { [setting] = value, [MostBitsVariable] = $"{mostBits}" },
            RedirectStandardOutput = true,
        };

        using var process = Process.Start(start)!;
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();

        Assert.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0", output);
    }

    [ModuleInitializer]
    internal static void CheckBoundsOnlyInTheFirstProcess()
    {
        if (Environment.GetEnvironmentVariable(MostBitsVariable) is not null)
            AppContext.SetSwitch(Bounds.Switch, false);
    }

    private static string Digest(IEnumerable<KeyValuePair<string, Parameters>> economies, params string[] leftOut)
    {
        Parameters[] cells =
        [
            .. economies
                .OrderBy(entry => entry.Key, StringComparer.Ordinal)
                .SelectMany(entry => Enumerable.Range(0, 9).Select(i => entry.Value with { Sigma = 0.15 * i, Steps = 100 })),
        ];
        var results = JsonSerializer.SerializeToNode(
            Simulation.RunCells(cells, seed: 42, replica: 7, new() { FirmStatistics = true }),
            MeasuredOnly
        )!;
        foreach (var result in results.AsArray())
            Array.ForEach(leftOut, figure => result!.AsObject().Remove(figure));
        return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(results.ToJsonString())))[..16];
    }
}
