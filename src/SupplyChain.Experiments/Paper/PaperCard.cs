namespace SupplyChain.Experiments.Paper;

/// <summary>A result of the paper, and how to measure it.</summary>
/// <param name="Source">Where the paper has it.</param>
/// <param name="Topic">Under which the page's opening sums it up. Null if the paper does not claim what it tests.</param>
public sealed record PaperCard(string Id, string Source, string Title, string? Topic)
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

    /// <summary>What the paper says, in a sentence or two.</summary>
    public required string Claim { get; init; }

    /// <summary>The experiments that it is measured from, by their names in <see cref="Preset"/>.</summary>
    public IReadOnlyList<string> Presets { get; init; } = [Id];

    /// <summary>It is measured under each, and the paper is judged by the first. Null takes the presets as they are.</summary>
    public IReadOnlyList<Reading?> Readings { get; init; } = [null];

    /// <summary>The query that opens an experiment's page at the part that the card is about.</summary>
    public string View { get; init; } = "";

    /// <summary>Is given the presets' results under one reading, in their order.</summary>
    internal Func<Evidence[], IEnumerable<Finding>> Measure { get; init; } = _ => [];

    /// <summary>Its figures, laid out as the paper's are, from the same results.</summary>
    internal Func<Evidence[], IEnumerable<Figure?>> Figures { get; init; } = _ => [];

    /// <summary>Figures that show all readings at once, from presets that have them on an axis.</summary>
    internal Func<Evidence[], IEnumerable<Figure>> SharedFigures { get; init; } = _ => [];

    /// <param name="results">Those of its presets under that reading.</param>
    public (Finding[] Findings, Figure[] Figures) Under(Reading? reading, Evidence[] results)
    {
        Evidence[] own = [.. results.Select(result => result.Under(reading))];
        var figures = Figures(own).OfType<Figure>().Select(figure => figure with { HeldAt = reading?.Name ?? figure.HeldAt });
        return ([.. Measure(own)], [.. figures, .. reading == Readings[0] ? SharedFigures(results) : []]);
    }
}
