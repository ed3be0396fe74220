using System.Globalization;

namespace SupplyChain.Model.Threats;

/// <summary>Firms that a hazard strikes together, how often, and for how long.</summary>
/// <remarks>Its draws go by its name, so that it meets the same events in every cell and in every version of its network.</remarks>
internal sealed record Exposure(string? Name, int[] Firms, double Rate, double? MedianSteps)
{
    // One standard normal draw in ten is above this.
    private const double NinthDecile = 1.2815516;

    private static readonly ConditionalWeakTable<Hazard, Tuple<object, Exposure[]>> Latest = [];

    private readonly ulong _key = (Name ?? "").Aggregate(0UL, (key, letter) => Mix(key + letter));
    private readonly double _chanceOfNone = WideMath.Exp(-Rate);

    public static Exposure[] AllOf(Hazard hazard, Parameters p)
    {
        object network = p.Network ?? (object)p.Firms;
        if (!Latest.TryGetValue(hazard, out var known) || !known.Item1.Equals(network))
            Latest.AddOrUpdate(hazard, known = new(network, [.. Find(hazard, p)]));
        return known.Item2;
    }

    /// <summary>The mean number of events in a replica.</summary>
    public static double EventsIn(Parameters p) => p.Hazards.Sum(hazard => AllOf(hazard, p).Sum(exposed => exposed.Rate));

    /// <summary>The length that about one event in ten exceeds, or 0 without hazards.</summary>
    public static double LongEventIn(Parameters p) =>
        p.Hazards.Sum(hazard => AllOf(hazard, p).Sum(exposed => exposed.Rate * exposed.MedianSteps * hazard.Spread ?? 0))
        / Math.Max(EventsIn(p), 1e-30);

    /// <summary>Those that begin within the horizon, by hazard and then by who is struck.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<HazardEvent> EventsOf(Parameters p, long seed, int replica)
    {
        List<HazardEvent> events = [];
        for (int place = 0; place < p.Hazards.Count; place++)
        {
            var hazard = p.Hazards[place];
            ulong ofReplica = new Philox(seed, replica).Bits((uint)place, 0, Purpose.Hazard).First;
            foreach (var exposed in AllOf(hazard, p))
            {
                // Knuth's way to a Poisson count. Each event has draws of its own, so a higher rate only adds some.
                ulong draws = ofReplica ^ exposed._key;
                for (double product = Uniform(ref draws); product > exposed._chanceOfNone; product *= Uniform(ref draws))
                {
                    if (exposed.Strike(hazard, p.HazardSteps, ref draws) is var shock && shock.From < p.Steps)
                        events.Add(new(place, exposed.Name, shock));
                }
            }
        }
        return events;
    }

    /// <summary>The economy with a replica's events as shocks, in place of its hazards.</summary>
    public static Parameters Realised(Parameters p, long seed, int replica) =>
        p.Hazards.Count == 0
            ? p
            : p with
            {
                Shocks = [.. p.Shocks, .. EventsOf(p, seed, replica).Select(one => one.Shock)],
                Hazards = [],
            };

    private static IEnumerable<Exposure> Find(Hazard hazard, Parameters p)
    {
        var (firms, byFirm) = (p.Network?.FirmAttributes, hazard.By == HazardBy.Firm);
        return from firm in (hazard.Firms ?? Enumerable.Range(0, p.FirmCount)).Distinct().Order()
               let name = hazard.By switch
               {
                   HazardBy.Firm => p.Network?.Labels[firm] ?? firm.ToString(CultureInfo.InvariantCulture),
                   HazardBy.Sector => firms?.Sectors?[firm],
                   HazardBy.Region => firms?.Regions?[firm],
                   _ => null,
               }
               where name is not null || hazard.By == HazardBy.All
               group firm by name into together
               let first = together.First()
               let rate = hazard.Rate ?? (byFirm ? firms?.FailureRate?[first] : null) ?? 0
               where rate > 0 || hazard.Rate is not null
               select new Exposure(
                   together.Key,
                   [.. together],
                   rate,
                   hazard.Steps ?? (byFirm ? firms?.TimeToRecover?[first] : null)
               );
    }

    // SplitMix64 (Steele, Lea and Flood, 2014): a tenth of Philox's cost, for a draw that nearly always says that nothing happens.
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    }

    private static double Uniform(ref ulong draws) => ((Mix(draws += 0x9E3779B97F4A7C15) >> 12) + 0.5) / (1L << 52);

    private Shock Strike(Hazard hazard, int period, ref ulong draws)
    {
        int from = (int)(Uniform(ref draws) * period);
        WideMath.SinCos(new OneLane<double>(Uniform(ref draws) - 0.5), out var sine, out _);
        double normal = Math.Sqrt(-2 * WideMath.Log(Uniform(ref draws))) * sine.Value,
            steps = MedianSteps!.Value * WideMath.Exp(WideMath.Log(hazard.Spread) * normal / NinthDecile);
        return hazard.Effect with
        {
            Firms = Firms,
            From = from,
            Steps = (int)Math.Clamp(Math.Round(steps, MidpointRounding.AwayFromZero), 1, 10_000_000),
        };
    }
}
