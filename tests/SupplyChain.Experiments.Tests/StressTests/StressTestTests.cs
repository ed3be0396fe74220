using System.Text.Json;
using SupplyChain.Experiments.Kinds.StressTests;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using SupplyChain.Importing;
using SupplyChain.Model;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.StressTests;

public class StressTestTests
{
    private const string OnNetwork = "\"network\": \"00000000-0000-0000-0000-000000000001\"";

    private static readonly SupplyNetwork Island = NetworkImporter.Import(Example.ReadFile("island-table.csv")).Network;

    private static readonly SupplyNetwork Mills = new SupplyNetwork(
        ["M1", "M2", "P"],
        [new(0, 2), new(1, 2)],
        [20, 10],
        [0, 0, 70]
    ).With(
        new()
        {
            Names = ["North mill", "South mill", "Plant"],
            Sectors = ["Metals", "Metals", "Machines"],
            Regions = ["North", null, "North"],
        }
    );

    [Fact]
    public async Task A_firm_with_no_links_loses_its_own_output_and_then_catches_up_at_the_learning_rate()
    {
        var apart = new SupplyNetwork(["A", "B"], [], [], [30, 10]);
        var plan = await Plan(
            $$"""{ "outage": { "steps": 4, "capacity": 0.5 }, "parameters": { {{OnNetwork}}, "steps": 500 } }""",
            apart
        );
        var rows = (await LocalExperiment.RunAsync(plan)).Rows;

        // The target falls short by half of 1 − 0.9⁴ when the outage ends, and that gap shrinks by a tenth a step.
        double ownSteps = 4 * 0.5 + 0.5 * (1 - Math.Pow(0.9, 4)) / 0.1;
        Assert.Equal(["A", "B"], rows.Select(row => row.Text("firm")));
        Assert.Equal(0.75 * ownSteps, rows[0].Number("loss")!.Value, 1e-9);
        Assert.Equal(0.25 * ownSteps, rows[1].Number("loss")!.Value, 1e-9);
        Assert.All(rows, row => Assert.Null(row["timeToSurvive"]));
    }

    [Theory]
    [InlineData(OnNetwork)]
    [InlineData("\"firms\": 37, \"inputs\": 2, \"topology\": \"heavyTailed\"")]
    public async Task Every_row_is_what_single_runs_give(string economy)
    {
        var plan = await Plan(
            $$"""{ "seed": 5, "outage": { "steps": 5 }, "maxOutageSteps": 19, "parameters": { {{economy}}, "steps": 300 } }"""
        );
        var rows = (await LocalExperiment.RunAsync(plan)).Rows;

        Assert.Equal(plan.Request.Parameters.FirmCount, rows.Count);
        Assert.Contains(rows, row => row.Number("timeToSurvive") > 0);
        Assert.All(rows, row =>
        {
            ReplicaResult Alone(int steps) =>
                Simulation.Run(plan.Request.Parameters with { Outages = [new([(int)row.Index], 0, steps, 0)] }, seed: 5);
            int survived = Enumerable.Range(1, 19).TakeWhile(steps => Alone(steps).Outcome != Outcome.Crashed).Count();
            Assert.Equal(Alone(5).LostOutput, row.Number("loss"));
            Assert.Equal(Alone(5).Outcome == Outcome.Crashed, row.Flag("crashed"));
            Assert.Equal(survived == 19 ? null : survived, row.Number("timeToSurvive"));
        });
    }

    [Theory]
    [InlineData(OnNetwork)]
    [InlineData("\"firms\": 12, \"inputs\": 2")]
    public async Task The_cascade_of_the_first_ranked_firm_is_a_short_run_with_the_largest_loss(string economy)
    {
        var plan = await Plan(
            $$"""{ "seed": 3, "outage": { "steps": 3, "capacity": 0.5 }, "parameters": { {{economy}}, "steps": 500 } }"""
        );
        var test = await LocalExperiment.RunAsync(plan);
        var worst = (await plan.AnalyseAsync(test, default))["ranking"]![0]!;

        var request = JsonSerializer.SerializeToElement(plan.Cascade((int)worst["number"]!));
        var run = await RequestReader.ReadAsync(RequestReader.KindOf(request), request, new(), new SingleNetwork(Island));
        var summary = await run.AnalyseAsync(await LocalExperiment.RunAsync(run), default);
        Assert.InRange((int)summary["stepsSimulated"]!, 20, 200);
        Assert.Equal(1, (double)summary["lostOutput"]! / test.Rows.Max(row => row.Number("loss"))!.Value, 0.005);
    }

    [Theory]
    [InlineData("from,to\nA,B\nB,C\nD,E\nF,F\nG,households")]
    [InlineData("from,to,flow\nA,B,1\nB,C,2\nD,E,3\nF,F,1")]
    [InlineData("from,to,flow\nA,B,1\nB,Idle,2\nD,E,3\nF,F,1\nE,households,4")]
    public async Task Firms_without_suppliers_customers_or_output_and_separate_pieces_give_finite_losses(string file)
    {
        var plan = await Plan(
            $$"""{ "outage": { "steps": 6 }, "parameters": { {{OnNetwork}}, "steps": 200 } }""",
            NetworkImporter.Import(System.Text.Encoding.UTF8.GetBytes(file)).Network
        );
        Assert.All((await LocalExperiment.RunAsync(plan)).Rows, row =>
            Assert.InRange(row.Number("loss") ?? double.NaN, 1e-3, 200)
        );
    }

