using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Paper;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Experiments.Tests.Paper;

public class PaperCardTests
{
    private static readonly Dictionary<Preset, Lazy<Task<Evidence>>> Miniatures = Used(PresetSize.Quick)
        .ToDictionary(preset => preset, preset => new Lazy<Task<Evidence>>(() => RunMiniatureAsync(preset.Example)));

    public static TheoryData<string> Cards => [.. PaperCard.All.Select(card => card.Id)];

    private static IEnumerable<Preset> Used(PresetSize size) =>
        (
            from card in PaperCard.All
            from reading in card.Readings
            from name in card.Presets
            select Preset.Of(name, size, reading)
        ).Distinct();

    private static async Task<(Finding[] Findings, Figure[] Figures)> MeasureAsync(PaperCard card, Reading? reading) =>
        card.Under(
            reading,
            await Task.WhenAll(card.Presets.Select(name => Miniatures[Preset.Of(name, PresetSize.Quick, reading)].Value))
        );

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

        var measured = await Task.WhenAll(card.Readings.Select(reading => MeasureAsync(card, reading)));

        Assert.All(measured, one => Assert.Contains(one.Findings, finding => finding.Measured is not null));
        Assert.All(measured, one => Assert.Distinct(one.Findings.Select(finding => finding.Quantity)));
        Assert.Contains(measured[0].Figures, figure => figure.HasValues());
        Assert.DoesNotContain(
            "NaN",
            JsonSerializer.Serialize(measured.Select(one => one.Findings), Json.Options),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("phase-diagram")]
    [InlineData("volatility-tight-labour")]
    public async Task Each_reading_is_measured_at_its_own_cap_whether_the_preset_fixes_it_or_has_it_on_an_axis(string id)
    {
        var card = PaperCard.All.Single(card => card.Id == id);

        var (text, captions) = (await MeasureAsync(card, card.Readings[0]), await MeasureAsync(card, card.Readings[1]));

        static double Boundary(Finding[] findings) => findings.First(finding => finding.Paper == "0.8").Measured!.Value;
        Assert.True(Boundary(text.Findings) > Boundary(captions.Findings));
        Assert.Equal(("L₀ = 6", "L₀ = 1"), (text.Figures[0].HeldAt, captions.Figures[0].HeldAt));
    }

    [Fact]
    public void No_card_rests_on_the_captions_labour_cap_alone()
    {
        var capped = PaperCard
            .All.Where(card =>
                card.Presets.Any(name => Preset.Of(name, PresetSize.Quick, Reading.OfLabour[0]).Reading is not null)
            )
            .ToList();

        Assert.NotEmpty(capped);
        Assert.All(capped, card => Assert.Equal([6, 1], card.Readings.Select(reading => reading?.Value)));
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
            from size in Enum.GetValues<PresetSize>()
            from preset in Used(size)
            select (Size: size, preset.Example)
        ).ToList();

        Assert.Equal(
            Example
                .All.Select(example => example.Name)
                .Where(name => name.StartsWith("paper-", StringComparison.Ordinal))
                .Order(StringComparer.Ordinal),
            used.Select(entry => entry.Example.Name).Distinct().Order(StringComparer.Ordinal)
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
        var run = await Planned.ReadAsync("run", Preset.Of("minsky", size).Example.Request.GetRawText());

        var started = await Planned.ReadAsync("sweep", CriticalBuffer.Request(run.Request).ToJsonString());
        var preset = await Planned.ReadAsync("sweep", Preset.Of("critical-buffer", size).Example.Request.GetRawText());

        Assert.All(["parameters", "axes", "replicas"], field =>
            Assert.Equal(preset.Request.Json[field]!.ToJsonString(), started.Request.Json[field]!.ToJsonString())
        );
    }
}
