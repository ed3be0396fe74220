namespace SupplyChain.Model.Networks;

/// <summary>How much a firm depends on an input. The numbers are stored, and never change.</summary>
public enum Need : byte
{
    /// <summary>Without it the firm stops.</summary>
    Critical = 0,

    /// <summary>Without it the firm makes half its normal output.</summary>
    Important = 1,

    /// <summary>The firm does without.</summary>
    Optional = 2,
}

/// <summary>What a network says of its links. A column is null, or has an entry for each link.</summary>
public sealed record LinkAttributes
{
    /// <summary>The longest lead time, in steps.</summary>
    public const int MostLeadTime = 365;

    /// <summary>No attributes.</summary>
    public static LinkAttributes None { get; } = new();

    /// <summary>What each link carries. A customer's links with the same product are one input, with one stock.</summary>
    public IReadOnlyList<string?>? Products { get; init; }

    /// <summary>The steps of normal use that the customer aims to hold.</summary>
    public IReadOnlyList<double?>? Stock { get; init; }

    /// <summary>How much the customer depends on each link. An input has the strictest need of its links.</summary>
    public IReadOnlyList<Need>? Needs { get; init; }

    /// <summary>Whether a critical need was given, or only fills the gap. By default it was given if there are <see cref="Needs"/>.</summary>
    public IReadOnlyList<bool?>? NeedIsGiven { get; init; }

    /// <summary>The whole steps that goods spend in transit.</summary>
    public IReadOnlyList<int>? LeadTimes { get; init; }

    /// <summary>The share of each link's flow, from 0 to 1, that an outside source can take over.</summary>
    public IReadOnlyList<double?>? Backup { get; init; }

    /// <summary>The most steps of stock that a plan may give each link.</summary>
    public IReadOnlyList<double?>? MaxStock { get; init; }

    /// <summary>The most backup, from 0 to 1, that a plan may give each link.</summary>
    public IReadOnlyList<double?>? MaxBackup { get; init; }
}
