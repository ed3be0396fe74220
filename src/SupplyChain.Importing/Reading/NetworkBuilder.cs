using SupplyChain.Model.Networks;
using static System.FormattableString;

namespace SupplyChain.Importing.Reading;

/// <summary>Gathers a list's firms, links and final demand in the order they are read.</summary>
internal sealed class NetworkBuilder(ImportState state, bool hasFlows)
{
    private readonly Dictionary<string, int> _firms = [];
    private readonly List<string> _labels = [];
    private readonly List<double> _finalDemand = [];
    private readonly Dictionary<Link, int> _linkPlaces = [];
    private readonly List<Link> _links = [];
    private readonly List<double> _flows = [];
    private int _repeats;
    private string? _firstRepeat;

    /// <summary>Every amount added so far. A customer of null is the households.</summary>
    public IEnumerable<(string Supplier, string? Customer, double Flow)> Sales =>
        _links
            .Select((link, place) => (_labels[link.Supplier], (string?)_labels[link.Customer], Flow: _flows[place]))
            .Concat(_labels.Select((label, firm) => (label, (string?)null, Flow: _finalDemand[firm])))
            .Where(sale => sale.Flow != 0);

    public bool Knows(string label) => _firms.ContainsKey(label);

    /// <summary>The number of the firm, which is added if it is new.</summary>
    public int Firm(string label)
    {
        if (_firms.TryGetValue(label, out int firm))
            return firm;
        if (_labels.Count == state.Limits.MaxFirms)
            throw TooManyFirms(state.Limits);
        _labels.Add(label);
        _finalDemand.Add(0);
        return _firms[label] = _labels.Count - 1;
    }

    /// <summary>Refuses a long file by counting its links, which is much quicker than reading them and takes no memory.</summary>
    public void CheckRoom(int lines, IEnumerable<SheetRow> links)
    {
        if (lines > state.Limits.MaxLinks && links.Skip(state.Limits.MaxLinks).Any())
            throw TooManyLinks(state.Limits);
    }

    public void AddLink(int supplier, int customer, double flow, SheetRow row)
    {
        if (_links.Count + _repeats == state.Limits.MaxLinks)
            throw TooManyLinks(state.Limits);
        var link = new Link(supplier, customer);
        if (_linkPlaces.TryAdd(link, _links.Count))
        {
            _links.Add(link);
            _flows.Add(flow);
            return;
        }
        _flows[_linkPlaces[link]] += flow;
        CountRepeat(supplier, _labels[customer], row);
    }

    public void AddFinalDemand(int firm, double amount, SheetRow row)
    {
        if (_finalDemand[firm] != 0 && amount != 0)
            CountRepeat(firm, "households", row);
        _finalDemand[firm] += amount;
    }

    public SupplyNetwork Build()
    {
        if (_labels.Count == 0)
            throw new NetworkImportException(new ImportFault("The file has a header, but no links under it."));
        if (_repeats > 0)
            state.Log.Warn(
                $"{Wording.Count(_repeats, "repeated link")} {(hasFlows ? "added up" : "counted once")}; the first is {_firstRepeat}."
            );
        WarnOfLookalikes();
        if (!hasFlows)
            return state.Options.CriticalShare == 0
                ? new(_labels, _links)
                : throw Ranges.Refusal("criticalShare", "criticalShare compares flows, and this file has no column of flows.");

        if (_labels.Where((_, firm) => _finalDemand[firm] < 0).ToList() is [_, ..] negative)
            state.Log.Warn($"Negative final demand was set to 0 for {Wording.List(negative)}.");
        double[] sales = new double[_labels.Count];
        for (int link = 0; link < _links.Count; link++)
            sales[_links[link].Supplier] += _flows[link];
        return new FlowNetwork(_labels, [.. _finalDemand.Select(amount => Math.Max(amount, 0))], sales, state).Build(
            _links.Zip(_flows),
            _links.Count
        );
    }

    public static NetworkImportException TooManyFirms(ImportLimits limits) =>
        NetworkImportException.OverLimit(
            $"The file has more than the limit of {limits.MaxFirms:N0} firms",
            nameof(limits.MaxFirms)
        );

    public static NetworkImportException TooManyLinks(ImportLimits limits, string advice = "") =>
        NetworkImportException.OverLimit(
            $"The file has more than the limit of {limits.MaxLinks:N0} links",
            nameof(limits.MaxLinks),
            advice
        );

    private void CountRepeat(int supplier, string customer, SheetRow row)
    {
        _repeats++;
        _firstRepeat ??= Invariant($"{Wording.Quote(_labels[supplier])} to {Wording.Quote(customer)} in row {row.Number}");
    }

    private void WarnOfLookalikes()
    {
        var seen = new Dictionary<string, string>(_labels.Count);
        var alike = _labels.Where(label => !seen.TryAdd(Labels.Key(label), label)).ToList();
        if (alike is [var first, ..])
        {
            string example = $"{Wording.Quote(seen[Labels.Key(first)])} and {Wording.Quote(first)}";
            state.Log.Warn(
                "Names that differ only in case or spacing were kept as separate firms: "
                    + $"{Wording.Count(alike.Count, "pair")}, such as {example}."
            );
        }
    }
}
