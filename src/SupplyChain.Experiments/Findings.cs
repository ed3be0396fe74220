namespace SupplyChain.Experiments;

/// <summary>What an experiment found, for somebody who has not seen its page. Reports and comparisons are made of it.</summary>
/// <param name="Answer">Paragraphs of plain sentences. Empty ones are left out.</param>
public sealed record Findings(params IReadOnlyList<string?> Answer)
{
    /// <summary>What was asked, if that says more than the kind's description.</summary>
    public string? Question { get; init; }

    /// <summary>The headline in numbers.</summary>
    public IReadOnlyList<KeyNumber> Numbers { get; init; } = [];

    /// <summary>What a report shows in place of <see cref="Presentation.TableAsync"/>.</summary>
    public IReadOnlyList<ResultTable> Tables { get; init; } = [];

    public LossesByFirm? Losses { get; init; }
}

/// <param name="Label">With its unit. Two experiments' numbers are compared if their labels are the same.</param>
public sealed record KeyNumber(string Label, double? Value);

/// <param name="By">"firm", "sector" or "region".</param>
/// <param name="Label">What the losses count, and in which unit.</param>
public sealed record LossesByFirm(string By, string Label, IEnumerable<(string Firm, string Name, double? Loss)> Firms);
