using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Graphs;

/// <summary>A network as the engine reads it: each firm's inputs in a row, and the firms in an order of the engine's own.</summary>
/// <remarks>
/// Irregular networks are sorted by degree, which makes the loop over inputs predictable and wastes little on padding.
/// Everything in the engine, draws included, goes by a firm's position in that order.
/// </remarks>
internal sealed class Graph(int[] firstInput, int[] suppliers, int candidates = 1)
{
    // Lazy, or callers that come at once would each build their own.
    private static readonly ConditionalWeakTable<SupplyNetwork, Lazy<Graph>> Imported = [];

    private Wiring? _plain,
        _sliced;
    private int[]? _buyers;
    private Leontief? _leontief;

    public int Firms => FirstInput.Length - 1;

    /// <summary>Firm i has the inputs from FirstInput[i] up to FirstInput[i + 1].</summary>
    public int[] FirstInput { get; } = firstInput;

    public int Inputs => FirstInput[^1];

    /// <summary>The same for an input's links, where inputs are pooled; null where each has <see cref="Candidates"/> links.</summary>
    public int[]? FirstLink { get; private init; }

    /// <summary>Each link's supplier.</summary>
    public int[] Suppliers { get; } = suppliers;

    public int Candidates { get; } = candidates;

    /// <summary>Each link's stationary flow, or null.</summary>
    public double[]? Flows { get; private init; }

    /// <summary>Each link's lead time, or null.</summary>
    public int[]? LeadTimes { get; private init; }

    /// <summary>How many links have each lead time, up to the longest.</summary>
    public int[] LinksByLeadTime { get; private init; } = [];

    /// <summary>The sum of the lead times.</summary>
    public long Shipments { get; private init; }

    /// <summary>The links arranged for vectors of cells.</summary>
    public Wiring Plain => _plain ??= new(this);

    public bool IsReordered => Positions is not null;

    public Leontief Leontief => _leontief ??= new(this);

    /// <summary>The position of the firm that has each input.</summary>
    public int[] Buyers =>
        _buyers ??= [.. Enumerable.Range(0, Firms).SelectMany(firm => Enumerable.Repeat(firm, InputsOf(firm)))];

    private int[]? Positions { get; init; }

    private int[]? Order { get; init; }

    public static Graph Of(SupplyNetwork network) =>
        Imported.GetValue(network, static network => new(() => Sorted(network.Firms, [.. network.Links], network.Flows))).Value;

    public static Graph Sorted(int firms, Link[] links, IReadOnlyList<double>? flows = null)
    {
        int[] inputs = new int[firms],
            customers = new int[firms];
        foreach (var link in links)
        {
            inputs[link.Customer]++;
            customers[link.Supplier]++;
        }

        int[] order = [.. Enumerable.Range(0, firms).OrderBy(firm => (long)inputs[firm] << 32 | (uint)customers[firm])];
        int[] positions = new int[firms],
            firstInput = new int[firms + 1];
        for (int position = 0; position < firms; position++)
        {
            positions[order[position]] = position;
            firstInput[position + 1] = firstInput[position] + inputs[order[position]];
        }

        int[] suppliers = new int[links.Length],
            next = [.. firstInput];
        double[]? sortedFlows = flows is null ? null : new double[links.Length];
        for (int link = 0; link < links.Length; link++)
        {
            int input = next[positions[links[link].Customer]]++;
            suppliers[input] = positions[links[link].Supplier];
            sortedFlows?[input] = flows![link];
        }
        return new(firstInput, suppliers)
        {
            Flows = sortedFlows,
            Positions = positions,
            Order = order,
        };
    }

    /// <summary>The length of one cell's array, without padding.</summary>
    public long Entries(Extent extent) =>
        extent switch
        {
            Extent.Firm => Firms,
            Extent.Input => Inputs,
            Extent.Link => Suppliers.Length,
            _ => Shipments,
        };

    public int PositionOf(int firm) => Positions?[firm] ?? firm;

    public int FirmAt(int position) => Order?[position] ?? position;

    public int InputsOf(int position) => FirstInput[position + 1] - FirstInput[position];

    public int FirstLinkOf(int input) => FirstLink?[input] ?? input * Candidates;

    public int LinksOf(int input) => FirstLinkOf(input + 1) - FirstLinkOf(input);

    public IEnumerable<int> LinksIn(int input) => Enumerable.Range(FirstLinkOf(input), LinksOf(input));

    /// <summary>The same firms in the same positions, with their links grouped into other inputs.</summary>
    public Graph WithInputs(int[] firstInput, int[]? firstLink, int[] suppliers, double[]? flows, int[]? leadTimes) =>
        new(firstInput, suppliers)
        {
            Positions = Positions,
            Order = Order,
            FirstLink = firstLink,
            Flows = flows,
            LeadTimes = leadTimes,
            LinksByLeadTime = leadTimes is null ? [] : Histogram(leadTimes),
            Shipments = leadTimes?.Sum(steps => (long)steps) ?? 0,
        };

    /// <summary>Each input's link to its first candidate, with the firms under their own numbers.</summary>
    public IEnumerable<Link> FirstLinks() =>
        from firm in Enumerable.Range(0, Firms)
        from input in Enumerable.Range(FirstInput[PositionOf(firm)], InputsOf(PositionOf(firm)))
        select new Link(FirmAt(Suppliers[FirstLinkOf(input)]), firm);

    /// <summary>The links arranged for vectors of that many firms.</summary>
    public Wiring Sliced(int width, CancellationToken cancellation)
    {
        var sliced = _sliced;
        return sliced?.Width == width ? sliced : _sliced = new(this, width, cancellation);
    }

    private static int[] Histogram(int[] values)
    {
        int[] counts = new int[values.Max() + 1];
        foreach (int value in values)
            counts[value]++;
        return counts;
    }
}
