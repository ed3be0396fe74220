using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Paper;
using static System.FormattableString;

namespace SupplyChain.Experiments.Tests.Paper;

/// <summary>
/// The manual's figures, measured again from the full presets. A cell's digits do not depend on the grid around it, so only the
/// cells that a figure rests on are simulated.
/// </summary>
public class PublishedFiguresTests
{
    [Fact]
    public async Task The_critical_sigma_of_the_paper_is_what_the_manual_says_at_both_labour_caps()
    {
        var (usual, capped) = (await CrossingAsync(labour: 6, 0.8, 0.805), await CrossingAsync(labour: 1, 0.77, 0.775));

        AssertSays("README.md", Invariant($"{usual.Sigma:F3} (95% interval {usual.Low} to {usual.High})"));
        AssertSays(
            "paper.md",
            Invariant($"| 0.8 | {usual.Sigma:F3} ({usual.Low}, {usual.High}) | {capped.Sigma:F3} ({capped.Low}, {capped.High}) |")
        );
    }

    [Fact]
    public async Task The_crashes_of_small_economies_after_a_gentle_start_are_what_the_manual_says_under_both_readings()
    {
        var crashes = await Task.WhenAll(
            Reading.OfLabour.Select(async reading =>
            {
                var request = Preset.Of("gentle-start", PresetSize.Full, reading).Example.Request.Deserialize<JsonObject>()!;
                request["axes"] = new JsonObject { ["firms"] = new JsonArray(200), ["sigma"] = new JsonArray(0.78) };
                return (await Planned.RunAsync("sweep", request.ToJsonString())).Rows[0].Number("crashes");
            })
        );

        AssertSays("paper.md", Invariant($"| {crashes[0]}, 0, 0 | {crashes[1]}, 96, 96 |"));
    }

    [Fact]
    public async Task The_stationary_output_and_the_recurring_crashes_are_what_the_manual_says()
    {
        var (rest, cycles) = (await RunAsync("stationary"), await RunAsync("minsky"));

        AssertSays("paper.md", Invariant($"| 6.977 | {(double)rest.Analysis["output"]!:F3} |"));
        AssertSays("paper.md", Invariant($"| they recur | {cycles.Analysis["crashTimes"]!.AsArray().Count} |"));

        static Task<Evidence> RunAsync(string name) =>
            Planned.RunAsync("run", Preset.Of(name, PresetSize.Full).Example.Request.GetRawText());
    }

    private static async Task<(double Sigma, double Low, double High)> CrossingAsync(int labour, double below, double above)
    {
        var request = Preset.Of("volatility", PresetSize.Full).Example.Request.Deserialize<JsonObject>()!;
        request["axes"] = new JsonObject { ["sigma"] = new JsonArray(below, above), ["labour"] = new JsonArray(labour) };
        request.Remove("firmStatistics");

        var crossing = (await Planned.RunAsync("sweep", request.ToJsonString())).Analysis["boundary"]![0]!;
        return (
            (double)crossing["criticalSigma"]!,
            (double)crossing["criticalSigmaLow"]!,
            (double)crossing["criticalSigmaHigh"]!
        );
    }

    private static void AssertSays(string page, string figure) =>
        Assert.True(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, page))
                .ReplaceLineEndings(" ")
                .Replace("   ", " ")
                .Contains(figure, StringComparison.Ordinal),
            $"{page} does not say '{figure}', which is what is measured now."
        );
}
