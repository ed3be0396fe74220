namespace SupplyChain.Model.Studies;

/// <summary>One search for the best plan within a budget, from one start. It is all that must be stored between rounds.</summary>
/// <remarks>
/// In the best plan, the last unit of money saves the same loss, λ, on every input that gains, and less on any other. Each round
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
        return From(budget, extra);
    }

    public static Descent From(double budget, double[] extra) =>
        new(budget, extra, new double[extra.Length], new double[extra.Length], extra, double.PositiveInfinity);

    /// <summary>Takes the review of <see cref="Extra"/> on all of a round's scenarios.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="review">The review.</param>
    /// <param name="round">From 0.</param>
    /// <param name="leastReturn">Stock that saves less, for each share of today's stock, is not bought even with money to spare.</param>
    public Descent After(BufferProblem problem, PlanReview review, int round, double leastReturn)
    {
        // With random shocks each round has new replicas: what is idle in these may be needed in the next, and a low loss may be luck.
        double loss = review.Loss / problem.Scenarios,
            stride = Stride(problem, round);
        double[] extra = problem.IsRandom ? Extra : [.. Extra.Zip(review.Idle, (steps, idle) => steps - idle)],
            saving = Array.ConvertAll(review.Saving, sum => sum / problem.Scenarios);
        var next = Moved(extra, saving, problem.Lever.Cost, problem.Lever.Most, round, _ => stride, leastReturn);
        return problem.IsRandom
                ? next with
                {
                    Best = next.Extra,
                    BestLoss = round == 0 ? loss : BestLoss + SquareWeight(round) * (loss - BestLoss),
                }
            : loss < BestLoss ? next with { Best = extra, BestLoss = loss }
            : next;
    }

    /// <summary>Moves on from amounts that save this much at the margin, within their limits and the budget.</summary>
    public Descent Moved(
        double[] extra,
        double[] saving,
        double[] cost,
        double[] most,
        int round,
        Func<int, double> strideOf,
        double leastReturn
    )
    {
        double[] mean = new double[extra.Length],
            square = new double[extra.Length],
            next = new double[extra.Length],
            strides = [.. Enumerable.Range(0, extra.Length).Select(strideOf)];
        for (int input = 0; input < extra.Length; input++)
        {
            double gain = cost[input] > 0 ? Math.Clamp(saving[input] / cost[input], -1e100, 1e100) : 0;
            mean[input] = MeanReturn[input] + Math.Max(1 - Memory, 1.0 / (round + 1)) * (gain - MeanReturn[input]);
            square[input] = SquareReturn[input] + SquareWeight(round) * (gain * gain - SquareReturn[input]);
        }

        double[] spread = Array.ConvertAll(square, Math.Sqrt);
        double low = leastReturn,
            high = Fits(low) ? low : 1e120;
        while (high > low * (1 + 1e-9))
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = Fits(middle) ? (low, middle) : (middle, high);
        }
        Fits(high);
        return this with { Extra = next, MeanReturn = mean, SquareReturn = square };

        bool Fits(double price)
        {
            double spent = 0;
            for (int input = 0; input < extra.Length; input++)
            {
                double moved = extra[input] + strides[input] * (mean[input] - price) / (spread[input] + price);
                spent += cost[input] * (next[input] = double.MinNative(double.MaxNative(moved, 0), most[input]));
            }
            return spent <= Budget * (1 - 1e-12);
        }
    }

    private static double SquareWeight(int round) => Math.Max(1 - SquareMemory, 1.0 / (round + 1));

    private double Stride(BufferProblem problem, int round)
    {
        double longest = problem.LongestThreat,
            meanCover = 1 / problem.Lever.Cost.Sum();
        if (problem.InTurn is null)
            longest = Math.Max(longest, meanCover * Math.Min(1, 4 * Budget));
        return FirstStride * longest * WideMath.Exp(-WideMath.Log(Shrinkage) * round / Rounds);
    }
}
