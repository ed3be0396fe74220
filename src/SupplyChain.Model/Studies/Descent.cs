using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Studies;

/// <summary>One search for the best plan within a budget, from one start. It is all that must be stored between rounds.</summary>
/// <remarks>
/// In the best extra, the last unit of money saves the same loss, λ, on every input that gains, and less on any other. Each round
/// therefore moves every stock by up to a stride towards that: up where its return r is above λ and down where it is below, with
/// λ set so that the budget is spent. Returns differ by many powers of ten and jump at every kink, so a move is
/// (mean r − λ) / (root mean square r + λ) over the last few rounds, and the stride shrinks from round to round.
/// </remarks>
/// <param name="Budget">A share of today's stock.</param>
/// <param name="Extra">The plan to review next.</param>
/// <param name="MeanReturn">By input.</param>
/// <param name="SquareReturn">By input.</param>
/// <param name="Best">The best plan so far.</param>
/// <param name="BestLoss">Its mean loss.</param>
internal sealed record Descent(
    double Budget,
    double[] Extra,
    double[] MeanReturn,
    double[] SquareReturn,
    double[] Best,
    double BestLoss
)
{
    public const int Rounds = 120;

    // The share of each running mean that a round keeps.
    private const double Memory = 0.5,
        SquareMemory = 0.85;

    // The first stride is this share of the time to be bridged, and the last this many times shorter.
    private const double FirstStride = 0.25,
        Shrinkage = 150;

    /// <summary>The first start has bought nothing, the second has spread the budget evenly, and the others have spent it on a few inputs.</summary>
    public static Descent Start(BufferProblem problem, double budget, int start)
    {
        int inputs = problem.Lever.Cost.Length;
        double[] extra = start == 1 ? problem.Lever.Evenly(budget) : new double[inputs];
        var draws = new DrawSequence(new(problem.Flat.Seed, start), 0, CancellationToken.None);
        double[] most = problem.Lever.Most;
        int[] open = [.. Enumerable.Range(0, inputs).Where(input => most[input] > 0)];
        for (int picks = start < 2 || open.Length == 0 ? 0 : 1 + start % 3, pick = 0; pick < picks; pick++)
        {
            int input = open[draws.Below(open.Length)];
            if (problem.Lever.Cost[input] > 0)
                extra[input] += Math.Min(problem.Parameters.Steps, (1 - 1e-12) * budget / picks / problem.Lever.Cost[input]);
            extra[input] = Math.Min(extra[input], most[input]);
        }
        return new(budget, extra, new double[inputs], new double[inputs], extra, double.PositiveInfinity);
    }

    /// <summary>Takes the review of <see cref="Extra"/> on all of a round's scenarios.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="review">The review.</param>
    /// <param name="round">From 0.</param>
    /// <param name="leastReturn">Stock that saves less, for each share of today's stock, is not bought even with money to spare.</param>
    public Descent After(BufferProblem problem, PlanReview review, int round, double leastReturn)
    {
        // With random shocks each round has new replicas: what is idle in these may be needed in the next, and a low loss may be luck.
        double loss = review.Loss / problem.Scenarios;
        double[] extra = problem.IsRandom ? Extra : [.. Extra.Zip(review.Idle, (steps, idle) => steps - idle)],
            mean = new double[extra.Length],
            square = new double[extra.Length];
        double weight = Math.Max(1 - Memory, 1.0 / (round + 1)),
            squareWeight = Math.Max(1 - SquareMemory, 1.0 / (round + 1));
        for (int input = 0; input < extra.Length; input++)
        {
            double gain =
                problem.Lever.Cost[input] > 0
                    ? Math.Clamp(review.Saving[input] / problem.Scenarios / problem.Lever.Cost[input], -1e100, 1e100)
                    : 0;
            mean[input] = MeanReturn[input] + weight * (gain - MeanReturn[input]);
            square[input] = SquareReturn[input] + squareWeight * (gain * gain - SquareReturn[input]);
        }

        double[] next = Move(problem, extra, mean, Array.ConvertAll(square, Math.Sqrt), Stride(problem, round), leastReturn);
        return problem.IsRandom
                ? new(Budget, next, mean, square, next, round == 0 ? loss : BestLoss + squareWeight * (loss - BestLoss))
            : loss < BestLoss ? new(Budget, next, mean, square, extra, loss)
            : new(Budget, next, mean, square, Best, BestLoss);
    }

    private double Stride(BufferProblem problem, int round)
    {
        double longest = problem.LongestThreat,
            meanCover = 1 / problem.Lever.Cost.Sum();
        if (problem.InTurn is null)
            longest = Math.Max(longest, meanCover * Math.Min(1, 4 * Budget));
        return FirstStride * longest * WideMath.Exp(-WideMath.Log(Shrinkage) * round / Rounds);
    }

    private double[] Move(
        BufferProblem problem,
        double[] extra,
        double[] mean,
        double[] spread,
        double stride,
        double leastReturn
    )
    {
        double[] next = new double[extra.Length];
        double low = leastReturn,
            high = 1e120;
        if (Fits(low))
            return next;
        while (high > low * (1 + 1e-9))
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = Fits(middle) ? (low, middle) : (middle, high);
        }
        Fits(high);
        return next;

        bool Fits(double price)
        {
            double spent = 0;
            for (int input = 0; input < extra.Length; input++)
            {
                double moved = extra[input] + stride * (mean[input] - price) / (spread[input] + price);
                next[input] = double.MinNative(double.MaxNative(moved, 0), problem.Lever.Most[input]);
                spent += problem.Lever.Cost[input] * next[input];
            }
            return spent <= Budget * (1 - 1e-12);
        }
    }
}
