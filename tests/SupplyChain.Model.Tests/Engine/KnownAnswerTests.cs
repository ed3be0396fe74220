using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using SupplyChain.Model.Engine;

namespace SupplyChain.Model.Tests.Engine;

/// <summary>Pins the bits of this engine version. It proves that nothing has changed; the oracle proves that they are right.</summary>
/// <remarks>If a change to the engine fails these, stored replicas no longer match: raise the version and pin its answers.</remarks>
public class KnownAnswerTests
{
    private const string MostLanesVariable = "TEST_MOST_LANES";

    private static readonly JsonSerializerOptions MeasuredOnly = new() { IgnoreReadOnlyProperties = true };

    private static readonly Dictionary<int, (double Output, string Digest, double Work)> ByVersion = new()
    {
        [1] = (11.535325403461433, "87EC3F3705D8987A", 15425070131.98925),
    };

    [Fact]
    public void This_engine_version_gives_its_known_answers()
    {
        // Shows that the runtime has obeyed the setting of the test below.
        if (int.TryParse(Environment.GetEnvironmentVariable(MostLanesVariable), out int most))
            Assert.InRange(Costs.NativeLanes, 1, most);
        Parameters[] cells =
        [
            .. Economies
                .ByName.OrderBy(entry => entry.Key, StringComparer.Ordinal)
                .SelectMany(entry => Enumerable.Range(0, 9).Select(i => entry.Value with { Sigma = 0.15 * i, Steps = 100 })),
        ];

        var results = Simulation.RunCells(cells, seed: 42, replica: 7, new() { FirmStatistics = true });

        string digest = Convert.ToHexString(
            SHA256.HashData(Encoding.UTF8.GetBytes(JsonSerializer.Serialize(results, MeasuredOnly)))
        )[..16];

        // Chunks are cut by the estimate of work, so machines that share a sweep must agree on that too.
        double work = Enumerable.Range(1, 9).Sum(count => Simulation.EstimateWork(new() { Firms = 5000 * count }, count));
        Assert.Equal(
            ByVersion[Simulation.EngineVersion],
            (Simulation.Run(new() { Firms = 50, Steps = 100 }).Output!.Value, digest, work)
        );
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX512", 4)]
    [InlineData("DOTNET_EnableAVX2", 2)]
    [InlineData("DOTNET_EnableHWIntrinsic", 1)]
    public async Task The_answers_are_the_same_in_a_process_without_those_instructions(string setting, int mostLanes)
    {
        string self = Path.Combine(AppContext.BaseDirectory, typeof(KnownAnswerTests).Assembly.GetName().Name!);
        var start = new ProcessStartInfo(self, ["-method", $"*.{nameof(This_engine_version_gives_its_known_answers)}"])
        {
            Environment = { [setting] = "0", [MostLanesVariable] = $"{mostLanes}" },
            RedirectStandardOutput = true,
        };

        using var process = Process.Start(start)!;
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();

        Assert.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0", output);
    }
}
