namespace SupplyChain.Model;

/// <summary>Who is struck together by one event of a hazard.</summary>
public enum HazardBy
{
    /// <summary>Each firm on its own.</summary>
    Firm,

    /// <summary>Each sector on its own.</summary>
    Sector,

    /// <summary>Each region on its own.</summary>
    Region,

    /// <summary>All exposed firms at once.</summary>
    All,
}

/// <summary>A shock of the demand-led model that comes by chance, at any step of <see cref="Parameters.HazardSteps"/>.</summary>
public sealed record Hazard
{
    /// <summary>What people call it. It has no bearing on results.</summary>
    public string? Name { get; init; }

    /// <summary>The exposed firms, by number from 0, or null for all.</summary>
    public IReadOnlyList<int>? Firms { get; init; }

    /// <summary>Who is struck together.</summary>
    public HazardBy By { get; init; }

    /// <summary>The mean number of events for each of those. By firm, null takes each firm's failure rate.</summary>
    public double? Rate { get; init; }

    /// <summary>The median length of an event. By firm, null takes each firm's time to recover.</summary>
    public double? Steps { get; init; }

    /// <summary>One event in ten lasts more than this many times the median.</summary>
    public double Spread { get; init; } = 1;

    /// <summary>What an event does. It takes its kind, size, onset, recovery and curve from this.</summary>
    public Shock Effect { get; init; } = new(ShockKind.Supply, 1) { Size = 1 };
}

/// <summary>One event of a replica.</summary>
/// <param name="Hazard">Its hazard's place in the list.</param>
/// <param name="Struck">The firm's label, the sector or the region; null if all are struck at once.</param>
/// <param name="Shock">What happens.</param>
public sealed record HazardEvent(int Hazard, string? Struck, Shock Shock);
