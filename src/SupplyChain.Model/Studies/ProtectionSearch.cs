using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Studies;

/// <summary>A <see cref="Descent"/> over several levers. A round is a few parts, which any worker can do, each with scenarios of its own.</summary>
/// <remarks>
/// Most periods are quiet and a few carry the loss. So each part draws new periods, reviews each with a chance in proportion to the
/// length of its events, and weighs it by the inverse of that chance. No period is seen twice, so a plan cannot fit their luck.
/// </remarks>
/// <param name="problem">What could go wrong.</param>
/// <param name="levers">What may be bought.</param>
/// <param name="tail">The share of scenarios, from the worst down, whose mean loss is lowered.</param>
/// <param name="measured">The scenarios that a plan is measured on. With few, a small gain could not be seen, so the search is shorter.</param>
internal sealed class ProtectionSearch(BufferProblem problem, Levers levers, double tail, int measured)
{
    /// <summary>The replicas before this one are never seen, and serve to measure a plan.</summary>
    public const int FirstSeen = 1_000_000;

    // About a tenth of a second, and the periods that are drawn for each that is reviewed.
    private const double RoundWork = 8e7,
        PeriodsForOne = 6;

    // A smaller part costs more to hand out than to do.
    private const double LeastPartWork = 6e6;

    // After its last event, a period is followed for as long again, and at least for these steps.
    private const int StepsToSettle = 150;

    private readonly (int Parts, int Scenarios) _cut = Cut(problem.Parameters, measured);
    private readonly double[] _cost = [.. levers.Offers.Select(offer => offer.Unit.Cost)],
        _most = [.. levers.Offers.Select(offer => offer.Most)];

    public Levers Levers => levers;

    public int Parts => _cut.Parts;

    /// <summary>The parts of a round, and the most scenarios in each.</summary>
    public static (int Parts, int Scenarios) Cut(Parameters p, int scenarios)
    {
        int vectors = p.Hazards.Count > 0
                ? (int)Math.Clamp(RoundWork / StockGradient.Work(p, StockGradient.Lanes), 4, Math.Clamp(scenarios / 150, 4, 64))
                : (scenarios - 1) / StockGradient.Lanes + 1,
            parts =
                (int)
                    Math.Clamp(Math.Min(vectors / 2, vectors * StockGradient.Work(p, StockGradient.Lanes) / LeastPartWork), 1, 8);
        return (parts, StockGradient.Lanes * ((vectors - 1) / parts + 1));
    }

    public Descent Start(double spend) => Descent.From(spend, new double[_cost.Length]);

    /// <summary>The part's estimate of the loss, and of how fast it falls with each offer.</summary>
    public PlanReview Review(Descent descent, int round, int part, CancellationToken cancellation)
    {
        var sample = problem.Parameters.Hazards.Count > 0 ? Periods(round * Parts + part) : Listed(round, part);
        using var gradient = StockGradient.For(problem.On(levers.Apply(levers.Purchases(descent.Extra))), StockGradient.Lanes);
        var reviews = sample
            .Chunk(StockGradient.Lanes)
            .SelectMany(alike =>
                gradient.ReviewEach(
                    [.. alike.Select(one => one.Scenario)],
                    alike.Max(one => one.Steps),
                    levers.Offers,
                    cancellation
                )
            );

        double loss = 0,
            left = tail < 1 ? tail : double.PositiveInfinity;
        double[] saving = new double[_cost.Length];
        foreach (var (review, drawn) in reviews.Zip(sample).OrderByDescending(one => one.First.Loss))
        {
            double weight = Math.Min(drawn.Weight, left);
            (loss, left) = (loss + weight / tail * review.Loss, left - weight);
            for (int offer = 0; offer < saving.Length; offer++)
                saving[offer] += weight / tail * review.Saving[offer];
        }
        return new(loss, saving, []);
    }

