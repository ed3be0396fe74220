using System.Globalization;
using SupplyChain.Model.Threats;
using static System.FormattableString;

namespace SupplyChain.Model;

/// <summary>The entries of <see cref="ParameterCatalog.Structures"/>. Stored replicas are found by their identities, so those never change.</summary>
internal static class StructuredParameters
{
    public static StructuredParameter Network { get; } =
        new("network", "Network", "An imported network, in place of a random one for each replica.", p =>
            p.Network is null ? [] : [$"network={p.Network.Fingerprint}"]
        )
        {
            WhyUnused = ParameterCatalog.NeedsStocks,
        };

    public static StructuredParameter Outages { get; } =
        new("outages", "Outages", "Spells in which some firms can produce only a share of their stationary output.", p =>
            p.Outages.Select(outage =>
                Invariant($"outage={Join(outage.Firms.Distinct().Order())}/{outage.From}/{outage.Steps}/{outage.Capacity:R}")
            )
        )
        {
            WhyUnused = ParameterCatalog.NeedsStocks,
            Faults = p => p.Outages.SelectMany(outage => FaultsOf(outage, p)),
        };

    public static StructuredParameter Shocks { get; } =
        new("shocks", "Shocks", "Losses of capacity and changes in final demand, which set in, last and fade.", p =>
            p.Shocks.Select(IdentityOf)
        )
        {
            WhyUnused = ParameterCatalog.NeedsDemandLed,
            Faults = p =>
                p.Shocks.SelectMany((shock, index) => FaultsOf(shock, p).Select(fault => Invariant($"shocks[{index}]{fault}"))),
        };

    public static StructuredParameter Hazards { get; } =
        new("hazards", "Hazards", "Shocks that come by chance, such as the failure of a plant or a disaster in a region.", p =>
            p.Hazards.Select(hazard =>
                Invariant(
                    $"hazard={(hazard.Firms is null ? "all" : Join(hazard.Firms.Distinct().Order()))}/{hazard.By}/{hazard.Rate:R}/{hazard.Steps:R}/{hazard.Spread:R}/{IdentityOf(hazard.Effect)}"
                )
            )
        )
        {
            WhyUnused = ParameterCatalog.NeedsDemandLed,
            Faults = p =>
                p.Hazards.SelectMany(
                    (hazard, index) => FaultsOf(hazard, p).Take(1).Select(fault => Invariant($"hazards[{index}]{fault}"))
                ),
        };

    public static StructuredParameter Stake { get; } =
        new("stake", "Stake", "Whose lost sales count, and in what: value added, sales, margin or jobs.", p =>
            p.Stake is { } stake
                ? [$"stake={stake.Of}/{(stake.Firms is null ? "all" : Join(stake.Firms.Distinct().Order()))}"]
                : []
        )
        {
            WhyUnused = ParameterCatalog.NeedsDemandLed,
            Faults = p => FaultOf(p.Stake, p) is { } fault ? [fault] : [],
        };

    private static string? FaultOf(Stake? stake, Parameters p) =>
        stake is null ? null
        : stake.Members(p).Any(firm => firm < 0 || firm >= p.FirmCount)
            ? Invariant($"stake.firms must name firms from 0 to {p.FirmCount - 1}.")
        : !stake.IsEmptyIn(p) ? null
        : "stake counts nothing: "
            + stake.Of switch
            {
                StakeKind.Margin =>
                    "none of its firms has a margin. Add a table of firms with a column \"margin\" to an imported network.",
                StakeKind.Jobs =>
                    "none of its firms has jobs. Add a table of firms with a column \"jobs\" to an imported network.",
                StakeKind.Sales => "none of its firms sells anything.",
                _ => "none of its firms has any value added, which is its output less its purchases unless the network gives it.",
            };

    private static string IdentityOf(Shock shock)
    {
        string sizes = shock.Firms is null
            ? Invariant($"all:{shock.Size:R}")
            : Join(
                shock
                    .Firms.Index()
                    .OrderBy(firm => firm.Item)
                    .Select(firm => Invariant($"{firm.Item}:{shock.Sizes?.ElementAtOrDefault(firm.Index) ?? shock.Size:R}"))
            );
        return Invariant(
            $"shock={shock.Kind}/{sizes}/{shock.Scale:R}/{shock.From}/{shock.Onset}/{shock.Steps}/{shock.Recovery}/{shock.Curve}/{shock.Remains:R}"
        );
    }

