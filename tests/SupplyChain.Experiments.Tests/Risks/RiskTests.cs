using System.Text.Json.Nodes;
using SupplyChain.Experiments.Kinds.Risks;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Experiments.Tests.StressTests;
using static SupplyChain.Experiments.Tests.Risks.BicycleIndustry;

namespace SupplyChain.Experiments.Tests.Risks;

public class RiskTests
{
    [Theory, InlineData(0), InlineData(1), InlineData(2)]
    public async Task A_case_agrees_with_the_reference_within_four_standard_errors(int place)
    {
        var expected = Expected["cases"]![place]!;
        var risk = await AnalyseAsync(Request(parameters: expected["parameters"]!.ToJsonString()));
        TestContext.Current.SendDiagnosticMessage(
            $"{risk.Mean} ± {risk.MeanError}, {risk.Quantiles[2]}, {risk.TailMean} ± {risk.TailMeanError}"
        );

        // The reference has five times as many years.
        double both = 4 * Math.Sqrt(1.2);
        var oneIn20 = risk.Quantiles.Single(quantile => quantile.Share == 0.95);
        Assert.Equal((double)expected["mean"]!, risk.Mean, both * risk.MeanError);
        Assert.Equal((double)expected["meanError"]! * Math.Sqrt(5), risk.MeanError, 0.3 * risk.MeanError);
        Assert.Equal((double)expected["tailMean"]!, risk.TailMean, both * risk.TailMeanError);
        Assert.Equal((double)expected["quantile95"]!, oneIn20.Loss, both * (oneIn20.High - oneIn20.Low)!.Value / 3.92);
        Assert.Equal((double)Expected["eventsPerReplica"]!, risk.EventsPerReplica, 4 * Math.Sqrt(0.9 / risk.Replicas));
        Assert.Equal(1, risk.Contributions.Sum(one => one.Share), 1e-9);
    }

    [Fact]
    public async Task A_bad_year_opens_as_a_run_with_the_same_loss()
    {
        var (plan, results) = await RunAsync<RiskPlan>(Request(""" "replicas": 300 """));
        foreach (var year in (await RiskPlan.ReadAsync(results, default))!.Worst.Take(4))
        {
            var run = await Bicycles.ReadAsync(plan.RunOf(year.Replica), Network);
            var analysis = await run.AnalyseAsync(await LocalExperiment.RunAsync(run), default);
            Assert.Equal(year.Loss, (double)analysis["lostStake"]!, 1e-3 * year.Loss);
        }
    }

    [Fact]
    public async Task An_alternative_meets_the_same_years_so_its_difference_is_surer_than_either_mean()
    {
        const string More = """{ "stockScale": 1.2 }""";
        var risk = await AnalyseAsync(
            Request($$""" "replicas": 1000, "alternatives": [{ "name": "More stock", "parameters": {{More}} }] """)
        );
        var alone = await AnalyseAsync(Request(""" "replicas": 1000 """, More));

        var other = Assert.Single(risk.Alternatives);
        Assert.Equal(alone.Mean, other.Mean);
        Assert.Equal(alone.Mean - risk.Mean, other.Difference, 1e-12);
        Assert.InRange(other.DifferenceError, 1e-9, risk.MeanError / 5);
    }

    [Fact]
    public async Task It_says_when_years_are_too_few_and_when_losses_go_on_at_the_horizon()
    {
        var few = await AnalyseAsync(Request(""" "replicas": 100 """, """{ "steps": 365 }"""));
        var enough = await AnalyseAsync(Request(""" "replicas": 1000 """, """{ "steps": 3000 }"""));

        Assert.Contains(few.Cautions, caution => caution.Contains("too few bad ones for the 1-in-20", StringComparison.Ordinal));
        Assert.Contains(few.Cautions, caution => caution.Contains("still growing", StringComparison.Ordinal));
        Assert.Empty(enough.Cautions);
    }

    [Fact]
    public async Task A_hazard_that_can_strike_nobody_is_refused()
    {
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() =>
            Bicycles.ReadAsync(
                Request(parameters: """{ "hazards": [{ "by": "region", "rate": 1, "steps": 5 }] }"""),
                Bicycles.Network
            )
        );
        Assert.Contains(refusal.Errors.Keys, field => field.StartsWith("parameters.hazards", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_hazards_rate_is_an_axis()
    {
        var sweep = Request(""" "kind": "sweep", "replicas": 40, "axes": { "hazards[1].rate": [0, 2] } """);
        sweep.AsObject().Remove("stepsPerPeriod");
        sweep["parameters"]!["hazards"]![1]!.AsObject().Remove("rate");
        var (_, results) = await RunAsync<ExperimentPlan>(sweep);

        Assert.True(results.Rows[1].Number("lostStake") > 2 * results.Rows[0].Number("lostStake"));
    }

    [Fact]
    public void Intervals_cover_a_known_truth_about_95_times_in_100()
    {
        // Three years in five are quiet, and the others lose an exponential amount with a mean of 1.
        const int Trials = 400;
        var random = new Random(7);
        double oneIn20 = Math.Log(8);
        int[] covered = new int[4];
        for (int trial = 0; trial < Trials; trial++)
        {
            double[] losses =
            [
                .. Enumerable.Range(0, 2000).Select(_ => random.NextDouble() < 0.6 ? 0 : -Math.Log(1 - random.NextDouble())),
            ];
            var distribution = new LossDistribution(losses);
            var (mean, tail, quantile) = (
                MeanLoss.Of(losses),
                MeanLoss.Of(distribution.Scores(0.05)),
                distribution.Quantile(0.95)
            );
            var point = distribution.Curve().First(point => point.Chance > 0.03);
            bool[] hits =
            [
                Math.Abs(mean.Mean - 0.4) < 1.96 * mean.Error,
                Math.Abs(tail.Mean - oneIn20 - 1) < 1.96 * tail.Error,
                quantile.Low <= oneIn20 && oneIn20 <= quantile.High,
                0.4 * Math.Exp(-point.Loss) is var chance && point.Low <= chance && chance <= point.High,
            ];
            covered = [.. covered.Zip(hits, (count, hit) => count + (hit ? 1 : 0))];
        }
        Assert.All(covered, count => Assert.InRange(count, 0.91 * Trials, 0.985 * Trials));
    }

    private static async Task<RiskAnalysis> AnalyseAsync(JsonNode request) =>
        (await RiskPlan.ReadAsync((await RunAsync<RiskPlan>(request)).Results, default))!;
}
