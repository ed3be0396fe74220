using System.Text;
using SupplyChain.Experiments.Kinds;
using SupplyChain.Experiments.Kinds.Sweeps;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Experiments.Tests.Requests;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Tests.Sweeps;

public class SweepTests
{
    private static string Text(Row row) => Encoding.UTF8.GetString(row.ToJson());

    [Fact]
    public async Task A_cells_figures_are_those_of_its_replicas()
    {
        var row = Assert.Single(
            (
                await Requested.RunAsync(
                    """{"replicas": 40, "parameters": {"firms": 40, "steps": 400}, "axes": {"sigma": [0.86]}}"""
                )
            ).Rows
        );

        var cell = Parameters.Inventory with { Firms = 40, Steps = 400, Sigma = 0.86 };
        var replicas = Enumerable.Range(0, 40).Select(replica => Simulation.Run(cell, seed: 1, replica)).ToList();
        double[] crashTimes = [.. replicas.Where(r => r.Outcome == Outcome.Crashed).Select(r => (double)r.CrashTime!)];
        double[] outputs = [.. replicas.Where(r => r.Outcome == Outcome.Survived).Select(r => r.Output!.Value)];
        double[] lives = [.. replicas.Select(r => (double)(r.CrashTime ?? 400))];
        static double Squares(double[] xs) => xs.Sum(x => Math.Pow(x - xs.Average(), 2));

        Assert.InRange(crashTimes.Length, 2, 38);
        Assert.Equal(outputs.Length, outputs.Distinct().Count());
        Assert.Equal(crashTimes.Length / 40.0, row.Number("crashProbability"));
        Assert.Equal(crashTimes.Average(), row.Number("crashTime")!.Value, 1e-9);
        Assert.Equal(Squares(lives) / 40, row.Number("crashTimeVariance")!.Value, 1e-7);
        Assert.Equal(outputs.Average(), row.Number("output")!.Value, 1e-11);
        Assert.Equal(
            Math.Sqrt(Squares(outputs) / (outputs.Length - 1) / outputs.Length),
            row.Number("outputError")!.Value,
            1e-11
        );
    }

    [Fact]
    public async Task A_cells_row_has_the_same_digits_alone_or_in_a_grid()
    {
        var grid = await Requested.RunAsync(
            """
            {"replicas": 5, "parameters": {"steps": 150}, "axes": {"kappa": [2, 2.6, 3], "firms": [20, 33], "sigma": [0.3, 0.7, 0.8, 1.2]}}
            """,
            workers: 2
        );
        var alone = await Requested.RunAsync(
            """{"replicas": 5, "parameters": {"steps": 150}, "axes": {"kappa": [2.6], "firms": [33], "sigma": [0.7]}}"""
        );

        Assert.Equal(24, grid.Rows.Count);
        Assert.Equal(Text(alone.Rows[0]), Text(grid.Rows[13]));
    }

    [Fact]
    public async Task Cells_in_which_a_figure_does_not_exist_give_nulls_and_statuses()
    {
        var rows = (
            await Requested.RunAsync(
                """
                {"replicas": 3, "parameters": {"firms": 20, "steps": 8000}, "axes": {"sigma": [0, 0.01, 3], "kappa": [2.6, 14, 25]}}
                """
            )
        ).Rows;
        var (calm, runaway, crashed, none) = (rows[0], rows[4], rows[6], rows[2]);

        Assert.Equal((0, null, null), (calm.Number("crashProbability"), calm["excessVolatility"], calm["crashTime"]));
        Assert.Equal(18 * 6 / (18 - 6 * 1.26), calm.Number("output")!.Value, 1e-9);
        Assert.Equal(
            ("ok", 3, 0, null),
            (runaway.Text("status"), runaway.Number("runaways"), runaway.Number("crashes"), runaway["output"])
        );
        Assert.Equal((1, null, null), (crashed.Number("crashProbability"), crashed["output"], crashed["skewness"]));
        Assert.Equal(("noStationaryState", 0, null), (none.Text("status"), none.Number("replicas"), none["crashProbability"]));
    }

