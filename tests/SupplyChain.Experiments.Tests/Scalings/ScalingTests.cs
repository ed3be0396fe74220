using System.Text.Json;
using MathNet.Numerics;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Kinds.Scalings;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Experiments.Tests.Paper;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Tests.Scalings;

public class ScalingTests
{
    [Theory]
    [InlineData(0.78, 0.02)]
    [InlineData(0.05, 0.001)]
    [InlineData(0.6, 0.3)]
    [InlineData(3.2, 0.1)]
    public async Task The_search_finds_a_known_transition_and_samples_across_it(double midpoint, double width)
    {
        const int Replicas = 2000;
        var random = new Random(1);

        // Each replica crashes from its own σ on, as it does when it keeps its draws in every cell.
        double[] limits =
        [
            .. Enumerable.Range(0, Replicas).Select(_ => midpoint + width / 4 * SpecialFunctions.Logit(random.NextDouble())),
        ];
        var search = new TransitionSearch(
            (sigmas, count) =>
                Task.FromResult<ReplicaResult[][]>([
                    .. sigmas.Select(sigma =>
                        limits
                            .Take(count)
                            .Select(limit =>
                                sigma > limit ? new ReplicaResult(Outcome.Crashed, 101, 100) : new(Outcome.Survived, 1000)
                            )
                            .ToArray()
                    ),
                ]),
            Replicas
        );

        var cells = await search.SampleAsync(_ => Task.CompletedTask);
        var line = new SigmaLine(cells.Select(cell => (cell.Sigma, (IReadOnlyList<ReplicaResult>)cell.Replicas)));
        var transition = TransitionFit.Of(line, line.Everyone, firms: 100, steps: 1000)!.Value;

        Assert.Equal(midpoint, transition.Midpoint, 0.03 * width);
        Assert.Equal(width, transition.Width, 0.07 * width);
        Assert.Equal(1, transition.Variance / (900 * 900 / 4.0), 0.05);
        Assert.True(cells[0].Lost < 0.05 && cells[^1].Lost > 0.95);
        Assert.True(cells.Count(cell => cell.Lost is > 0.1 and < 0.9) >= 4);
    }

    [Fact]
    public void A_lopsided_curve_is_read_where_it_crosses_one_half()
    {
        // Crashes arrive at a rate that grows exponentially with σ, which gives a long lower tail and a sharp upper one.
        const double Midpoint = 0.77,
            Scale = 0.004,
            Width = 2 * Scale / Constants.Ln2;
        double[] sigmas = Generate.LinearSpaced(16, Midpoint - 1.25 * Width, Midpoint + 1.25 * Width);
        double[] shares = [.. sigmas.Select(sigma => 1 - Math.Pow(0.5, Math.Exp((sigma - Midpoint) / Scale)))];

        var (midpoint, width) = TransitionFit.Logistic(sigmas, shares, replicas: 400)!.Value;

        Assert.Equal(Midpoint, midpoint, 0.03 * Width);
        Assert.Equal(Width, width, 0.03 * Width);
    }

    [Fact]
    public void A_jump_from_no_crashes_to_all_has_a_finite_width_within_the_gap()
    {
        var (midpoint, width) = TransitionFit.Logistic([0.1, 0.2, 0.3, 0.4], [0, 0, 1, 1], replicas: 8)!.Value;

        Assert.Equal(0.25, midpoint, 1e-9);
        Assert.InRange(width, 0.01, 0.1);
    }

    [Fact]
    public async Task A_scaling_measures_each_transition_and_says_what_it_cannot_fit()
    {
        var scaling = await Planned.RunAsync(
            "scaling",
            """{ "replicas": 24, "axes": { "firms": [30, 60], "steps": [200, 400] } }"""
        );
        var analysis = scaling.Analysis.Deserialize<ScalingAnalysis>(Json.Options)!;

        Assert.Equal(
            [(30, 200), (30, 400), (60, 200), (60, 400)],
            analysis.Transitions.Select(point => (point.Firms, point.Steps))
        );
        Assert.All(analysis.Transitions, point =>
        {
            var cells = scaling
                .Rows.Where(row => row.Number("firms") == point.Firms && row.Number("steps") == point.Steps)
                .ToList();
            var crossing = Crossing.Find(
                cells.Select(row => new CrashCount(row.Number("sigma")!.Value, 24, (int)row.Number("crashes")!.Value))
            );
            Assert.All(cells, row => Assert.Equal(24, row.Number("replicas")));
            Assert.InRange(point.Midpoint!.Value, crossing.Low!.Value, crossing.High!.Value);
            Assert.InRange(point.Midpoint.Value, 0.7, 1);
            Assert.True(point.Width!.Low < point.Width.High);
            Assert.Equal(cells.Count, point.Collapse.Count);
        });
        Assert.False(analysis.Fit.Nu.PinnedDown);
        Assert.NotNull(analysis.Fit.G.Value);
        Assert.Contains(scaling.Plan.Warnings(), warning => warning.Contains("cannot be fitted", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(""" "kappa": 0.5 """, 400, CrossingStatus.BelowRange)]
    [InlineData(""" "kappa": 2.6 """, 1, CrossingStatus.AboveRange)]
    [InlineData(""" "model": "perishable" """, 2, CrossingStatus.AboveRange)]
    public async Task An_economy_without_a_transition_is_reported_as_such(string parameter, int steps, CrossingStatus status)
    {
        var scaling = await Planned.RunAsync(
            "scaling",
            FormattableString.Invariant(
                $$"""{ "replicas": 2, "parameters": { {{parameter}} }, "axes": { "firms": [20], "steps": [{{steps}}] } }"""
            )
        );

        Assert.Equal(status, scaling.Analysis.Deserialize<ScalingAnalysis>(Json.Options)!.Transitions.Single().Status);
    }

    [Theory]
    [InlineData("""{ "parameters": { "sigma": 0.5 }, "axes": { "firms": [20], "steps": [10] } }""", "parameters.sigma")]
    [InlineData("""{ "parameters": { "kappa": 25 }, "axes": { "firms": [20], "steps": [10] } }""", "parameters.kappa")]
    [InlineData("""{ "axes": { "firms": [20], "kappa": [2] } }""", "axes.steps")]
    public async Task What_a_scaling_cannot_use_is_refused_by_name(string request, string field) =>
        Assert.Equal([field], await Planned.RefusedFieldsAsync("scaling", request));

    [Fact]
    public async Task A_point_that_takes_many_turns_reports_progress_in_each()
    {
        var plan = await Planned.ReadAsync("scaling", """{ "replicas": 8, "axes": { "firms": [20], "steps": [100] } }""");
        var store = new MemoryReplicaStore();
        List<long> reported = [];

        for (int turn = 0; turn < 3; turn++)
        {
            var context = new Turn(new(store, seed: 1, slice: TimeSpan.Zero, CancellationToken.None), reported);
            await Assert.ThrowsAsync<ChunkPausedException>(() => plan.RunChunkAsync(0, context));
        }

        Assert.Equal(3, reported.Count);
        Assert.InRange(reported[^1], reported[0] + 1, plan.ProgressTotal - 1);
    }

    private sealed record Turn(ReplicaSource Replicas, List<long> Reported) : IChunkContext
    {
        public ICheckpoints Checkpoints => throw new NotSupportedException();

        public IStageStore Stages => throw new NotSupportedException();

        public int Span => 1;

        public int Workers => 1;

        public CancellationToken Cancellation => default;

        public Task PublishAsync(ChunkResult partial)
        {
            Reported.Add(partial.Progress);
            return Task.CompletedTask;
        }
    }
}
