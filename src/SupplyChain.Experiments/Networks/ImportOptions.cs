namespace SupplyChain.Experiments.Networks;

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Choices for one import. All but the critical share settle what a file leaves open, and are rarely needed.</summary>
public sealed record ImportOptions
{
    /// <summary>Keeps only the links whose flow is at least this share of the customer's output.</summary>
    public double CriticalShare { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The encoding of a text file that has no byte-order mark, such as windows-1250.</summary>
    public string? Encoding { get; init; }

    /// <summary>The name of the workbook's sheet to read.</summary>
    public string? Sheet { get; init; }

    /// <summary>The header of a link list's suppliers.</summary>
    public string? SupplierColumn { get; init; }

    /// <summary>The header of a link list's customers.</summary>
    public string? CustomerColumn { get; init; }

    /// <summary>The header of a link list's flows, or "none" to read the links only.</summary>
    public string? FlowColumn { get; init; }

    /// <summary>The headers of the table's columns that add up to final demand, separated by "|".</summary>
    public string? FinalDemandColumns { get; init; }
}

/// <summary>The largest network that is imported.</summary>
public sealed record ImportLimits
{
    public int MaxFileBytes { get; init; } = 100 << 20;

    /// <summary>What the parts of a workbook may unpack to, together.</summary>
    public long MaxUnpackedBytes { get; init; } = 256 << 20;

    public int MaxFirms { get; init; } = 1_000_000;

    public int MaxLinks { get; init; } = 2_000_000;
}
