using System.Text.Json.Nodes;
using SupplyChain.Experiments.Kinds.Calibrations;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Tests.StressTests;

namespace SupplyChain.Experiments.Tests.Calibrations;

public class CalibrationTests
{
    private const string Fire =
            """ "shocks": [{ "kind": "supply", "firms": ["Smelter"], "size": 0.6, "from": 5, "steps": 30, "recovery": 10 }] """,
        TimeScales =
            """
                "ranges": { "stockScale": { "from": 0.2, "to": 5, "scale": "log" }, "hiringSteps": { "from": 1, "to": 200, "scale": "log" },
                            "shocks[0].scale": { "from": 0.5, "to": 1.5 }, "backupSteps": { "from": 1, "to": 50 } }
                """;

    private static readonly Lazy<Task<(CalibrationPlan Plan, LocalExperiment Results)>> Recovered = new(async () =>
    {
        var observed = await SeriesAsync(
            $$"""{{Fire.Replace("\"size\"", "\"scale\": 1.2, \"size\"", StringComparison.Ordinal)}}, "stockScale": 1.7, "hiringSteps": 23"""
        );
        return await Bicycles.RunAsync<CalibrationPlan>(
            "calibration",
            $$""" "observed": {{observed}}, "holdOutFrom": 70, "candidates": 32, {{TimeScales}} """,
            Fire
        );
    });

    [Fact]
    public async Task Known_values_come_back_and_one_that_changes_nothing_is_not_pinned_down()
    {
        var (plan, results) = await Recovered.Value;
        var found = await plan.AnalyseAsync(results, default);
        var ranges = (await Calibration.ReadAsync(results, default))!.Analysis.EquallyGood;

        foreach (var (name, truth) in new[] { ("stockScale", 1.7), ("hiringSteps", 23), ("shocks[0].scale", 1.2) })
        {
            Assert.Equal(truth, (double)found["best"]![name]!, 0.02 * truth);
            var range = ranges.Single(one => one.Parameter == name);
            Assert.InRange(truth, range.Low!.Value, range.High!.Value);
            Assert.True(range.IsPinnedDown);
        }
        Assert.InRange((double)found["heldOutError"]!, 0, 0.02);
        Assert.Equal((1, 50, false), (ranges[3].Low, ranges[3].High, ranges[3].IsPinnedDown));
        Assert.Equal((double)found["error"]!, results.Rows.Min(row => row.Number("error")));
        Assert.Equal(plan.Cells, results.Rows.Count);
        Assert.Contains("do not pin down “", (await plan.Presentation.FindingsAsync(results, default)).Answer[2]);
    }

    [Fact]
    public async Task Its_follow_ups_have_the_best_fit_and_the_others_as_alternatives()
    {
        var (plan, results) = await Recovered.Value;
        var fit = (await Calibration.ReadAsync(results, default))!;
        var (next, best) = (new FitFollowUps(plan, fit), plan.EconomyAt(fit.Places[0]));

        Assert.Equal(best.Shocks[0].Scale, (await Bicycles.ReadAsync(next.Run())).Request.Parameters.Shocks[0].Scale);
        foreach (var request in new[] { next.StressTest(), next.Risk()! })
        {
            var read = (await Bicycles.ReadAsync(request)).Request;
            Assert.Equal((best.HiringSteps, best.StockScale), (read.Parameters.HiringSteps, read.Parameters.StockScale));
            Assert.Empty(read.Parameters.Shocks);
            Assert.NotEmpty(read.Alternatives);
            Assert.Equal(
                fit.Places.Skip(1).Select(place => plan.EconomyAt(place).BackupSteps),
                read.Alternatives.Select(other => other.Parameters.BackupSteps)
            );
        }
    }

    [Fact]
    public async Task The_errors_of_the_baselines_are_those_worked_out_by_hand()
    {
        // The importer makes 10 and is out until step 30; the frame shop makes 50, and nothing happens to it in the first step.
        var (plan, results) = await Bicycles.RunAsync<CalibrationPlan>(
            "calibration",
            """
            "holdOutFrom": 20, "candidates": 8, "ranges": { "backupSteps": { "from": 1, "to": 5 } },
            "observed": [{ "step": 0, "firm": "Importer", "output": 0.3 }, { "step": 0, "firm": "Frames", "output": 0.94 },
                         { "step": 20, "firm": "Importer", "output": 0.2 }, { "step": 25, "firm": "Importer", "output": 0.6 }]
            """,
            """ "outages": [{ "firms": ["Importer"], "from": 0, "steps": 30 }] """
        );
        var found = (await Calibration.ReadAsync(results, default))!.Analysis;

        Assert.Equal((10 * 30 + 50 * 6) / 60.0, found.Error, 1e-9);
        Assert.Equal(40, found.HeldOutError!.Value, 1e-9);
        Assert.All(found.Baselines.Take(2), baseline => Assert.Equal(found.Error, baseline.Error!.Value, 1e-9));
        Assert.Equal((10 * 70 + 50 * 6) / 60.0, found.Baselines[2].Error!.Value, 1e-9);
        Assert.Equal(20, found.Baselines[2].HeldOutError!.Value, 1e-9);
        Assert.StartsWith(
            "On the held-out observations, the fit does not clearly beat",
            (await plan.Presentation.FindingsAsync(results, default)).Answer[0]
        );
    }

