using System.Text.Json;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Kinds.Sweeps;

namespace SupplyChain.Experiments.Paper;

/// <summary>A result of the paper, and how to measure it.</summary>
/// <param name="Source">Where the paper has it.</param>
/// <param name="Claim">What the paper says, in a sentence or two.</param>
/// <param name="Presets">The experiments that it is measured from, by their names in <see cref="Preset"/>.</param>
/// <param name="Measure">Is given the results of those experiments, in the same order.</param>
public sealed record PaperCard(
    string Id,
    string Source,
    string Title,
    string Claim,
    IReadOnlyList<string> Presets,
    Func<Evidence[], IEnumerable<Finding>> Measure
)
{
    public static IReadOnlyList<PaperCard> All { get; } =
    [
        .. InventoryCards.All,
        .. PerishableCards.All,
        .. ScalingCards.All,
        .. LargeEconomyCards.All,
        .. ComparativeCards.All,
        .. ResilienceCards.All,
    ];

    /// <summary>The query that opens an experiment's page at the part that the card is about.</summary>
    public string View { get; init; } = "";

    /// <summary>Its figures, laid out as the paper's are, from the same results as <see cref="Measure"/>.</summary>
    public Func<Evidence[], IEnumerable<Figure?>> Figures { get; init; } = _ => [];

    /// <summary>One of <see cref="Topics"/>, under which the page's opening sums it up; else its title stands there.</summary>
    public string? Topic { get; init; }

    /// <summary>False if it tests something that the paper does not claim, and so can neither agree nor disagree with it.</summary>
    public bool IsPapersClaim { get; init; } = true;
}

/// <summary>All that a finished experiment has stored.</summary>
public sealed record Evidence(ExperimentPlan Plan, IReadOnlyList<Row> Rows, JsonObject Analysis)
{
    /// <summary>The rows with that value on an axis.</summary>
    internal IEnumerable<Row> RowsAt(string axis, double value) => Rows.Where(row => row.Number(axis) == value);

    internal CellTable Cells() => CellTable.Of(Plan, Rows);

    internal IReadOnlyList<double> Axis(string name) => Plan.Request.Grid.Find(name)!.Values;

    /// <summary>The critical σ of a sweep or a boundary search, at one value of its other axis if it has one.</summary>
    internal Measurement? CriticalSigma(string? axis = null, double value = 0)
    {
        var row = axis is null ? null : RowsAt(axis, value).FirstOrDefault();
        var entry = Entry(Analysis["boundary"], axis, value);
        double? Read(string name) => row?.Number(name) ?? (double?)entry?[name];
        return Read("criticalSigma") is { } sigma ? new(sigma, Read("criticalSigmaLow"), Read("criticalSigmaHigh")) : null;
    }

    internal VolatilityLine? Volatility(string? axis = null, double value = 0) =>
        Entry(Analysis["volatility"]?["lines"], axis, value).Deserialize<VolatilityLine>(Json.Options);

    private static JsonNode? Entry(JsonNode? list, string? axis, double value) =>
        (list as JsonArray)?.FirstOrDefault(entry => axis is null || (double?)entry![axis] == value);
}
