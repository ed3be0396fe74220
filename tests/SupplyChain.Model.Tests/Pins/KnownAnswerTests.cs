using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;
using SupplyChain.Model.Tests.Engine;

namespace SupplyChain.Model.Tests.Pins;

/// <summary>Pins the bits of this engine version. It proves that nothing has changed; the oracle proves that they are right.</summary>
/// <remarks>
/// The file has a line for each case and figure, and lines are only ever added. If a change fails one, stored results no longer
/// match: raise the engine version, which starts a new file.
/// </remarks>
public class KnownAnswerTests
{
    private const string MostBitsVariable = "TEST_MOST_BITS";

    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Pins");
    private static readonly ILookup<string, string> Pins = File.ReadLines(
            Path.Combine(Folder, $"engine-{Simulation.EngineVersion}.tsv")
        )
        .ToLookup(line => line.Split('\t')[0]);

    public static TheoryData<string> Cases => [.. PinnedCases.ByName.Keys.Union(Pins.Select(pins => pins.Key))];

    [Theory, MemberData(nameof(Cases))]
    public void This_engine_version_gives_its_known_answers(string name)
    {
        // Shows that the runtime has obeyed the setting of the test below.
        if (int.TryParse(Environment.GetEnvironmentVariable(MostBitsVariable), out int most))
            Assert.InRange(Footprint.NativeVectorBits, 0, most);

        string[] answers = [.. PinnedCases.ByName[name]().Select(figure => $"{name}\t{figure.Figure}\t{Digest(figure.Values)}")];

        Assert.True(Pins.Contains(name), $"This case is new. Add its answers to the file:\n{string.Join('\n', answers)}\n");
        Assert.Empty(Pins[name].Except(answers));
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

        Assert.True(output.Contains($"Total: {Cases.Count}, Errors: 0, Failed: 0, Skipped: 0", StringComparison.Ordinal), output);
    }

    /// <summary>Release 1.1.0 wrote these after 250 steps, by when the paper's models had crashed and restarted.</summary>
    [Theory]
    [InlineData("adaptive buffers")]
    [InlineData("perishable, switching")]
    [InlineData("demand-led, every attribute")]
    public void A_run_goes_on_from_a_checkpoint_of_format_1(string name)
    {
        var p = Economies.All[name] with { Sigma = 1.6, Steps = 400 };
        var options = new SimulationOptions { FirmStatistics = true, FirmOutcomes = true };
        string file = Path.Combine(Folder, "checkpoints", $"{name.Replace(",", "").Replace(' ', '-')}.bin");
        var stored = new SavedAfter(0) { Bytes = File.ReadAllBytes(file) };

        var whole = Recording.Of(p, options, restart: true);
        var rest = Recording.Of(p, options with { Checkpoints = stored }, restart: true);

        Assert.Equal(whole.Steps[250..], rest.Steps);
        Assert.Equal((whole.Run.Result, whole.Run.LastLife), (rest.Run.Result, rest.Run.LastLife));
        Assert.Equal(whole.Run.Firms.Select(Released), rest.Run.Firms.Select(Released));

        static FirmOutcome Released(FirmOutcome firm) => firm with { SupplierLoss = null };
    }

    [ModuleInitializer]
    internal static void CheckBoundsOnlyInTheFirstProcess()
    {
        if (Environment.GetEnvironmentVariable(MostBitsVariable) is not null)
            AppContext.SetSwitch(Bounds.Switch, false);
    }

    // A double is written with just the digits that tell it from its neighbours.
    private static string Digest(object?[] values)
    {
        string text = string.Join('\n', values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)));
        return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..12];
    }
}
