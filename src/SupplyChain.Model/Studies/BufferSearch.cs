namespace SupplyChain.Model.Studies;

/// <summary>Cuts the search for plans into pieces that any worker can do. The cutting, and so every digit, follows from the problem alone.</summary>
/// <remarks>
/// Each budget has a <see cref="Descent"/> from each of a few starts. Where a round is quick, a piece is many rounds of one
/// descent. Where it is not, a piece is a part of one round's scenarios, and <see cref="Join"/> adds the parts up.
/// </remarks>
internal sealed class BufferSearch
{
    // About half a second.
    private const double PieceWork = 2e8;

    private const int MostParts = 64;

    private readonly Lazy<BufferProblem> _problem;
    private readonly IReadOnlyList<double> _budgets;
    private readonly int _starts,
        _partScenarios,
        _parts;
    private readonly double _roundWork;

    /// <summary>The cutting is arithmetic. Only the search itself sets the problem up.</summary>
    public BufferSearch(Parameters p, int scenarios, IReadOnlyList<double> budgets, Lazy<BufferProblem> problem)
    {
        (_problem, _budgets) = (problem, budgets);
        int vectors = (scenarios - 1) / StockGradient.Lanes + 1;
        double vectorWork = StockGradient.Work(p, scenarios);
        _roundWork = vectors * vectorWork + 25.0 * Footprint.Entries(p, Extent.Input);
        _partScenarios =
            StockGradient.Lanes
            * Math.Max((int)Math.Clamp(PieceWork / 2 / vectorWork, 1, vectors), (vectors - 1) / MostParts + 1);
        _parts = (scenarios - 1) / _partScenarios + 1;
        RoundsAtOnce = _parts > 1 ? 1 : (int)Math.Clamp(PieceWork / _roundWork, 1, Descent.Rounds / 4);

        // The loss is not convex. That matters most in small networks, where further starts cost least.
        _starts = p.IsRandom ? 1 : (int)Math.Clamp(1.5e6 / _roundWork, 1, 12);
    }

    public int RoundsAtOnce { get; }

    public int Pieces => Descents * _parts;

    /// <summary>In the units of <see cref="Simulation.EstimateWork"/>.</summary>
    public double Work => Descents * Descent.Rounds * _roundWork;

    public int Descents => _budgets.Count * _starts;

    private int PruningTries => (int)Math.Clamp(20 * PieceWork / _roundWork, 1, 400);

    private BufferProblem Problem => _problem.Value;

    public IEnumerable<Descent> Begin() =>
        from budget in _budgets
        from start in Enumerable.Range(0, _starts)
        select Descent.Start(Problem, budget, start);

    public int DescentOf(int piece) => piece / _parts;

    /// <summary>Does a piece of the rounds from <paramref name="round"/> on. The last of them is reviewed, but left for <see cref="Join"/> to finish.</summary>
    /// <param name="piece">Its number.</param>
    /// <param name="descent">The one of <see cref="DescentOf"/>.</param>
    /// <param name="round">The rounds that are done.</param>
    /// <param name="lossToday">The loss with no plan.</param>
    /// <param name="cancellation">Ends the work.</param>
    public (Descent Descent, PlanReview Review) Run(
        int piece,
        Descent descent,
        int round,
        double lossToday,
        CancellationToken cancellation
    )
    {
        using var gradient = StockGradient.For(Problem);
        int first = piece % _parts * _partScenarios,
            count = Math.Min(_partScenarios, Problem.Scenarios - first);
        for (int last = LastRound(round); ; round++)
        {
            // The first replicas are kept for the report, and each round has its own after them.
            var review = gradient.Review(
                descent.Extra,
                first + (Problem.IsRandom ? (round + 1) * Problem.Scenarios : 0),
                count,
                cancellation
            );
            if (round == last)
                return (descent, review);
            descent = descent.After(Problem, review, round, LeastReturn(lossToday));
        }
    }

    /// <summary>The descents after the rounds that these pieces, in their order, have done. It holds one piece at a time.</summary>
    public async IAsyncEnumerable<Descent> Join(IAsyncEnumerable<(Descent, PlanReview)> pieces, int round, double lossToday)
    {
        PlanReview? sum = null;
        await foreach (var (piece, (descent, review)) in pieces.Index())
        {
            sum = piece % _parts == 0 ? review : sum!.Plus(review);
            if (piece % _parts == _parts - 1)
                yield return descent.After(Problem, sum, LastRound(round), LeastReturn(lossToday));
        }
    }

    /// <summary>The number of the descent that has done best with a budget, given each one's best loss.</summary>
    public int Leader(int budget, double[] bestLosses)
    {
        int starts = bestLosses.Length / _budgets.Count;
        return Enumerable.Range(budget * starts, starts).MinBy(descent => bestLosses[descent]);
    }

    /// <summary>A descent whose best plan is without the purchases that save nothing.</summary>
    /// <remarks>
    /// A purchase that saves nothing at the margin may still be just enough, so the only test is to leave it out. The cheapest such
    /// go first, in groups that are halved until they can go or must stay.
    /// </remarks>
    public Descent Pruned(Descent descent, double lossToday, CancellationToken cancellation)
    {
        using var gradient = StockGradient.For(Problem);
        var (plan, cost, scenarios) = (descent.Best, Problem.Lever.Cost, Problem.Scenarios);
        var review = gradient.Review(plan, 0, scenarios, cancellation);
        double loss = review.Loss / scenarios;
        double Nothing(double spent) => LeastReturn(lossToday) * (spent + 1e-3);
        var doubtful =
            from input in Enumerable.Range(0, plan.Length)
            let spent = plan[input] * cost[input]
            where plan[input] > 0 && plan[input] * review.Saving[input] / scenarios <= 10 * Nothing(spent)
            orderby spent
            select input;

        var groups = new Stack<int[]>([
            [.. doubtful],
        ]);
        for (int tries = PruningTries; tries > 0 && groups.TryPop(out int[]? group) && group.Length > 0; tries--)
        {
            double[] without = [.. plan];
            Array.ForEach(group, input => without[input] = 0);
            double then = gradient.Review(without, 0, scenarios, cancellation).Loss / scenarios;
            if (then - loss <= Nothing(Problem.Lever.CostOf(plan) - Problem.Lever.CostOf(without)))
                (plan, loss) = (without, then);
            else if (group.Length > 1)
            {
                groups.Push(group[(group.Length / 2)..]);
                groups.Push(group[..(group.Length / 2)]);
            }
        }
        return descent with { Best = plan, BestLoss = loss };
    }

    /// <summary>The steps of single firms that a piece takes, forwards twice and backwards once.</summary>
    public long FirmSteps(int piece, int round) =>
        3L
        * (LastRound(round) + 1 - round)
        * Math.Min(_partScenarios, Problem.Scenarios - piece % _parts * _partScenarios)
        * Problem.Parameters.Steps
        * Problem.Flat.Firms;

    // As if doubling all stock saved a thousandth of the loss.
    private static double LeastReturn(double lossToday) => Math.Max(Math.Abs(lossToday) / 1000, 1e-12);

    private int LastRound(int round) => Math.Min(round + RoundsAtOnce, Descent.Rounds) - 1;
}
