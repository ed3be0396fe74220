using System.Runtime.InteropServices;
using SupplyChain.Model;
using SupplyChain.Model.Networks;
using static System.FormattableString;

namespace SupplyChain.Importing.Reading;

/// <summary>Gathers firms, links and final demand in the order they are read, and makes a network fit to simulate of them.</summary>
internal sealed class NetworkBuilder(ImportLimits limits, ImportLog log)
{
    public const string NoFinalDemand =
        "The file has flows but no final demand. Give it in a table of firms, or set the parameter inputShare, the share of a firm's "
        + "output that it buys from others. Otherwise the inventory model takes the parameter demand for every good, and may crash with no shock.";

    private readonly Dictionary<string, int> _firms = [];
    private readonly List<string> _labels = [];
    private readonly List<double> _finalDemand = [];
    private readonly Dictionary<Link, int> _linkPlaces = [];
    private readonly List<Link> _links = [];
    private readonly List<double> _flows = [];
    private int _repeats;
    private string? _firstRepeat;

    public bool HasFlows { get; set; } = true;

    public ListAttributes? Attributes { get; set; }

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
        if (_labels.Count == limits.MaxFirms)
            throw NetworkImportException.OverLimit(
                $"The file has more than the limit of {limits.MaxFirms:N0} firms",
                nameof(limits.MaxFirms)
            );
        _labels.Add(label);
        _finalDemand.Add(0);
        return _firms[label] = _labels.Count - 1;
    }

    /// <summary>Refuses a long file by counting its links, which is much quicker than reading them and takes no memory.</summary>
    public void CheckRoom(int lines, IEnumerable<SheetRow> links)
    {
        if (lines > limits.MaxLinks && links.Skip(limits.MaxLinks).Any())
            throw TooManyLinks();
    }

    public void AddLink(int supplier, int customer, double flow, SheetRow row)
    {
        if (_links.Count + _repeats == limits.MaxLinks)
            throw TooManyLinks();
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

    public SupplyNetwork Build(double criticalShare)
    {
        if (_labels.Count == 0)
            throw new NetworkImportException(new ImportFault("The file has a header, but no links under it."));
        if (_repeats > 0)
            log.Warn(
                $"{Wording.Count(_repeats, "repeated link")} {(HasFlows ? "added up" : "counted once")}; "
                    + $"the first is {_firstRepeat}."
            );
        WarnOfLookalikes();

        if (HasFlows)
            return BuildWithFlows(criticalShare);
        return criticalShare == 0
            ? new SupplyNetwork(_labels, _links)
            : throw new NetworkImportException(
                new ImportFault("criticalShare compares flows, and this file has no column of flows.")
                {
                    Option = "criticalShare",
                }
            );
    }

    private NetworkImportException TooManyLinks() =>
        NetworkImportException.OverLimit(
            $"The file has more than the limit of {limits.MaxLinks:N0} links",
            nameof(limits.MaxLinks)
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
            log.Warn(
                "Names that differ only in case or spacing were kept as separate firms: "
                    + $"{Wording.Count(alike.Count, "pair")}, such as {example}."
            );
        }
    }

    private SupplyNetwork BuildWithFlows(double criticalShare)
    {
        var demand = CollectionsMarshal.AsSpan(_finalDemand);
        if (LabelsWhere(firm => _finalDemand[firm] < 0) is [_, ..] negative)
            log.Warn($"Negative final demand was set to 0 for {Wording.List(negative)}.");
        foreach (ref double amount in demand)
            amount = Math.Max(amount, 0);

        if (!_finalDemand.Exists(amount => amount > 0))
        {
            if (_links.Count == 0)
                throw new NetworkImportException(new ImportFault("Every amount in the file is 0, so no firm has any output."));
            if (criticalShare == 0)
            {
                log.Warn(NoFinalDemand);
                return new SupplyNetwork(_labels, _links, _flows);
            }
            // Which links are critical depends on output, so final demand cannot be left to each experiment.
            demand.Fill(Parameters.Inventory.Demand);
            log.Warn(Invariant($"The file has no final demand, so it is fixed at {Parameters.Inventory.Demand} for every good."));
        }

        double[] output = [.. demand];
        for (int link = 0; link < _links.Count; link++)
            output[_links[link].Supplier] += _flows[link];
        if (LabelsWhere(firm => output[firm] == 0) is [_, ..] idle)
            log.Warn(
                $"{Wording.Count(idle.Count, "firm")} with no output dropped: {Wording.List(idle)}. "
                    + "Sales to them count as final demand."
            );
        return KeepCritical(output, criticalShare);
    }

    // A dropped flow becomes its supplier's final demand, so every firm's output stays as the file gives it.
    private SupplyNetwork KeepCritical(double[] output, double criticalShare)
    {
        int[] kept = [.. Enumerable.Range(0, output.Length).Where(firm => output[firm] > 0)];
        int[] renumbered = new int[output.Length];
        for (int place = 0; place < kept.Length; place++)
            renumbered[kept[place]] = place;

        var (links, flows) = (new List<Link>(_links.Count), new List<double>(_links.Count));
        foreach (var ((supplier, customer), flow) in _links.Zip(_flows))
        {
            if (output[customer] > 0 && flow >= criticalShare * output[customer])
            {
                links.Add(new Link(renumbered[supplier], renumbered[customer]));
                flows.Add(flow);
            }
            else
            {
                _finalDemand[supplier] += flow;
            }
        }
        if (criticalShare > 0)
        {
            log.Note(
                Invariant($"{links.Count:N0} of {_links.Count:N0} links carry at least {criticalShare} ")
                    + "of their customer's output; the rest count as final demand."
            );
        }
        return new SupplyNetwork(kept.Select(firm => _labels[firm]), links, flows, kept.Select(firm => _finalDemand[firm]));
    }

    private List<string> LabelsWhere(Func<int, bool> test) => [.. _labels.Where((_, firm) => test(firm))];
}
