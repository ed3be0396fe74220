using SupplyChain.Experiments.Kinds;
using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Tests.Requests;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Tests.Runs;

public class RunTests
{
    private static async Task<T> ReadAsync<T>(LocalExperiment run, string name) => (await run.AttachmentAsync(name))!.Read<T>();

    [Fact]
    public async Task A_run_opened_from_a_cell_is_that_very_replica()
    {
        var sweep = await Requested.PlanAsync(
            """{"seed": 7, "replicas": 3, "parameters": {"firms": 30, "steps": 300}, "axes": {"sigma": [0.5, 1.2], "kappa": [2, 3]}}"""
        );
        Parameters[] cells = [.. sweep.Request.Grid.Sample(4)];
        var stored = await (await LocalExperiment.RunAsync(sweep)).ReplicasAsync(cells, count: 3);

        foreach (var (cell, replicas) in cells.Zip(stored))
        {
            var run = await ReadAsync<RunSummary>(
                await Requested.RunAsync(FollowUps.Run(sweep.Request, cell, replica: 2).ToJsonString()),
                RunSummary.AttachmentName
            );
            var expected = replicas[2];
            Assert.Equal(
                (expected.Outcome, expected.CrashTime, expected.Output, expected.Skewness),
                (run.Outcome, run.CrashTime, run.Output, run.Skewness)
            );
        }
        Assert.Equal([Outcome.Survived, Outcome.Crashed], stored.Select(replicas => replicas[2].Outcome).Distinct());
    }

    [Fact]
    public async Task Keeping_fewer_steps_changes_no_figure_and_keeps_the_crash_and_the_last_step()
    {
        var all = await Requested.RunAsync("""{"parameters": {"firms": 30, "sigma": 1.2}}""");
        var some = await Requested.RunAsync("""{"every": 1000, "parameters": {"firms": 30, "sigma": 1.2}}""");
        var survivor = await Requested.RunAsync("""{"every": 40, "parameters": {"firms": 30, "steps": 100}}""");

        int crash = (await ReadAsync<RunSummary>(all, RunSummary.AttachmentName)).CrashTime!.Value;
        Assert.Equal(crash + 1, all.Rows.Count);
        Assert.Equal([all.Rows[0].ToJson(), all.Rows[crash].ToJson()], some.Rows.Select(row => row.ToJson()));
        var atTheEnd = await Requested.RunAsync(
            $$"""{"every": 1000, "parameters": {"firms": 30, "sigma": 1.2, "steps": {{crash + 1}} } }"""
        );
        Assert.Equal([0, crash], atTheEnd.Rows.Select(row => row.Number("step")));
        Assert.Equal([0, 40, 80, 99], survivor.Rows.Select(row => row.Number("step")));
    }

    [Fact]
    public async Task A_long_series_is_thinned_without_losing_a_one_step_dip()
    {
        var run = await Requested.RunAsync(
            """
            {"parameters": {"firms": 10, "sigma": 0, "steps": 30000, "outages": [{"firms": [3], "from": 12345, "steps": 1, "capacity": 0.5}]}}
            """
        );

        var output = (await ReadAsync<ThinnedSeries[]>(run, ThinnedSeries.AttachmentName)).Single(series =>
            series.Name == "output"
        );
        var picture = await ReadAsync<FirmPicture>(run, FirmPicture.AttachmentName);
        Assert.Equal(30000, run.Rows.Count);
        Assert.InRange(output.Steps.Count, 100, 2100);
        Assert.Equal(
            (run.Rows.Min(row => row.Number("output")), 0, 29999),
            (output.Values.Min(), output.Steps[0], output.Steps[^1])
        );
        Assert.Equal(0.5f, picture.Production.Min(stretch => stretch[3]));
    }
}
