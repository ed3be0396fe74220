using SupplyChain.Model.Studies;
using SupplyChain.Model.Tests.Engine;

namespace SupplyChain.Model.Tests.Buffers;

public class StockGradientTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 54)];

    [Theory, MemberData(nameof(Seeds))]
    public void The_loss_and_the_worth_of_each_stock_are_the_engines(int seed)
    {
        var (problem, plan) = Random(seed);
        using var gradient = StockGradient.For(problem);
        var review = gradient.Review(plan, 0, problem.Scenarios, default);
        double loss = Loss(plan),
            largest = review.Saving.Max(Math.Abs);
        Assert.Equal(loss, review.Loss, 1e-4 * Math.Abs(loss) + 1e-4);

        // At a kink, anything between the slopes on its two sides is right.
        double step = problem.IsRandom ? 1e-3 : 1e-4;
        foreach (
            int input in Enumerable
                .Range(0, plan.Length)
                .Where(input => plan[input] > 0)
                .OrderByDescending(input => Math.Abs(review.Saving[input]))
                .Where((_, rank) => rank is < 4 or 9 or 20)
        )
        {
            double above = (loss - Loss(Moved(input, step))) / step,
                below = (Loss(Moved(input, -step)) - loss) / step,
                slack = (problem.IsRandom ? 0.05 : 0.01) * largest + (problem.IsRandom ? 1e-2 : 1e-5);
            Assert.InRange(review.Saving[input], Math.Min(above, below) - slack, Math.Max(above, below) + slack);
        }

        double Loss(double[] extra) => problem.Losses(extra, 0, problem.Scenarios, default).Sum();
        double[] Moved(int input, double by) => [.. plan.Select((steps, other) => other == input ? steps + by : steps)];
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Idle_stock_can_go_without_changing_the_loss_and_every_vector_gives_the_same_bits(int seed)
    {
        var (problem, plan) = Random(seed);
        plan = [.. plan.Select(steps => 10 * steps)];
        var reviews = Array.ConvertAll([0, 128, 512], bits =>
        {
            using var gradient = StockGradient.For(problem, vectorBits: bits);
            return gradient.Review(plan, 0, problem.Scenarios, default);
        });
        Assert.All(reviews, review =>
            Assert.Equal(
                [reviews[0].Loss, .. reviews[0].Saving, .. reviews[0].Idle],
                (double[])[review.Loss, .. review.Saving, .. review.Idle]
            )
        );

        double[] lean = [.. plan.Zip(reviews[0].Idle, (steps, idle) => steps - idle)];
        Assert.True(lean.Sum() < plan.Sum());
        Assert.Equal(
            problem.Losses(plan, 0, problem.Scenarios, default).Sum(),
            problem.Losses(lean, 0, problem.Scenarios, default).Sum(),
            2e-3
        );
    }

    // From seed 18 on, every option of the model is on. In single precision the engine makes the very draws that the search does.
    internal static (BufferProblem Problem, double[] Plan) Random(int seed)
    {
        var p = (seed < 18 ? DemandLedEconomies.Random(seed) : DemandLedEconomies.RandomCompany(seed)) with { Sigma = 0 };
        var objective =
            seed >= 36 ? Objective.LostStake(p.Stake!.WeightsIn(p).Sum())
            : seed % 2 == 0 ? Objective.LostDemand
            : Objective.LostOutput;
        BufferProblem problem = (seed / 2 % 3) switch
        {
            0 => new(p with { Shocks = [] }, 1, new([.. Enumerable.Range(0, p.FirmCount)], 0, 9, 0.13), 0, objective),
            1 => new(p with { Outages = [new([2, 5], 4, 12, 0.07)] }, 1, null, 0, objective),
            _ => new(p with { Sigma = 0.3, Precision = Precision.Single }, 1, null, 3, objective),
        };
        var random = new Random(seed);
        return (problem, [.. problem.Lever.Cost.Select(cost => cost > 0 ? 0.1 + random.NextDouble() : 0)]);
    }
}
