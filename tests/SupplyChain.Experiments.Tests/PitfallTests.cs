using SupplyChain.Experiments.Tests.Paper;
using SupplyChain.Experiments.Tests.Requests;

namespace SupplyChain.Experiments.Tests;

/// <summary>Economies whose figures would mislead, if nothing said so.</summary>
public class PitfallTests
{
    private const string Herding = """ "parameters": { "firms": 60, "steps": 1000, "suppliersPerInput": 4, "kappa": 2 } """;

    [Theory]
    [InlineData("""{ "parameters": { "rampSteps": 300 } }""", "take the ramp for volatility")]
    [InlineData("""{ "parameters": { "rampSteps": 300, "burnIn": 500 } }""", null)]
    [InlineData("""{ "kind": "boundary", "parameters": { "rampSteps": 300 } }""", null)]
    [InlineData("""{ "kind": "boundary", "axes": { "rampSteps": [0, 3000] } }""", "never reach sigma")]
    [InlineData("""{ "parameters": { "suppliersPerInput": 2 } }""", "herd")]
    [InlineData("""{ "parameters": { "suppliersPerInput": 2, "rewireRate": 0 } }""", null)]
    [InlineData("""{ "restartAfterCrash": true, "parameters": { "crashShare": 0.1 } }""", "does not restart")]
    public async Task A_request_is_warned_of_just_what_applies(string request, string? expected)
    {
        var warnings = (await Requested.PlanAsync(request)).Warnings();

        if (expected is null)
            Assert.Empty(warnings);
        else
            Assert.Contains(expected, Assert.Single(warnings));
    }

    [Fact]
    public async Task Every_kind_finds_the_upper_boundary_of_a_herding_economy_and_reports_the_crashes_below()
    {
        var sweep = await Planned.RunAsync(
            "sweep",
            $$"""{ "replicas": 8, {{Herding}}, "axes": { "sigma": { "from": 0, "to": 1.3, "step": 0.1 } } }"""
        );
        var search = await Planned.RunAsync("boundary", $$"""{ "replicas": 8, "tolerance": 0.02, {{Herding}} }""");
        var scaling = await Planned.RunAsync(
            "scaling",
            """{ "replicas": 16, "parameters": { "suppliersPerInput": 4, "kappa": 2 }, "axes": { "firms": [60], "steps": [1000] } }"""
        );

        Assert.All([sweep, search], result =>
        {
            var line = result.Analysis["boundary"]![0]!;
            Assert.InRange((double)line["criticalSigma"]!, 0.95, 1.15);
            Assert.InRange((double)line["alsoCrashesAt"]!, 0.01, 0.4);
        });
        Assert.InRange((double)scaling.Analysis["transitions"]![0]!["midpoint"]!["value"]!, 0.95, 1.15);
    }

    [Fact]
    public async Task Exploding_survivors_are_counted_and_left_out_of_the_exponents()
    {
        var sweep = await Planned.RunAsync(
            "sweep",
            """
            { "replicas": 8, "parameters": { "firms": 200, "kappa": 4.9 }, "axes": { "sigma": { "from": 0.5, "to": 1, "step": 0.05 } } }
            """
        );

        var exploded = sweep.Rows.First(row => row.Number("exploding") > 0);
        var line = sweep.Analysis["volatility"]!["lines"]![0]!;
        Assert.True(exploded.Number("output") > 1000);
        Assert.Equal(0, sweep.Rows[0].Number("exploding"));
        Assert.True((double)line["settledExcessVolatility"]!["toSigma"]! < exploded.Number("sigma"));
        Assert.Contains("explodes", (string?)line["note"]);
    }

    [Fact]
    public async Task A_boundary_counts_the_runaways_among_its_probes()
    {
        var search = await Planned.RunAsync(
            "boundary",
            """{ "replicas": 8, "tolerance": 0.02, "parameters": { "kappa": 14, "firms": 60, "steps": 1000 } }"""
        );

        Assert.True(search.Rows[0].Number("runaways") > 0);
    }

    [Fact]
    public async Task A_runaway_after_a_restart_is_the_runs_final_outcome_and_its_last_row()
    {
        var run = await Planned.RunAsync(
            "run",
            """{ "restartAfterCrash": true, "every": 100, "parameters": { "firms": 60, "kappa": 14, "sigma": 0.53, "steps": 20000 } }"""
        );

        Assert.Equal(("crashed", "runaway"), ((string?)run.Analysis["outcome"], (string?)run.Analysis["finalOutcome"]));
        Assert.Equal(run.Rows[^1].Index, (long)run.Analysis["finalStep"]!);
    }

    [Fact]
    public async Task Rounding_does_not_crash_a_stationary_economy()
    {
        var run = await Planned.RunAsync(
            "run",
            """{ "parameters": { "firms": 100, "sigma": 0, "steps": 50, "crashShare": 1 } }"""
        );

        Assert.Equal("survived", (string?)run.Analysis["outcome"]);
    }

    [Theory]
    [InlineData("productivity", 3)]
    [InlineData("kappa", 25)]
    public async Task A_run_without_a_stationary_state_is_refused_under_the_parameter_to_change(string name, int value) =>
        Assert.Equal(
            [$"parameters.{name}"],
            await Planned.RefusedFieldsAsync("run", $$"""{ "parameters": { "{{name}}": {{value}} } }""")
        );
}
