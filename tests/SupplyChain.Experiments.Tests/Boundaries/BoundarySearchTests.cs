using MathNet.Numerics.Distributions;
using SupplyChain.Experiments.Kinds.Boundaries;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Tests.Boundaries;

/// <summary>The search alone, on invented replicas whose true crossing is known.</summary>
public class BoundarySearchTests
{
    private const int Trials = 1000;

    [Theory]
    [InlineData(32, 0.0001, 0.0, 0.93, 0.975)]
    [InlineData(100, 0.0001, 0.0, 0.92, 0.975)]
    [InlineData(32, 0.0005, 0.003, 0.92, 0.985)]
    [InlineData(32, 0.005, 0.0, 0.95, 1.0)]
    public void The_interval_covers_the_true_crossing_as_often_as_it_claims(
        int replicas,
        double tolerance,
        double jitter,
        double least,
        double most
    )
    {
        // With jitter, a replica near its threshold may survive one σ and crash at a smaller one, as real replicas can.
        var random = new Random(1);
        int covered = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            double truth = 0.2 + random.NextDouble();
            double[] thresholds = [.. Normal.Samples(random, truth, 0.015).Take(replicas)];
            var outcomes = new Dictionary<double, bool[]>();
            var found = Search(tolerance, replicas, (sigma, replica) =>
            {
                outcomes.TryAdd(
                    sigma,
                    outcomes.GetValueOrDefault(sigma) ?? [.. thresholds.Select(t => sigma > Normal.Sample(random, t, jitter))]
                );
                return outcomes[sigma][replica];
            }).Result;
            if (found.Low <= truth && truth <= found.High)
                covered++;
        }
        TestContext.Current.TestOutputHelper!.WriteLine($"Covered in {covered} of {Trials} trials.");
        Assert.InRange((double)covered / Trials, least, most);
    }

    [Theory]
    [InlineData(0.0004, 0, 0.001)]
    [InlineData(0.3004, 0.3, 0.301)]
    [InlineData(4.9995, 4.999, 5)]
    public void A_sharp_transition_is_bracketed_by_neighbouring_decimals(double threshold, double low, double high)
    {
        var search = Search(0.001, 32, (sigma, _) => sigma > threshold);

        Assert.Equal((CrossingStatus.Found, low, high), (search.Result.Status, search.Result.Low, search.Result.High));
        Assert.InRange(search.Counts.Count(count => count.Replicas == 32), 2, 3);
    }

    [Fact]
    public void Without_a_crossing_it_says_on_which_side_the_range_lies()
    {
        Assert.Equal(new(CrossingStatus.BelowRange, High: 0), Search(0.01, 32, (_, _) => true).Result);
        Assert.Equal(new(CrossingStatus.AboveRange, Low: 5), Search(0.01, 32, (_, _) => false).Result);
        Assert.Equal(new(CrossingStatus.AboveRange, Low: 1.64), Search(0.01, 32, (_, _) => false, existsBelow: 1.645).Result);
        Assert.Equal(new(CrossingStatus.NoCells), Search(0.01, 32, (_, _) => false, existsBelow: 0).Result);
    }

    [Fact]
    public void Too_few_replicas_give_an_estimate_and_no_interval() =>
        Assert.Equal(new(CrossingStatus.Found, 0.75), Search(0.5, 3, (sigma, _) => sigma > 0.7).Result);

    private static BoundarySearch Search(double tolerance, int replicas, Func<double, int, bool> crashes, double existsBelow = 9)
    {
        var search = new BoundarySearch(tolerance, replicas, sigma => sigma < existsBelow);
        while (search.Wanted is { } probe)
            search.Answer(Enumerable.Range(0, probe.Replicas).Count(replica => crashes(probe.Sigma, replica)));
        return search;
    }
}
