using static SupplyChain.Model.CatalogEntries;
using static SupplyChain.Model.ParameterCatalog;

namespace SupplyChain.Model;

/// <summary>The entries of <see cref="ParameterCatalog"/> that describe real economies.</summary>
internal static class DemandLedParameters
{
    private static readonly ValueRange TimeScale = new(1, 1e9);
    private static readonly ValueRange TimeScaleOrNever = new(0, 1e9);

    public static IReadOnlyList<ChoiceParameter> Choices { get; } =
    [
        Choice(
            "shockBase",
            "A shock takes its share of",
            "Normal output, so that a struck firm has no spare capacity, or its whole capacity.",
            NeedsDemandLed
        ),
        Choice(
            "poolBy",
            "Suppliers stand in for each other by",
            "Sector, where a link names no product; or only where their links name the same product.",
            NeedsImportedNetwork
        ),
        Choice(
            "assumedNeed",
            "Need where none is given",
            "Critical; or by the input's share of the firm's output: critical from 2%, important from 0.5%, and else optional.",
            NeedsImportedNetwork
        ),
    ];

    public static IReadOnlyList<NumberParameter> All { get; } =
    [
        Number(
            "stockScale",
            null,
            "Stock scale",
            "Multiplies every stock, whether the network gives it or kappa does.",
            new(0, 1e6),
            NeedsDemandLed
        ),
        Number(
            "restockSteps",
            "τ",
            "Restocking time",
            "The steps over which a firm closes the gap between its stock and its goal.",
            TimeScale,
            NeedsDemandLed
        ),
        Number(
            "spareCapacity",
            null,
            "Spare capacity",
            "How far above normal a firm can produce, where the network does not say: 0.2 is a fifth more.",
            new(0, 1e6),
            NeedsDemandLed
        ),
        Number(
            "resourcingSteps",
            null,
            "Re-sourcing time",
            "The steps over which orders move to those of an input's suppliers that can deliver; 0 for never.",
            TimeScaleOrNever,
            NeedsDemandLed
        ),
        Number("hiringSteps", null, "Hiring time", "The steps over which lost capacity comes back.", TimeScale, NeedsDemandLed),
        Number(
            "firingSteps",
            null,
            "Firing time",
            "The steps over which capacity that is not used is given up; 0 for never.",
            TimeScaleOrNever,
            NeedsDemandLed
        ),
        Number(
            "outputStock",
            null,
            "Finished goods",
            "The steps of normal sales that a firm holds of its own product, where the network does not say.",
            new(0, 1e6),
            NeedsDemandLed
        ),
        Number(
            "patienceSteps",
            null,
            "Customers' patience",
            "How many steps households wait for a firm on average, where the network does not say; at 0 the sale is lost at once.",
            TimeScaleOrNever,
            NeedsDemandLed
        ),
        Number(
            "backupSteps",
            null,
            "Backup time",
            "The steps over which a link's backup source starts and stops.",
            TimeScale,
            NeedsDemandLed
        ),
        Number(
            "hazardSteps",
            null,
            "Steps in the hazards' period",
            "The period for which the hazards' rates are given, and within which their events begin: 365 for a year of days.",
            new(1, 5_000_000, Whole: true),
            p => NeedsDemandLed(p) ?? (p.Hazards.Count > 0 ? null : "it needs hazards")
        ),
        Number(
            "inputShare",
            null,
            "Input share",
            "Purchases as a share of output. It gives the final demand of a network that has flows only.",
            new(0, 1, ExcludesMin: true, ExcludesMax: true),
            p => p.Network is { Flows: not null, FinalDemand: null } ? null : "it needs a network with flows and no final demand"
        ),
    ];

    private static string? NeedsImportedNetwork(Parameters p) =>
        NeedsDemandLed(p) ?? (p.Network is null ? "it needs an imported network" : null);
}