    [Fact]
    public async Task Without_shortages_a_cascade_cannot_be_fitted()
    {
        var found = (await Calibration.ReadAsync((await Recovered.Value).Results, default))!.Analysis;
        Assert.InRange(found.Baselines.Single(baseline => baseline.Name == "no shortages possible").Error!.Value, 5, 100);
    }

    [Fact]
    public async Task The_inventory_model_is_fitted_on_the_same_replicas_with_the_same_digits_on_any_number_of_workers()
    {
        const string Economy = """ "firms": 16, "inputs": 2, "steps": 30 """;
        double[] mean = new double[30];
        for (int replica = 0; replica < 3; replica++)
        {
            var run = await LocalExperiment.RunAsync(
                await Bicycles.ReadAsync(
                    JsonNode.Parse($$"""{ "replica": {{replica}}, "parameters": { {{Economy}}, "sigma": 0.35 } }""")!
                )
            );
            foreach (var row in run.Rows)
                mean[row.Index] += row.Number("output")!.Value / 3;
        }
        double normal = Model.StationaryState.MeanOutput(Model.Parameters.Inventory with { Inputs = 2 }) * 16;
        var request = JsonNode.Parse(
            $$"""{ "replicas": 3, "candidates": 16, "ranges": { "sigma": { "from": 0, "to": 1 } }, "parameters": { {{Economy}} } }"""
        )!;
        request["observed"] = Json.ToNode(mean.Select((output, step) => new { step, output = output / normal }));
        var plan = await Bicycles.ReadAsync(request);
        var (alone, shared) = (
            await LocalExperiment.RunAsync(plan, workers: 1),
            await LocalExperiment.RunAsync(plan, workers: 3)
        );

        Assert.Equal(0.35, (double)(await plan.AnalyseAsync(alone, default))["best"]!["sigma"]!, 1e-4);
        Assert.Equal(alone.Rows.Select(row => row.ToJson()), shared.Rows.Select(row => row.ToJson()));
    }

    [Fact]
    public async Task One_range_drives_several_paths_and_a_word_can_be_fitted()
    {
        static string Falls(double scale) =>
            $$""" "shocks": [{ "kind": "demand", "firms": ["Bikes"], "size": -0.2, "steps": 20, "scale": {{scale}} }, { "kind": "demand", "firms": ["Power"], "size": -0.3, "from": 30, "steps": 20, "scale": {{scale}} }], "outages": [{ "firms": ["Power"], "from": 60, "steps": 20, "capacity": 0.5 }] """;
        var (plan, results) = await Bicycles.RunAsync<CalibrationPlan>(
            "calibration",
            $$"""
            "observed": {{await SeriesAsync(Falls(2) + """, "rationing": "firmsFirst" """)}}, "candidates": 16,
            "ranges": { "shocks[0].scale": { "from": 0, "to": 3, "also": ["shocks[1].scale"] }, "rationing": ["proportional", "firmsFirst"] }
            """,
            Falls(1)
        );
        var found = await plan.AnalyseAsync(results, default);

        Assert.Equal(2, (double)found["best"]!["shocks[0].scale"]!, 1e-3);
        Assert.Equal("firmsFirst", (string?)found["best"]!["rationing"]);
        Assert.InRange((double)found["error"]!, 0, 0.01);
        Assert.Equal(plan.Request.Json.ToJsonString(), (await Bicycles.ReadAsync(plan.Request.Json)).Request.Json.ToJsonString());
        Assert.Contains("firmsFirst", (await plan.Presentation.TableAsync(results, default))!.Rows[1]);
    }

