namespace SupplyChain.Importing.Reading;

/// <summary>Gathers a list's firms, links and final demand in the order they are read.</summary>
internal sealed class NetworkBuilder(ImportState state, bool hasFlows)
{
    private readonly Dictionary<string, int> _firms = [];
    private readonly Dictionary<(Link, string? Product), int> _linkPlaces = [];
    private int _repeats;
    private string? _firstRepeat;

    public List<string> Names { get; } = [];

    public List<double> FinalDemand { get; } = [];

    public List<Link> Links { get; } = [];

    public List<double> Flows { get; } = [];

    public bool HasFlows => hasFlows;

    /// <summary>Every amount added so far. A customer of null is the households.</summary>
    public IEnumerable<(string Supplier, string? Customer, double Flow)> Sales =>
        Links
            .Select((link, place) => (Names[link.Supplier], (string?)Names[link.Customer], Flow: Flows[place]))
            .Concat(Names.Select((label, firm) => (label, (string?)null, Flow: FinalDemand[firm])))
            .Where(sale => sale.Flow != 0);

    /// <summary>Each firm's sales to others.</summary>
    public static double[] Sum(int firms, IReadOnlyList<Link> links, IReadOnlyList<double> flows)
    {
        double[] sales = new double[firms];
        for (int link = 0; link < links.Count; link++)
            sales[links[link].Supplier] += flows[link];
        return sales;
    }

    public bool Knows(string label) => _firms.ContainsKey(label);

    /// <summary>The number of the firm, which is added if it is new.</summary>
    public int Firm(string label)
    {
        if (_firms.TryGetValue(label, out int firm))
            return firm;
        if (Names.Count == state.Limits.MaxFirms)
            throw TooManyFirms(state.Limits);
        Names.Add(label);
        FinalDemand.Add(0);
        return _firms[label] = Names.Count - 1;
    }

    /// <summary>Refuses a long file by counting its links, which is much quicker than reading them and takes no memory.</summary>
    public void CheckRoom(int lines, IEnumerable<SheetRow> links)
    {
        if (lines > state.Limits.MaxLinks && links.Skip(state.Limits.MaxLinks).Any())
            throw TooManyLinks(state.Limits);
    }

    /// <summary>The number of the link. Two products between one pair of firms are two links.</summary>
    public int AddLink(Link link, string? product, double flow, SheetRow row)
    {
        if (Links.Count + _repeats == state.Limits.MaxLinks)
            throw TooManyLinks(state.Limits);
        if (_linkPlaces.TryAdd((link, product), Links.Count))
        {
            Links.Add(link);
            Flows.Add(0);
        }
        else
            CountRepeat(link.Supplier, Names[link.Customer], row);
        int place = _linkPlaces[(link, product)];
        Flows[place] += flow;
        return place;
    }

    public void AddFinalDemand(int firm, double amount, SheetRow row)
    {
        if (FinalDemand[firm] != 0 && amount != 0)
            CountRepeat(firm, "households", row);
        FinalDemand[firm] += amount;
    }

    public SupplyNetwork Build()
    {
        if (Names.Count == 0)
            throw new NetworkImportException("The file has a header, but no links under it.");
        if (_repeats > 0)
            state.Log.Warn(
                $"{Count(_repeats, "repeated link")} {(hasFlows ? "added up" : "counted once")}; the first is {_firstRepeat}."
            );
        WarnOfLookalikes();
        if (!hasFlows)
            return state.Options.CriticalShare == 0
                ? new(Names, Links)
                : throw Refusal("criticalShare", "criticalShare compares flows, and this file has no column of flows.");

        state.Log.WarnOf(Names.Where((_, firm) => FinalDemand[firm] < 0), list =>
            $"Negative final demand was set to 0 for {list}."
        );
        double[] demand = [.. FinalDemand.Select(amount => Math.Max(amount, 0))];
        return new FlowNetwork(Names, demand, Sum(Names.Count, Links, Flows), state).Build(Links.Zip(Flows), Links.Count);
    }

    /// <summary>The numbers that the built network's firms have here, since those without output have been dropped.</summary>
    public int[] FirmsOf(SupplyNetwork built) => [.. built.Labels.Select(Firm)];

    /// <summary>The same for its links, which keep their order.</summary>
    public int[] LinksOf(SupplyNetwork built)
    {
        var (firms, places, place) = (FirmsOf(built), new int[built.Links.Count], 0);
        foreach (var (link, (supplier, customer)) in built.Links.Index())
        {
            while (Links[place] != new Link(firms[supplier], firms[customer]) || (hasFlows && Flows[place] != built.Flows![link]))
                place++;
            places[link] = place++;
        }
        return places;
    }

    public static NetworkImportException TooManyFirms(ImportLimits limits) =>
        TooMany(limits.MaxFirms, "firm", nameof(limits.MaxFirms), "");

    public static NetworkImportException TooManyLinks(ImportLimits limits, string advice = "") =>
        TooMany(limits.MaxLinks, "link", nameof(limits.MaxLinks), advice);

    private static NetworkImportException TooMany(int most, string noun, string setting, string advice) =>
        NetworkImportException.OverLimit($"The file has more than the limit of {Whole(most)} {noun}s", setting, advice);

    private void CountRepeat(int supplier, string customer, SheetRow row)
    {
        _repeats++;
        _firstRepeat ??= $"{Quote(Names[supplier])} to {Quote(customer)} in row {row.Number}";
    }

    private void WarnOfLookalikes()
    {
        var seen = new Dictionary<string, string>(Names.Count);
        var alike = Names.Where(label => !seen.TryAdd(Labels.Key(label), label)).ToList();
        if (alike is [var first, ..])
            state.Log.Warn(
                $"Names that differ only in case or spacing were kept as separate firms: {Count(alike.Count, "pair")}, such as {Quote(seen[Labels.Key(first)])} and {Quote(first)}."
            );
    }
}
