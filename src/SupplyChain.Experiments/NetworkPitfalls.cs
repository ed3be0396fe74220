using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments;

/// <summary>Ways in which a model and a real network give nonsense together. Each gives its warning, or null.</summary>
internal static class NetworkPitfalls
{
    private const string TryDemandLed = "For firms that hold weeks of stock, use \"model\": \"demandLed\".";

    /// <summary>A dip of this share, for one step, is what a stable economy must get over.</summary>
    private const double Dip = 0.001;

    // In link-steps: about a fifth of a second, since a form asks again at every edit.
    private const double TrialBudget = 2e8;

    private const int FewestTrialSteps = 120,
        MostTrialSteps = 2000,
        MostTrialCells = 32;

    public static string? NoFinalDemand(Parameters p) =>
        p is { Model: ModelKind.Inventory, InputShare: null, Network: { Flows: not null, FinalDemand: null } }
            ? Invariant(
                $"The network has flows but no final demand, so households order demand = {p.Demand:G6} of each good, whatever the size of the flows. A firm may then buy more than it makes, and crash with no shock at all. Set inputShare, such as 0.5, to derive final demand from the flows."
            )
            : null;

    public static string? TinyUnits(Parameters p) =>
        !Figures.Measure.IsReadByLoss(p)
        && StationaryState.WhyNone(p) is null
        && StationaryState.TotalOutput(p) / p.FirmCount is var mean and < 1e-6
            ? Invariant(
                $"A firm's mean output is only {mean:G3}, and this model calls it a crash once every firm makes less than 1e-10, so it will report crashes too early or where there is none. "
            )
                + (
                    p.Network?.Flows is null
                        ? "Raise demand."
                        : "Give the table in a smaller unit, or use \"model\": \"demandLed\", in which the unit does not matter."
                )
            : null;

    public static string? IgnoredAttributes(Parameters p) =>
        p is { Model: ModelKind.Inventory, Network: { } network }
        && (
            network.LinkAttributes != LinkAttributes.None
            || network.FirmAttributes is not { Stock: null, SpareCapacity: null, OutputStock: null, PatienceSteps: null }
        )
            ? "The inventory model ignores this network's stocks, needs, products, lead times, spare capacity, backup and waiting customers. Use \"model\": \"demandLed\" to have them count."
            : null;

    public static string? ShockToNoDemand(Parameters p)
    {
        if (p.Network?.FinalDemand is not { } demand)
            return null;
        foreach (var (index, shock) in p.Shocks.Index())
        {
            if (shock is { Kind: ShockKind.Demand, Firms: { } firms } && firms.All(firm => demand[firm] == 0))
                return Invariant(
                    $"shocks[{index}] changes nothing: its firms sell only to other firms, and a demand shock acts on final demand."
                );
        }
        return null;
    }

    /// <summary>The rules of the parameters know only kappa, and not a network's own stocks or what a plan adds to them.</summary>
    public static string? StockTooLargeForSingle(IEnumerable<Parameters> cells, double growth)
    {
        var largest =
            from cell in cells
            where cell.Precision == Precision.Single && cell.Uses("stockScale")
            group cell by cell.Network into alike
            let own = alike.Key is not { } network
                ? 0
                : new[] { network.LinkAttributes.Stock, network.FirmAttributes.Stock, network.FirmAttributes.OutputStock }.Max(
                    stocks => stocks?.Max()
                ) ?? 0
            select alike.Max(cell => cell.StockScale * Math.Max(own, cell.Kappa));
        return ParameterRules.TooMuchForSingle(growth * largest.DefaultIfEmpty().Max());
    }

    /// <summary>No formula covers an irregular network, so some of the cells are given a small push and watched.</summary>
    public static async Task<string?> InstabilityAsync(Grid grid, CancellationToken cancellation)
    {
        Parameters[] cells =
        [
            .. grid.Corners()
                .Concat(grid.Sample(MostTrialCells))
                .Where(cell => cell.Network is not null)
                .Select(cell =>
                    cell with
                    {
                        Sigma = 0,
                        RampSteps = 0,
                        Persistence = 0,
                        CommonShare = 0,
                        Outages = [],
                        Shocks = [],
                        Hazards = [],
                        CrashShare = null,
                        Precision = Precision.Double,
                    }
                )
                .DistinctBy(cell => Replicas.CellKey.Of(cell with { Steps = 1, BurnIn = 0 }, 0, false))
                .Take(MostTrialCells),
        ];
        if (cells.Length == 0)
            return null;

        double size = cells.Max(cell => cell.LinkCount + 3.0 * cell.FirmCount);
        if (size * FewestTrialSteps > 5 * TrialBudget || !Fit(1))
            return cells.Any(cell => cell.Model == ModelKind.Inventory)
                ? $"The network is too large to check beforehand that the inventory model is stable on it. Run it once without shocks. {TryDemandLed}"
                : null;
        int steps = (int)
            Math.Clamp(
                Math.Min(TrialBudget / size / Math.Min(cells.Length, 4), Math.Max(600, cells.Max(cell => cell.Steps))),
                FewestTrialSteps,
                MostTrialSteps
            );
        cells = cells[..Enumerable.Range(1, (int)Math.Clamp(TrialBudget / size / steps, 1, cells.Length)).Last(Fit)];

        // Every other firm, so that the push has a part in uneven motions as well as in the common one.
        Parameters[] pushed =
        [
            .. cells.Select(cell =>
                cell with
                {
                    Steps = steps,
                    BurnIn = steps * 3 / 4,
                    Outages =
                    [
                        new([.. Enumerable.Range(0, cell.FirmCount).Where(firm => firm % 2 == 0)], 0, 1, 1 - Dip),
                        new([.. Enumerable.Range(0, cell.FirmCount)], 1, 1, 1 - Dip),
                    ],
                }
            ),
        ];
        var results = await Rehearsal.InTurnAsync(
            () => Simulation.RunCells(pushed, seed: 1, replica: 0, new() { FirmStatistics = true }, cancellation),
            cancellation
        );
        var (cell, fate) = cells
            .Zip(results.Select(result => FateOf(result, steps)))
            .FirstOrDefault(trial => trial.Second is not null);
        if (fate is null)
            return null;
        string advice = cell.Model == ModelKind.Inventory ? TryDemandLed : "Raise restockSteps or the stocks.";
        return (grid.Count == 1 ? "" : "In some cells: ")
            + Invariant(
                $"The stationary state is unstable on this network at kappa = {cell.Kappa:G6}: with no shocks at all, a dip of 0.1% {fate}. Results will show that, more than the shocks. {advice}"
            );

        bool Fit(int count) => cells.All(cell => Simulation.EstimateBytes(cell, count) <= Rehearsal.MostBytes);
    }

    private static string? FateOf(ReplicaResult result, int steps) =>
        result switch
        {
            { Outcome: Outcome.Crashed } => "ends in a crash",
            { Outcome: Outcome.Runaway } or { IsExploding: true } => "sends output up without limit",
            { FirmVolatility: > Dip * Dip } => "grows into lasting swings",
            _ => result.LostOutput / steps > 20 * Dip ? "grows into a lasting slump" : null,
        };
}
