using SupplyChain.Model.Studies;
using SupplyChain.Model.Tests.Buffers;
using SupplyChain.Model.Tests.Engine;
using SupplyChain.Model.Tests.Risks;

namespace SupplyChain.Model.Tests.Pins;

/// <summary>Every forward path through the model, each as a named case that gives some named figures.</summary>
internal static class PinnedCases
{
    private static readonly SimulationOptions Measured = new() { FirmStatistics = true, FirmOutcomes = true };

    public static Dictionary<string, Func<IEnumerable<(string Figure, object?[] Values)>>> ByName { get; } = [];

    static PinnedCases()
    {
        foreach (var (name, p) in Economies.All)
        {
            ByName[$"cells: {name}"] = () => Cells(p);
            ByName[$"trace: {name}"] = () => Trace(p);
        }
        foreach (var (name, p) in DemandLedEconomies.ByName)
        {
            var quiet = p with { Sigma = 0, Shocks = [], Outages = [], Steps = 200 };
            ByName[$"outages in full: {name}"] = () => Outages(quiet, isApproximate: false, mostFollowed: 0);
            ByName[$"outages ending early: {name}"] = () => Outages(quiet, isApproximate: true, mostFollowed: 0);
            ByName[$"outages nearby: {name}"] = () => Outages(quiet, isApproximate: true, (int)p.LinkCount);
        }
        foreach (int seed in Enumerable.Range(0, 18))
        {
            var quiet = DemandLedEconomies.Random(seed) with { Sigma = 0, Shocks = [], Steps = 200 };
            ByName[$"outages nearby: random economy {seed}"] = () => Outages(quiet, isApproximate: true, (int)quiet.LinkCount);
            ByName[$"gradient: random economy {seed}"] = () => Gradient(StockGradientTests.Random(seed));
        }
        foreach (int seed in Enumerable.Range(30, 12))
            ByName[$"gradient: random company {seed}"] = () => Gradient(StockGradientTests.Random(seed));
        foreach (int seed in Enumerable.Range(0, 4))
        {
            var struck = HazardTests.Struck(seed) with { Sigma = seed == 0 ? 0.3 : 0, Steps = 200, HazardSteps = 100 };
            ByName[$"hazards: random company {seed}"] = () =>
                FiguresOf(new RiskStudy(struck, seed).Run([.. Enumerable.Range(0, 20)]));
        }
        ByName["outages in full: plain"] = () =>
            Outages(Economies.ByName["plain"] with { Sigma = 0, Steps = 600 }, isApproximate: false, mostFollowed: 0);

        // Chunks are cut by the estimate of work, so machines that share a sweep must agree on that too.
        ByName["estimate of work"] = () =>
            [
                (
                    "work",
                    [.. Enumerable.Range(1, 9).Select(count => Simulation.EstimateWork(new() { Firms = 5000 * count }, count))]
                ),
            ];
    }

    private static IEnumerable<(string, object?[])> Cells(Parameters p) =>
        FiguresOf(
            Simulation.RunCells(
                [.. Enumerable.Range(0, 9).Select(i => p with { Sigma = 0.15 * i, Steps = 100 })],
                42,
                7,
                Measured
            )
        );

    private static IEnumerable<(string, object?[])> Trace(Parameters p)
    {
        var trace = Recording.Of(p, Measured);
        return
        [
            .. FiguresOf(trace.Steps),
            .. FiguresOf(trace.Run.Firms),
            ("Production", [.. trace.RelativeProduction.SelectMany(step => step)]),
        ];
    }

    private static IEnumerable<(string, object?[])> Outages(Parameters p, bool isApproximate, int mostFollowed) =>
        FiguresOf(
            new OutageStudy(p, 1, 6, 0.2)
            {
                FindsShortages = p.Model == ModelKind.DemandLed,
                LongestOutage = isApproximate ? 0 : 3,
                IsApproximate = isApproximate,
                MostFollowedLinks = mostFollowed,
            }
                .Run([.. Enumerable.Range(0, p.FirmCount).Select(firm => (int[])[firm])], new(), default)
                .Select(effect => new
                {
                    effect.Result.Outcome,
                    Loss = effect.Result.LostOutput,
                    effect.Result.LostStake,
                    effect.TimeToLostSale,
                    effect.Result.LostDemand,
                    effect.TimeToSurvive,
                    effect.TimeToShortage,
                })
                .ToArray()
        );

    private static IEnumerable<(string, object?[])> Gradient((BufferProblem Problem, double[] Plan) given)
    {
        using var gradient = StockGradient.For(given.Problem);
        var review = gradient.Review(given.Plan, 0, given.Problem.Scenarios, default);
        return
        [
            ("Loss", [review.Loss]),
            ("Saving", [.. review.Saving]),
            ("Idle", [.. review.Idle]),
            ("DirectLoss", [given.Problem.DirectLoss()]),
        ];
    }

    private static IEnumerable<(string, object?[])> FiguresOf<T>(IReadOnlyList<T> records) =>
        typeof(T).GetProperties().Select(figure => (figure.Name, records.Select(record => figure.GetValue(record)).ToArray()));
}
