namespace SupplyChain.Model.Threats;

/// <summary>A shock or an outage, at its strength in some step.</summary>
/// <param name="shock">When it acts, and on whom.</param>
/// <param name="capacity">An outage's ceiling, which is exact where 1 − size would be rounded.</param>
internal sealed class Threat(Shock shock, double? capacity = null)
{
    private Dictionary<int, int>? _places;

    public ShockKind Kind => shock.Kind;

    public IReadOnlyList<int>? Firms => shock.Firms;

    public double Strength { get; private set; }

    /// <summary>The steps at which its onset, its full strength, its recovery and what remains begin.</summary>
    public long[] Boundaries { get; } =
    [
        shock.From,
        (long)shock.From + shock.Onset,
        (long)shock.From + shock.Onset + shock.Steps,
        (long)shock.From + shock.Onset + shock.Steps + shock.Recovery,
    ];

    /// <summary>How long it lasts, counting its onset and its recovery by half.</summary>
    public double Length => shock.Onset / 2.0 + shock.Steps + shock.Recovery / 2.0;

    // In the demand-led model an outage of size 0 leaves the spare capacity alone. Abs turns −0, which processors order differently, into 0.
    public static IEnumerable<Threat> AllOf(Parameters p) =>
        p
            .Shocks.Select(shock => new Threat(shock))
            .Concat(
                p.Outages.Select(outage => new Threat(
                    AsShock(outage),
                    outage.Capacity < 1 || p.Model != ModelKind.DemandLed ? Math.Abs(outage.Capacity) : null
                ))
            );

    public static Shock AsShock(Outage outage) =>
        new(ShockKind.Supply, outage.Steps)
        {
            Firms = outage.Firms,
            From = outage.From,
            Size = 1 - outage.Capacity,
        };

    /// <summary>How often, within the horizon, a firm's ceiling or demand is set again.</summary>
    public static double ChangesIn(Parameters p) =>
        p.Shocks.Sum(shock =>
            (shock.Firms?.Count ?? p.FirmCount) * Math.Min(2.0 + shock.Onset + shock.Recovery, p.Steps - shock.From)
        ) + p.Outages.Sum(outage => 2.0 * outage.Firms.Count);

    public bool IsRamping(int step) =>
        (step >= Boundaries[0] && step < Boundaries[1]) || (step >= Boundaries[2] && step < Boundaries[3]);

    /// <summary>Returns whether its strength has changed.</summary>
    public bool MoveTo(int step) => Strength != (Strength = shock.StrengthAt(step));

    /// <summary>Where a firm stands in <see cref="Firms"/>, or −1.</summary>
    public int PlaceOf(int firm) =>
        (
            _places ??= Firms!
                .Index()
                .DistinctBy(listed => listed.Item)
                .ToDictionary(listed => listed.Item, listed => listed.Index)
        ).GetValueOrDefault(firm, -1);

    public double EffectAt(int place) => (shock.Sizes?[place] ?? shock.Size) * shock.Scale * Strength;

    public double CeilingAt(int place) =>
        capacity ?? (EffectAt(place) is > 0 and var lost ? Math.Max(1 - lost, 0) : double.PositiveInfinity);
}