    [Theory]
    [InlineData(
        """{"replicas": 64, "axes": {"sigma": {"from": 0.1, "to": 1, "step": 0.05}, "kappa": {"from": 1.5, "to": 5, "step": 0.5}}}"""
    )]
    [InlineData(
        """{"replicas": 3, "axes": {"kappa": {"from": 2, "to": 5, "count": 41}, "firms": [50, 9000], "sigma": {"from": 0, "to": 1, "count": 13}}}"""
    )]
    [InlineData("""{"replicas": 5000, "axes": {"persistence": [0, 0.5]}}""")]
    public async Task Chunks_cover_each_replica_of_each_cell_once(string request)
    {
        var plan = (SweepPlan)await Requested.PlanAsync(request);
        var schedule = new SweepSchedule(plan.Request.Grid, plan.Replicas);

        // Workers come and go between any two chunks.
        var random = new Random(1);
        int[] next = new int[plan.Request.Grid.Count];
        for (var cursor = new ChunkCursor(0, 1); cursor.Next is var chunk && chunk < plan.ChunkCount;)
        {
            cursor = cursor.Advance(plan, workers: 1 << random.Next(11));
            var (from, to) = schedule.ReplicasOf(chunk, cursor.Span);
            Assert.Equal(to, schedule.ReplicasBefore(cursor.WavesDone(plan, chunk, firstUnfinished: null)!.Value));
            foreach (int cell in schedule.CellsOf(chunk))
            {
                Assert.Equal(next[cell], from);
                next[cell] = to;
            }
        }

        Assert.True(plan.ChunkCount > 2);
        Assert.All(next, count => Assert.Equal(plan.Replicas, count));
    }

    [Fact]
    public async Task The_first_chunk_of_a_large_grid_is_spread_over_all_of_it()
    {
        var plan = await Requested.PlanAsync(
            """{"axes": {"sigma": {"from": 0, "to": 1, "count": 201}, "kappa": {"from": 1, "to": 5, "count": 201}}}"""
        );

        var cells = new SweepSchedule(plan.Request.Grid, 32).CellsOf(0).Select(cell => plan.Request.Grid.PositionsAt(cell));

        Assert.Equal(9, cells.Select(position => (position[0] / 67, position[1] / 67)).Distinct().Count());
    }

    [Fact]
    public async Task A_paused_chunk_goes_on_from_its_stored_replicas()
    {
        var store = new MemoryReplicaStore();
        Parameters[] cells = [Parameters.Inventory with { Firms = 10, Steps = 20 }];
        int pauses = 0;
        long firmSteps = 0;

        ReplicaResult[][]? results = null;
        while (results is null)
        {
            var source = new ReplicaSource(store, seed: 1, slice: TimeSpan.Zero, CancellationToken.None);
            try
            {
                results = await source.GetAsync(cells, first: 0, count: 4);
            }
            catch (ChunkPausedException)
            {
                pauses++;
            }
            firmSteps += source.FirmSteps;
        }

        Assert.Equal((3, 4 * 10 * 20), (pauses, firmSteps));
        Assert.Equal(Enumerable.Range(0, 4).Select(replica => Simulation.Run(cells[0], seed: 1, replica)), results[0]);
    }

    [Fact]
    public void Whatever_changes_a_result_changes_its_key()
    {
        var cell = Parameters.Inventory with { SuppliersPerInput = 2, Trim = 0.1 };
        var changed = ParameterCatalog
            .Numbers.Where(number => number.WhyUnused(cell) is null)
            .Select(number => number.Set(cell, (number.Get(cell) ?? 0) + 1))
            .Concat(
                ParameterCatalog.Choices.Where(choice => choice.WhyUnused(cell) is null).Select(choice => choice.Set(cell, 1))
            )
            .Append(cell with { Outages = [new([1], 0, 1, 0)] })
            .Append(cell with { Outages = [new([2], 0, 1, 0)] })
            .Append(cell with { Network = new(["a"], []) })
            .Append(cell with { Network = new(["a"], [new(0, 0)]) })
            .Append(cell);

        Guid[] keys =
        [
            .. changed.Select(p => CellKey.Of(p, 1, false)),
            CellKey.Of(cell, 2, false),
            CellKey.Of(cell, 1, true),
            CellKey.Of(cell, 1, false, engineVersion: 0),
        ];

        Assert.Equal(keys.Length, keys.Distinct().Count());
        Assert.Equal(CellKey.Of(cell, 1, false), CellKey.Of(cell with { BurnIn = 200, CrashShare = 0 }, 1, false));
    }

    [Fact]
    public async Task Refining_adds_values_only_around_the_boundary()
    {
        var plan = await Requested.PlanAsync("""{"axes": {"sigma": [0.6, 0.7, 0.8, 0.9]}}""");

        var refined = FollowUps.Refined(plan.Request, [new(CrossingStatus.Found, 0.73)])!;

        Assert.Equal("[0.6,0.7,0.725,0.75,0.775,0.8,0.9]", refined["axes"]!["sigma"]!.ToJsonString());
        Assert.Null(FollowUps.Refined(plan.Request, [new(CrossingStatus.AboveRange)]));
    }
}