    private static IEnumerable<string> FaultsOf(Outage outage, Parameters p)
    {
        if (outage.From < 0 || outage.From >= p.Steps || outage.Steps < 1 || outage.Capacity is not (>= 0 and <= 1))
            yield return Invariant(
                $"outages must start at a step from 0 to {p.Steps - 1}, last a step or more, and have a capacity from 0 to 1."
            );
        if (outage.Firms.Any(firm => firm < 0 || firm >= p.FirmCount))
            yield return Invariant($"outages must name firms from 0 to {p.FirmCount - 1}.");
    }

    private static IEnumerable<string> FaultsOf(Shock shock, Parameters p)
    {
        if (shock.From < 0 || shock.From >= p.Steps)
            yield return Invariant($".from must be a step from 0 to {p.Steps - 1}, but is {shock.From}.");
        if (shock.Onset < 0 || shock.Steps < 0 || shock.Recovery < 0)
            yield return " must have an onset, steps and a recovery of 0 or more.";
        else if (shock is { Onset: 0, Steps: 0, Recovery: 0, Remains: 0 })
            yield return " never acts: give it steps, an onset, a recovery or something that remains.";
        if (shock.Remains is not (>= 0 and <= 1) || shock.Scale is not (>= 0 and <= ShockSizes.MostScale))
            yield return Invariant($" must have remains from 0 to 1, and a scale from 0 to {ShockSizes.MostScale}.");
        if (
            shock.Firms is { } firms
            && (firms.Any(firm => firm < 0 || firm >= p.FirmCount) || firms.Distinct().Count() < firms.Count)
        )
            yield return Invariant($".firms must name firms from 0 to {p.FirmCount - 1}, none of them twice.");
        if (shock.Sizes is not null && shock.Sizes.Count != shock.Firms?.Count)
            yield return " must have one size for each of its firms.";
        if (!(shock.Sizes ?? [shock.Size]).All(ShockSizes.Of(shock.Kind).Contains))
            yield return $".size must be {ShockSizes.Of(shock.Kind)}.";
    }

    private static IEnumerable<string> FaultsOf(Hazard hazard, Parameters p)
    {
        const int MostEvents = 100_000;
        foreach (string fault in FaultsOf(hazard.Effect with { Firms = hazard.Firms }, p))
            yield return fault;
        if (
            !ShockSizes.Rate.Contains(hazard.Rate ?? 0)
            || !ShockSizes.Spread.Contains(hazard.Spread)
            || hazard.Steps is not (null or > 0)
        )
            yield return $" must have a rate that is {ShockSizes.Rate}, steps above 0, and a spread that is {ShockSizes.Spread}.";

        var exposed = Exposure.AllOf(hazard, p);
        string by = hazard.By.ToString().ToLowerInvariant();
        if (exposed.Length == 0)
            yield return " can strike nobody: "
                + (
                    hazard.Rate is not null ? $"the network gives none of its firms a {by}."
                    : hazard.By == HazardBy.Firm
                        ? "give it a rate, or add a table of firms with a column \"failureRate\" to an imported network."
                    : "give it a rate."
                );
        if (Array.Find(exposed, one => one.MedianSteps is null) is { } endless)
            yield return hazard.By == HazardBy.Firm
                ? $".steps is needed, since the network gives {endless.Name} no timeToRecover."
                : ".steps is needed.";
        if (exposed.Any(one => !ShockSizes.Rate.Contains(one.Rate)) || exposed.Sum(one => one.Rate) > MostEvents)
            yield return Invariant(
                $" has too many events: at most {ShockSizes.Rate.Max} for each {by}, and {MostEvents:#,0} in all, may be expected in a period."
            );
    }

    private static string Join<T>(IEnumerable<T> values) =>
        string.Join(',', values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)));
}

internal static class ShockSizes
{
    public const double MostScale = 1000;

    public static readonly ValueRange Rate = new(0, 500),
        Spread = new(1, 100);

    private static readonly ValueRange Supply = new(0, 1),
        Demand = new(-1, 1000);

    public static ValueRange Of(ShockKind kind) => kind == ShockKind.Supply ? Supply : Demand;
}
