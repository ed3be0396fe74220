namespace SupplyChain.Model;

/// <summary>What a supply shock takes its share of.</summary>
public enum ShockBase
{
    /// <summary>Normal output, so a struck firm has no spare capacity.</summary>
    Output,

    /// <summary>Capacity, so a struck firm keeps its share of its spare capacity.</summary>
    Capacity,
}

/// <summary>Which of a customer's links are one input, so that their suppliers can stand in for each other.</summary>
public enum PoolBy
{
    /// <summary>Those that name the same product and, where they name none, those from the same sector.</summary>
    Sector,

    /// <summary>Only those that name the same product.</summary>
    Product,
}

/// <summary>How much a firm depends on a link whose need the network does not give.</summary>
public enum AssumedNeed
{
    /// <summary>It stops without it.</summary>
    Critical,

    /// <summary>An input is critical from 2% of the firm's output, important from 0.5%, and optional below that.</summary>
    ByShare,
}
