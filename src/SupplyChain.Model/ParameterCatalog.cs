using static SupplyChain.Model.CatalogEntries;

namespace SupplyChain.Model;

/// <summary>Every parameter's name, symbol, range and meaning. Validation, OpenAPI and forms all read them from here.</summary>
public static class ParameterCatalog
{
    // Far above any real use, and low enough that a runaway is seen before a double overflows.
    private const double Huge = 1e30;
    private const int MaxSteps = 10_000_000;

    private static readonly ValueRange Positive = new(0, Huge, ExcludesMin: true);
    private static readonly ValueRange NotNegative = new(0, Huge);
    private static readonly ValueRange Share = new(0, 1);
    private static readonly ValueRange ShareBelowOne = new(0, 1, ExcludesMax: true);

    /// <summary>The parameters that are words. They decide which of the others apply.</summary>
    public static IReadOnlyList<ChoiceParameter> Choices { get; } =
    [
        Choice(
            "model",
            "Model",
            "The paper's firms with thin inventories or with stocks that last one step, or demand-led firms with weeks of stock."
        ),
        Choice(
            "ordering",
            "Ordering",
            "Whether orders are sized with this step's productivity or with the mean.",
            NeedsInventories
        ),
        Choice("topology", "Topology", "Whether all firms have equally many customers, or a few hubs have very many.", p =>
            NeedsStocks(p) ?? NeedsRandomNetwork(p)
        ),
        Choice(
            "rationing",
            "Rationing",
            "Whether a firm that falls short cuts all orders alike, or serves other firms or households first."
        ),
        Choice(
            "precision",
            "Precision",
            "The arithmetic of a step: single has 7 digits instead of 16, and makes a sweep about twice as fast."
        ),
        .. DemandLedParameters.Choices,
    ];

    /// <summary>The parameters that are numbers.</summary>
    public static IReadOnlyList<NumberParameter> Numbers { get; } =
    [
        Number(
            "firms",
            "N",
            "Firms",
            "The number of firms, each making one good. Must exceed inputs.",
            new(2, 1_000_000, Whole: true),
            NeedsRandomNetwork
        ),
        Number(
            "inputs",
            "K",
            "Inputs",
            "The suppliers of each firm, all of which it needs.",
            new(1, 256, Whole: true),
            NeedsRandomNetwork
        ),
        Number("sigma", "σ", "Shock size", "The size of the random shocks to each firm's productivity.", new(0, 5)),
        Number(
            "kappa",
            "κ",
            "Inventory buffer",
            "How many steps' worth of each input a firm aims to hold in reserve.",
            NotNegative
        ),
        Number("psi", "ψ", "Perishing rate", "The share of stock that perishes each step.", ShareBelowOne, NeedsInventories),
        Number(
            "omega",
            "ω",
            "Learning rate",
            "How fast a firm moves its production target towards demand.",
            new(0, 1, ExcludesMin: true),
            NeedsPaperModel
        ),
        Number("productivity", "z", "Productivity", "Mean output from one unit of each input.", Positive, p =>
            p is { Model: ModelKind.DemandLed, Network.Flows: not null } ? "the network's flows fix it" : null
        ),
        Number("demand", "c", "Household demand", "What households order of each good in each step.", Positive, p =>
            p.Network?.FinalDemand is not null ? "this network has its own final demand"
            : p.Network?.Flows is not null && p.EffectiveInputShare is not null ? "inputShare gives this network's final demand"
            : null
        ),
        Number(
            "labour",
            "L₀",
            "Labour cap",
            "The most labour that a firm can use. There is no cap by default.",
            Positive,
            NeedsInventories
        ),
        Number("steps", "T", "Steps", "How many steps are simulated.", new(1, MaxSteps, Whole: true)),
        Number(
            "burnIn",
            null,
            "Burn-in",
            "Steps left out of the settled statistics; a tenth of the steps by default.",
            new(0, MaxSteps - 1, Whole: true)
        ),
        Number(
            "rampSteps",
            null,
            "Ramp",
            "Steps over which shocks grow to their full size, to soften the start.",
            new(0, 1e9, Whole: true)
        ),
        Number("persistence", "ρ", "Persistence", "How much of a shock carries over to the next step.", ShareBelowOne),
        Number("commonShare", "λ", "Common share", "The share of shock variance that all firms have in common.", Share),
        Number(
            "suppliersPerInput",
            "M",
            "Suppliers per input",
            "The candidate suppliers of each input, between which a firm can switch.",
            new(1, 16, Whole: true),
            p => NeedsPaperModel(p) ?? NeedsRegularNetwork(p)
        ),
        Number(
            "rewireRate",
            null,
            "Switching rate",
            "The chance in each step that an input moves to its largest candidate supplier.",
            Share,
            p =>
                NeedsPaperModel(p)
                ?? NeedsRegularNetwork(p)
                ?? (p.SuppliersPerInput > 1 ? null : "it needs suppliersPerInput above 1")
        ),
        Number("trim", null, "Trim", "The share by which a firm trims its buffer each step.", NotNegative, NeedsInventories),
        Number(
            "fear",
            null,
            "Fear",
            "How strongly a firm raises its buffer after missing its production target.",
            NotNegative,
            NeedsInventories
        ),
        Number(
            "kappaMax",
            "κₘₐₓ",
            "Largest buffer",
            "The largest buffer that a firm may choose. There is no limit by default.",
            NotNegative,
            p => NeedsInventories(p) ?? (p.HasAdaptiveBuffers ? null : "it needs trim or fear above 0")
        ),
        Number(
            "tailExponent",
            "α",
            "Tail exponent",
            "The power with which the share of firms with many customers falls; lower gives larger hubs.",
            new(1, 10, ExcludesMin: true),
            p => p.Topology == Topology.HeavyTailed ? null : "it needs topology heavyTailed"
        ),
        Number(
            "crashShare",
            null,
            "Crash share",
            "A replica that ends below this share of stationary output has crashed; 0.1 by default on imported networks and in the demand-led model.",
            Share
        ),
        .. DemandLedParameters.All,
    ];