    [Theory]
    [InlineData("sigma", "0.1")]
    [InlineData("model", "\"perishable\"")]
    [InlineData("kappa", "25")]
    [InlineData("persistence", "0.5")]
    [InlineData("outages", "[{ \"firms\": [0], \"steps\": 1 }]")]
    public async Task A_parameter_that_a_stress_test_cannot_take_is_refused_by_name(string name, string value)
    {
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() =>
            Plan($$"""{ "outage": { "steps": 6 }, "parameters": { "{{name}}": {{value}} } }""")
        );
        Assert.Equal([$"parameters.{name}"], refusal.Errors.Keys);
    }

    [Fact]
    public async Task The_demand_led_model_gives_direct_losses_lost_demand_and_the_time_to_a_shortage()
    {
        var plan = await Plan(DemandLed("\"stepsPerPeriod\": 365"), Mills);
        var test = await LocalExperiment.RunAsync(plan);
        var (mill, plant) = (test.Rows[0], test.Rows[2]);

        Assert.Equal(0, (double)plan.Request.Json["maxOutageSteps"]!);
        Assert.Equal(["North mill", "Metals", "North"], [mill.Text("name"), mill.Text("sector"), mill.Text("region")]);
        Assert.Equal(20 * 0.2, mill.Number("directLoss")!.Value, 1e-12);
        Assert.InRange(mill.Number("timeToShortage") ?? 0, 6, 19);
        Assert.Null(plant["timeToShortage"]);
        Assert.Equal(20, plant.Number("lostDemand")!.Value, 1e-9);
        Assert.Equal(100.0 / 365, (double)(await plan.AnalyseAsync(test, default))["valueOfAStep"]!, 1e-12);
    }

    [Theory]
    [InlineData("sector", new[] { "Metals", "Machines" }, new[] { 0, 1 })]
    [InlineData("region", new[] { "North" }, new[] { 0, 2 })]
    public async Task A_sector_or_a_region_goes_out_together(string by, string[] groups, int[] firstGroup)
    {
        var plan = await Plan(DemandLed($"\"by\": \"{by}\""), Mills);
        var rows = (await LocalExperiment.RunAsync(plan)).Rows;

        Assert.Equal(groups, rows.Select(row => row.Text("firm")));
        Assert.Equal(
            Simulation.Run(plan.Request.Parameters with { Outages = [new(firstGroup, 0, 20, 0)] }).LostOutput,
            rows[0].Number("loss")
        );
        Assert.Equal(
            by == "region",
            plan.Warnings().Any(warning => warning.Contains("no region for 1 firm", StringComparison.Ordinal))
        );
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() => Plan(DemandLed($"\"by\": \"{by}\"")));
        Assert.Equal(["by"], refusal.Errors.Keys);
    }

    [Theory]
    [InlineData("\"firms\": 90")]
    [InlineData("\"firms\": 60, \"inputs\": 3, \"topology\": \"heavyTailed\", \"kappa\": 6, \"steps\": 600")]
    [InlineData("\"firms\": 200, \"model\": \"demandLed\"")]
    public async Task The_estimate_is_within_a_factor_of_two_of_the_steps_taken(string economy)
    {
        var plan = await Plan($$"""{ "outage": { "steps": 4 }, "parameters": { {{economy}} } }""");
        double least = plan.Work;
        await Rehearsal.RunAsync(plan, new());
        Assert.InRange(least, 1, plan.Work);
        Assert.InRange(plan.Work / (await LocalExperiment.RunAsync(plan)).FirmSteps, 0.5, 2);
    }

    [Fact]
    public async Task The_figure_of_100_000_firms_has_few_points_and_keeps_the_small_supplier_that_matters()
    {
        var plan = await Plan("""{ "outage": { "steps": 4 }, "parameters": { "firms": 100000 } }""");
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, 100_000)
            .Select(firm =>
            {
                double size = firm == 777 ? 1e-9 : 1e-6 / (random.NextDouble() + 1e-3);
                return new Row(plan.Columns, firm)
                {
                    ["size"] = size,
                    ["directLoss"] = 4 * size,
                    ["loss"] = firm == 777 ? 1e-5 : size * (4 + 9 * random.NextDouble()),
                };
            });
        var points = plan.Presentation.AgainstSize(FirmRisk.Ranking(rows, 0, loss => loss)).Series[0].Points;

        Assert.InRange(points.Count, 200, 2000);
        Assert.Contains(points, point => point.Key == 777);
    }

    private static string DemandLed(string field) =>
        $$"""{ "outage": { "steps": 20 }, {{field}}, "parameters": { {{OnNetwork}}, "model": "demandLed", "kappa": 5 } }""";

    private static async Task<StressTestPlan> Plan(string json, SupplyNetwork? network = null) =>
        (StressTestPlan)
            await RequestReader.ReadAsync(
                new StressTestKind(),
                JsonElement.Parse(json),
                new(),
                new SingleNetwork(network ?? Island)
            );
}