    public Descent After(Descent descent, IReadOnlyList<PlanReview> parts, int round)
    {
        var review = parts.Aggregate((sum, part) => sum.Plus(part));
        double stride = 0.25 * WideMath.Exp(-WideMath.Log(60) * round / Descent.Rounds),
            loss = round == 0 ? review.Loss / Parts : descent.BestLoss;
        var next = descent.Moved(
            descent.Extra,
            Array.ConvertAll(review.Saving, saving => saving / Parts),
            _cost,
            _most,
            round,
            StrideOf,
            LeastReturn(loss, descent.Budget)
        );
        return next with { BestLoss = loss };

        double StrideOf(int offer) =>
            levers.Offers[offer].Unit.Lever is Lever.Stock or Lever.OutputStock ? stride * problem.LongestThreat : stride;
    }

    /// <summary>From the dearest down, without crumbs and without what has saved nothing in the last rounds.</summary>
    public Protection[] PurchasesOf(Descent descent) =>
        [
            .. levers
                .Purchases(descent.Extra)
                .Where(
                    (one, offer) =>
                        one.Cost > 2e-4 * descent.Budget
                        && Math.Sqrt(descent.SquareReturn[offer]) > LeastReturn(descent.BestLoss, descent.Budget)
                )
                .OrderByDescending(one => one.Cost),
        ];

    // As if the whole spend saved a thousandth of today's loss.
    private static double LeastReturn(double lossToday, double spend) => Math.Max(Math.Abs(lossToday) / 1000 / spend, 1e-30);

    private List<Drawn> Listed(int round, int part)
    {
        int[] numbers =
        [
            .. Enumerable
                .Range(problem.IsRandom ? FirstSeen + round * problem.Scenarios : 0, problem.Scenarios)
                .Where(number => number % Parts == part),
        ];
        return [.. numbers.Select(number => new Drawn(problem.Scenario(number), problem.Parameters.Steps, 1.0 / numbers.Length))];
    }

    private List<Drawn> Periods(int batch)
    {
        var p = problem.Flat.Parameters;
        bool restsUntilStruck = p is { HasNoise: false, HasScheduledThreats: false };
        int pool = (int)Math.Min(PeriodsForOne * _cut.Scenarios / Math.Min(1, Exposure.EventsIn(p)), 100_000),
            first = FirstSeen + batch * pool;
        Shock[][] events =
        [
            .. Enumerable
                .Range(first, pool)
                .Select(replica => Exposure.EventsOf(p, problem.Flat.Seed, replica).Select(one => one.Shock).ToArray()),
        ];
        double[] lengths = Array.ConvertAll(events, shocks =>
            shocks.Sum(shock => Math.Min(new Threat(shock).Length, p.Steps) * Math.Abs(shock.Size)) + (restsUntilStruck ? 0 : 1)
        );
        double perLength = _cut.Scenarios / Math.Max(lengths.Sum(), 1e-30),
            due = 0.5;

        List<Drawn> sample = [];
        for (int period = 0; period < pool; period++)
        {
            double chance = Math.Min(1, perLength * lengths[period]);
            if ((due += chance) < 1)
                continue;
            due--;
            int rest = restsUntilStruck ? events[period].Min(shock => shock.From) : 0;
            Shock[] shocks = Array.ConvertAll(events[period], shock => shock with { From = shock.From - rest });
            long steps = restsUntilStruck
                ? shocks.Max(shock => new Threat(shock).Boundaries[^1] + Math.Max(shock.Steps, StepsToSettle))
                : p.Steps;
            sample.Add(
                new(
                    new(p with { Shocks = [.. p.Shocks, .. shocks] }, first + period),
                    (int)Math.Min(steps, p.Steps - rest),
                    1 / chance / pool
                )
            );
        }
        return [.. sample.OrderBy(one => one.Steps)];
    }

    private sealed record Drawn(Scenario Scenario, int Steps, double Weight);
}