    /// <summary>The parameters that are neither a word nor a number.</summary>
    public static IReadOnlyList<StructuredParameter> Structures { get; } =
    [
        StructuredParameters.Network,
        StructuredParameters.Outages,
        StructuredParameters.Shocks,
        StructuredParameters.Hazards,
        StructuredParameters.Stake,
    ];

    /// <summary>The words, then the numbers.</summary>
    public static IReadOnlyList<ParameterDefinition> All { get; } = [.. Choices, .. Numbers];

    /// <summary>The numeric parameter of that name, or null.</summary>
    public static NumberParameter? FindNumber(string name) => Numbers.FirstOrDefault(parameter => parameter.Name == name);

    /// <summary>The parameter of that name, of any kind, or null.</summary>
    public static ParameterDefinition? Find(string name) =>
        All.Concat(Structures).FirstOrDefault(parameter => parameter.Name == name);

    /// <summary>The reason why a parameter of the inventory model does not apply, or null if it does.</summary>
    internal static string? NeedsInventories(Parameters parameters) =>
        parameters.Model == ModelKind.Inventory ? null : "it belongs to the inventory model";

    internal static string? NeedsStocks(Parameters p) =>
        p.Model == ModelKind.Perishable ? "it belongs to the inventory model and the demandLed model" : null;

    internal static string? NeedsDemandLed(Parameters p) =>
        p.Model == ModelKind.DemandLed ? null : "it belongs to the demandLed model";

    private static string? NeedsPaperModel(Parameters p) =>
        p.Model == ModelKind.DemandLed ? "it belongs to the inventory and perishable models" : null;

    private static string? NeedsRandomNetwork(Parameters p) => p.Network is null ? null : "the imported network fixes the links";

    private static string? NeedsRegularNetwork(Parameters p) =>
        NeedsRandomNetwork(p) ?? (p.Topology == Topology.Regular ? null : "it needs topology regular");
}
