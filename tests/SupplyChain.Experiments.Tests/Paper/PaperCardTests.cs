using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Paper;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Experiments.Tests.Paper;

public class PaperCardTests
{
    private static readonly Dictionary<string, Lazy<Task<Evidence>>> Miniatures = PaperCard
        .All.SelectMany(card => card.Presets)
        .Distinct()
        .ToDictionary(name => name, name => new Lazy<Task<Evidence>>(() => RunMiniatureAsync(Preset.Of(name, PresetSize.Quick))));

    public static TheoryData<string> Cards => [.. PaperCard.All.Select(card => card.Id)];

    private static Task<Evidence> RunMiniatureAsync(Example preset)
    {
        var request = preset.Request.Deserialize<JsonObject>()!;
        if (request.ContainsKey("replicas"))
            request["replicas"] = 4;
        if (preset.Kind.Name == "scaling")
            request["axes"] = JsonNode.Parse("""{ "firms": [15, 20, 30], "steps": [200, 300, 400] }""");
        else if (preset.Kind.Name == "stability-map")
            request["axes"]!["psi"] = new JsonArray(0.1, 0.2);
        else if (request["axes"]?["firms"] is not null)
            request["axes"]!["firms"] = new JsonArray(100, 200);
        else
        {
            var parameters = request["parameters"] ??= new JsonObject();
            parameters["firms"] = request["axes"]?["inputs"] is null ? 20 : 40;
            if (preset.Kind.Name != "run")
                parameters["steps"] = 600;
        }
        return Planned.RunAsync(preset.Kind.Name, request.ToJsonString());
    }

    [Theory]
    [MemberData(nameof(Cards))]
    public async Task A_card_measures_something_from_a_miniature_of_its_presets(string id)
    {
        var card = PaperCard.All.Single(card => card.Id == id);

        var evidence = await Task.WhenAll(card.Presets.Select(name => Miniatures[name].Value));
        var findings = card.Measure(evidence).ToList();

        Assert.Contains(findings, finding => finding.Measured is not null);
        Assert.Contains(card.Figures(evidence), figure => figure?.HasValues() == true);
        Assert.DoesNotContain("NaN", JsonSerializer.Serialize(findings, Json.Options), StringComparison.Ordinal);
    }

    [Fact]
    public void The_opening_sorts_topics_by_what_was_measured()
    {
        static IReadOnlyList<Finding> Found(params Verdict[] verdicts) =>
            [.. verdicts.Select(verdict => new Finding("", "", null, verdict))];

        string opening = Topics.SumUp([
            ("A", Found(Verdict.Agrees, Verdict.Close)),
            ("B", Found(Verdict.Agrees)),
            ("B", Found(Verdict.Disagrees)),
            ("C", Found(Verdict.Disagrees, Verdict.Undecided)),
            ("D", Found(Verdict.Agrees)),
            ("D", Found()),
        ]);

        Assert.Equal(
            "In these experiments, the paper is right about A. It is only partly right about B; it is wrong about C. It is still open whether it is right about D.",
            opening
        );
    }

    [Fact]
    public async Task Every_preset_is_valid_tagged_and_used_by_a_card_and_a_quick_one_is_quick()
    {
        var used = (
            from name in Miniatures.Keys
            from size in Enum.GetValues<PresetSize>()
            select (Size: size, Example: Preset.Of(name, size))
        ).ToList();

        Assert.Equal(
            Example
                .All.Select(example => example.Name)
                .Where(name => name.StartsWith("paper-", StringComparison.Ordinal))
                .Order(StringComparer.Ordinal),
            used.Select(entry => entry.Example.Name).Order(StringComparer.Ordinal)
        );
        foreach (var (size, example) in used)
        {
            var plan = await RequestReader.ReadAsync(example.Kind, example.Request, new());
            Assert.Contains("paper", plan.Request.Description.Tags);
            if (size != PresetSize.Quick)
                continue;
            await Rehearsal.RunAsync(plan, new());
            Assert.InRange(plan.Work / ExperimentPlan.ChunkWork, 0, 60);
        }
    }

    [Theory]
    [InlineData(0.266, 0.262, 0.268, Verdict.Agrees)]
    [InlineData(0.261, 0.258, 0.264, Verdict.Close)]
    [InlineData(0.2, 0.19, 0.21, Verdict.Disagrees)]
    [InlineData(0.3, 0.1, 0.6, Verdict.Undecided)]
    [InlineData(0.27, 0.26, null, Verdict.Undecided)]
    public void A_number_is_judged_by_its_interval_and_the_papers_digits(
        double value,
        double low,
        double? high,
        Verdict verdict
    ) => Assert.Equal(verdict, Finding.Number("σ_c", 0.27m, new(value, low, high)).Verdict);

    [Theory]
    [InlineData(-2, -1, Verdict.Agrees)]
    [InlineData(-2, 1, Verdict.Undecided)]
    [InlineData(1, 2, Verdict.Disagrees)]
    public void A_claim_must_hold_over_the_whole_interval(double low, double high, Verdict verdict) =>
        Assert.Equal(verdict, Finding.Claim("Skewness", "below 0", new Measurement(low, low, high), value => value < 0).Verdict);

    [Theory]
    [InlineData(PresetSize.Quick)]
    [InlineData(PresetSize.Full)]
    public async Task The_critical_buffer_preset_is_the_sweep_that_a_runs_page_would_start(PresetSize size)
    {
        var run = await Planned.ReadAsync("run", Preset.Of("minsky", size).Request.GetRawText());

        var started = await Planned.ReadAsync("sweep", CriticalBuffer.Request(run.Request).ToJsonString());
        var preset = await Planned.ReadAsync("sweep", Preset.Of("critical-buffer", size).Request.GetRawText());

        Assert.All(["parameters", "axes", "replicas"], field =>
            Assert.Equal(preset.Request.Json[field]!.ToJsonString(), started.Request.Json[field]!.ToJsonString())
        );
    }
}
