using System.Text.Json;
using SupplyChain.Experiments.Kinds.Boundaries;
using SupplyChain.Experiments.Kinds.Sweeps;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Experiments.Tests.Boundaries;

public class BoundaryTests
{
    private const string Small = """ "parameters": { "firms": 60, "steps": 600 } """;

    [Fact]
    public async Task A_search_finds_the_boundary_of_a_grid_for_a_tenth_of_its_firm_steps()
    {
        var (_, search) = await RunAsync("boundary", $$"""{ {{Small}}, "tolerance": 0.005, "axes": { "kappa": [2, 2.6] } }""");
        var (sweepPlan, sweep) = await RunAsync(
            "sweep",
            $$"""{ {{Small}}, "axes": { "kappa": [2, 2.6], "sigma": { "from": 0, "to": 1, "step": 0.005 } } }"""
        );

        var crossings = await SweepBoundary.FindAsync(sweepPlan.Request.Grid, sweep.RowsAsync());
        Assert.Equal(2, search.Rows.Count);
        foreach (var (row, grid) in search.Rows.Zip(crossings))
        {
            Assert.Equal("found", row.Text("status"));
            Assert.Equal(grid.Sigma!.Value, row.Number("criticalSigma")!.Value, 0.005);
            Assert.Equal(grid.Low!.Value, row.Number("criticalSigmaLow")!.Value, 0.0051);
            Assert.Equal(grid.High!.Value, row.Number("criticalSigmaHigh")!.Value, 0.0051);
        }
        Assert.Equal(search.FirmSteps, search.Rows.Sum(row => row.Number("firmSteps")));
        Assert.InRange(search.FirmSteps, 1, sweep.FirmSteps / 10);
    }

    [Fact]
    public async Task Intervals_on_the_real_model_cover_a_precise_estimate_about_as_often_as_they_claim()
    {
        const string Tiny =
            """ "parameters": { "firms": 16, "inputs": 3, "productivity": 9, "steps": 250 }, "tolerance": 0.001 """;
        double truth = (await RunAsync("boundary", $$"""{ {{Tiny}}, "replicas": 3000, "seed": 0 }"""))
            .Results.Rows[0]
            .Number("criticalSigma")!
            .Value;

        int covered = 0;
        for (int seed = 1; seed <= 100; seed++)
        {
            var row = (await RunAsync("boundary", $$"""{ {{Tiny}}, "replicas": 17, "seed": {{seed}} }""")).Results.Rows[0];
            if (row.Number("criticalSigmaLow") <= truth && truth <= row.Number("criticalSigmaHigh"))
                covered++;
        }
        TestContext.Current.TestOutputHelper!.WriteLine($"Covered in {covered} of 100 trials.");
        Assert.InRange(covered, 89, 99);
    }

    [Fact]
    public async Task Points_without_a_crossing_say_why()
    {
        var (_, results) = await RunAsync(
            "boundary",
            """{ "parameters": { "firms": 20 }, "replicas": 8, "axes": { "kappa": [0.5, 25], "steps": [1, 900] } }"""
        );

        Assert.Equal(
            ["neverCrashes", "alwaysCrashes", "noStationaryState", "noStationaryState"],
            results.Rows.Select(row => row.Text("status"))
        );
        Assert.All(results.Rows, row => Assert.Null(row["criticalSigma"]));
    }

    [Fact]
    public async Task The_perishable_model_is_searched_only_where_it_has_a_stationary_state()
    {
        var (_, results) = await RunAsync(
            "boundary",
            """{ "parameters": { "model": "perishable", "firms": 20, "steps": 1 }, "replicas": 4 }"""
        );

        Assert.Equal(("neverCrashes", 1.645), (results.Rows[0].Text("status"), results.Rows[0].Number("searchedUpTo")));
    }

    [Fact]
    public async Task A_point_has_the_same_row_and_probes_alone_and_in_a_grid()
    {
        var (plan, grid) = await RunAsync(
            "boundary",
            """
            { "parameters": { "steps": 300 }, "replicas": 8, "tolerance": 0.02,
              "axes": { "kappa": { "from": 2, "to": 3, "step": 0.1 }, "firms": [20, 30] } }
            """
        );
        var (alonePlan, alone) = await RunAsync(
            "boundary",
            """{ "parameters": { "steps": 300, "kappa": 2.9, "firms": 30 }, "replicas": 8, "tolerance": 0.02 }"""
        );

        Assert.Equal(Enumerable.Range(0, 22), grid.Rows.Select(row => (int)row.Index));
        Assert.Equal([2.9, 30L, .. alone.Rows[0].Values], grid.Rows[19].Values);
        var probes = await ((BoundaryPlan)plan).ProbesAsync(19, grid);
        Assert.Equal(await ((BoundaryPlan)alonePlan).ProbesAsync(0, alone), probes);
        Assert.Contains(probes, probe => probe.Replicas == 8);
        Assert.Equal(probes.Count, (await plan.AnalyseAsync(grid, default))["boundary"]![19]!["probes"]!.AsArray().Count);
    }

    [Theory]
    [InlineData("""{ "axes": { "sigma": [0.1, 0.2] } }""", "sigma")]
    [InlineData("""{ "parameters": { "sigma": 0.5 } }""", "sigma")]
    [InlineData("""{ "tolerance": 0 }""", "tolerance")]
    [InlineData("""{ "axes": { "kappa": { "from": 1, "to": 3, "step": 0.0001 } } }""", "at most 10,000")]
    public async Task A_request_that_cannot_be_searched_is_refused_by_name(string body, string named) =>
        Assert.Contains(named, (await Assert.ThrowsAsync<InvalidRequestException>(() => RunAsync("boundary", body))).Message);

    private static async Task<(ExperimentPlan Plan, LocalExperiment Results)> RunAsync(string kind, string body)
    {
        var plan = await RequestReader.ReadAsync(ExperimentKind.Find(kind)!, JsonElement.Parse(body), new());
        return (plan, await LocalExperiment.RunAsync(plan));
    }
}