    [Theory]
    [InlineData(""" "observed": [] """, "at least one observation")]
    [InlineData(""" "observed": [{ "step": 100, "output": 1 }] """, "must be above 100")]
    [InlineData(""" "observed": [{ "step": 1, "firm": "Smelt", "output": 1 }] """, "Did you mean")]
    [InlineData(""" "observed": [{ "step": 1, "output": -0.3 }] """, "observed[0].output")]
    [InlineData(""" "observed": [{ "step": 5, "output": 1 }], "holdOutFrom": 5 """, "nothing to fit")]
    [InlineData(""" "ranges": { "steps": { "from": 50, "to": 90 } } """, "cannot be fitted")]
    [InlineData(""" "ranges": { "kappa": { "from": 1, "to": 9, "also": ["kappa"] } } """, "kappa more than once")]
    [InlineData(""" "ranges": { "kappa": { "from": 1, "to": 9, "also": ["rationing"] } } """, "also[0]")]
    [InlineData(""" "ranges": { "kappa": { "from": 1, "to": 9, "also": ["psi"] } } """, "ranges.kappa.to")]
    [InlineData(""" "ranges": { "kappa": { "from": 1, "to": 9, "also": ["shocks[1].scale"] } } """, "names no entry")]
    public async Task A_wrong_request_is_refused_with_its_cause(string fields, string cause)
    {
        string usual = fields.Contains("observed", StringComparison.Ordinal)
            ? TimeScales
            : """ "observed": [{ "step": 5, "output": 1 }] """;
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() =>
            Bicycles.ReadAsync("calibration", $"{fields}, {usual}", Fire)
        );
        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public async Task A_size_that_is_left_to_its_range_is_the_middle_in_the_baseline()
    {
        var plan = await Bicycles.ReadAsync(
            "calibration",
            """ "observed": [{ "step": 5, "output": 1 }], "ranges": { "shocks[0].size": { "from": 0.2, "to": 0.4 } } """,
            """ "shocks": [{ "kind": "supply", "steps": 9 }] """
        );
        Assert.Equal(0.3, (double)plan.Request.Json["parameters"]!["shocks"]![0]!["size"]!);
    }

    [Theory]
    [InlineData(""" "model": "demandLed", "topology": "heavyTailed", "tailExponent": 2, "productivity": 30 """)]
    [InlineData(""" "model": "inventory", "suppliersPerInput": 2, "labour": 6 """)]
    [InlineData(""" "model": "perishable", "persistence": 0.5 """)]
    public async Task Every_model_has_all_three_baselines(string economy)
    {
        var plan = await Bicycles.ReadAsync(
            JsonNode.Parse(
                $$"""
                { "candidates": 8, "replicas": 1, "observed": [{ "step": 5, "firm": 3, "output": 0.9 }], "ranges": { "sigma": { "from": 0.01, "to": 0.2 } },
                  "parameters": { {{economy}}, "firms": 12, "steps": 6 } }
                """
            )!
        );
        var found = (await Calibration.ReadAsync(await LocalExperiment.RunAsync(plan), default))!.Analysis;
        Assert.All(found.Baselines, baseline => Assert.NotNull(baseline.Error));
    }

    [Fact]
    public async Task Where_no_candidate_can_be_simulated_it_says_so()
    {
        var plan = await Bicycles.ReadAsync(
            JsonNode.Parse(
                """
                { "candidates": 8, "tolerance": 0, "observed": [{ "step": 1, "output": 0.9 }], "ranges": { "kappa": { "from": 30, "to": 40 } },
                  "parameters": { "firms": 12, "steps": 6 } }
                """
            )!
        );
        var results = await LocalExperiment.RunAsync(plan);
        Assert.StartsWith("There is no fit.", (await plan.Presentation.FindingsAsync(results, default)).Answer[0]);
        Assert.False((await plan.Presentation.FiguresAsync(results, default))[0].HasValues());
    }

    /// <summary>Every firm's output in every third step of a run, which goes through the engine's other layout.</summary>
    private static async Task<string> SeriesAsync(string parameters)
    {
        var economy = (await Bicycles.ReadAsync("run", """ "seed": 1 """, parameters)).Request.Parameters;
        var series = new Series();
        Model.Simulation.Trace(economy, 1, 0, series);
        return series.Observed.ToJsonString();
    }

    private sealed class Series : Model.IRunObserver
    {
        public JsonArray Observed { get; } = [];

        public bool Wants(int step) => step % 3 == 0;

        public void OnStep(in Model.StepRecord record, ReadOnlySpan<double> relativeProduction)
        {
            for (int firm = 0; firm < relativeProduction.Length; firm++)
                Observed.Add(
                    new JsonObject
                    {
                        ["step"] = record.Step,
                        ["firm"] = Bicycles.Network.Labels[firm],
                        ["output"] = relativeProduction[firm],
                    }
                );
        }
    }
}
