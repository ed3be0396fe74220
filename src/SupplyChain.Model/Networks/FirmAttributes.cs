namespace SupplyChain.Model.Networks;

/// <summary>What a network says of its firms. A column is null, or has an entry for each firm, which may itself be null.</summary>
public sealed record FirmAttributes
{
    /// <summary>No attributes.</summary>
    public static FirmAttributes None { get; } = new();

    /// <summary>What to call each firm, where its label is a code.</summary>
    public IReadOnlyList<string?>? Names { get; init; }

    /// <summary>Each firm's sector. A customer's links from one sector are one input, unless they name their products.</summary>
    public IReadOnlyList<string?>? Sectors { get; init; }

    /// <summary>Each firm's region.</summary>
    public IReadOnlyList<string?>? Regions { get; init; }

    /// <summary>The steps of normal use that each firm aims to hold of its inputs.</summary>
    public IReadOnlyList<double?>? Stock { get; init; }

    /// <summary>How far above normal each firm can produce.</summary>
    public IReadOnlyList<double?>? SpareCapacity { get; init; }

    /// <summary>The final demand of those firms for which it is known, in a network with flows but no final demand of its own.</summary>
    public IReadOnlyList<double?>? FinalDemand { get; init; }

    /// <summary>The steps of normal output that each firm holds as finished goods.</summary>
    public IReadOnlyList<double?>? OutputStock { get; init; }

    /// <summary>How many steps households wait for each firm's product, on average.</summary>
    public IReadOnlyList<double?>? PatienceSteps { get; init; }

    /// <summary>Each firm's value added, in the unit of the flows.</summary>
    public IReadOnlyList<double?>? ValueAdded { get; init; }

    /// <summary>The share of its sales, from 0 to 1, that each firm loses with a lost sale.</summary>
    public IReadOnlyList<double?>? Margin { get; init; }

    /// <summary>How many people each firm employs.</summary>
    public IReadOnlyList<double?>? Jobs { get; init; }

    /// <summary>How often each firm fails in a period, on average.</summary>
    public IReadOnlyList<double?>? FailureRate { get; init; }

    /// <summary>The steps that each firm takes to recover from a failure.</summary>
    public IReadOnlyList<double?>? TimeToRecover { get; init; }

    /// <summary>Whether each firm's product can be stocked.</summary>
    public IReadOnlyList<bool?>? Storable { get; init; }
}
