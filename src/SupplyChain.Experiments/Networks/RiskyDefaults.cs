using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>The networks that the defaults of <c>poolBy</c> and <c>assumedNeed</c> do not suit. Requests are warned, and the form starts otherwise.</summary>
public static class RiskyDefaults
{
    private const int FewestFirmsOfATable = 4,
        InputsOfADenseTable = 10;

    // An input above this share of output is critical by either rule.
    private const double SmallShare = 0.02;

    /// <summary>Whether its firms are the sectors of several regions, so that one region's sector does stand in for another's.</summary>
    public static bool IsTableOfRegions(SupplyNetwork network) =>
        network.FirmAttributes is { Sectors: { } sectors, Regions: { } regions }
        && regions.Distinct().Count() > 1
        && sectors.Zip(regions).Distinct().Count() == network.Firms
        && 2L * network.Links.Count >= (long)network.Firms * Math.Min(sectors.Distinct().Count(), 2 * InputsOfADenseTable);

    /// <summary>Whether every firm buys a little of nearly everything, and nothing says which of it matters.</summary>
    public static bool IsDenseWithoutNeeds(SupplyNetwork network)
    {
        var unsaid = Enumerable.Range(0, network.Links.Count).Where(link => network.NeedOf(link) is null);
        return network is { Flows: { } flows, Firms: >= FewestFirmsOfATable }
            && unsaid.Count() >= network.Firms * Math.Min(InputsOfADenseTable, network.Firms / 2.0)
            && new NetworkProfile(network).Output is { } output
            && unsaid.Any(link => flows[link] < SmallShare * output[network.Links[link].Customer]);
    }

    internal static string? PooledBySector(Parameters p) =>
        p.Uses("poolBy")
        && p is { PoolBy: PoolBy.Sector, Network: { FirmAttributes.Sectors: not null } network }
        && Assumptions.PooledLinks(network, PooledInputs.Of(p)!).BySector is > 0 and var links
        && !IsTableOfRegions(network)
        && !HasSuppliersAbroad(network)
            ? $"Suppliers that share a sector stand in for each other on {Format.Count(links, "link")}. If they make different parts, losses come out far too small. Set poolBy to product, to pool only links that name the same product."
            : null;

    /// <summary>What a table's firms make in place of its imports counts as value added, and the imports did not.</summary>
    internal static string? ImportsMadeAtHome(Parameters p) =>
        p.Uses("poolBy")
        && p is { PoolBy: PoolBy.Sector, SpareCapacity: > 0, Network: { } network }
        && HasSuppliersAbroad(network)
            ? "Firms at home stand in for the suppliers abroad of their sector, as far as their spare capacity goes. Imports carry no value added and home production does, so a cut in imports can come out as a gain, which is no bound of the loss. For the lower bound set spareCapacity to 0, and for the upper set poolBy to product."
            : null;

    internal static string? AllCritical(Parameters p) =>
        p.Uses("assumedNeed") && p is { AssumedNeed: AssumedNeed.Critical, Network: { } network } && IsDenseWithoutNeeds(network)
            ? "This dense table lacks needs, so even its smallest inputs count as critical, and a minor sector can halt the whole economy. Add a table of needs, or set assumedNeed to byShare."
            : null;

    private static bool HasSuppliersAbroad(SupplyNetwork network) =>
        network.FirmAttributes.Sectors?.Where((sector, firm) => network.Labels[firm] == $"Abroad_{sector}").Any() == true;
}
