namespace SupplyChain.Model.Graphs;

/// <summary>What an array has one entry for.</summary>
internal enum Extent
{
    Firm,
    Input,

    /// <summary>Each supplier of each input.</summary>
    Link,

    /// <summary>Each step of each link's lead time.</summary>
    Transit,
}

/// <summary>Where a link's shipments lie: at the first place, plus a whole number of the counts of links with that lead time.</summary>
internal readonly record struct Route(int LeadTime, int FirstShipment);

/// <summary>A graph's links in rows of <see cref="Width"/> firms, each row padded to its longest list of inputs.</summary>
/// <remarks>A slot is one input of each firm of a row. Where inputs are pooled, a slot is padded to its longest list of links.</remarks>
internal sealed class Wiring
{
    /// <summary>A plain wiring has this many spare links at its end, so that a loop may read ahead.</summary>
    public const int LookAhead = 12;

    private readonly Graph _graph;
    private readonly int[]? _inputPlaces,
        _linkPlaces;

    public Wiring(Graph graph)
    {
        (_graph, Width, FirstSlot, FirstLink) = (graph, 1, graph.FirstInput, graph.FirstLink);
        Suppliers = [.. graph.Suppliers, .. new int[LookAhead]];
        Routes = FindRoutes();
    }

    public Wiring(Graph graph, int width, CancellationToken cancellation)
    {
        (_graph, Width) = (graph, width);
        FirstSlot = Starts((graph.Firms + width - 1) / width, graph.Firms, firm => firm / width, graph.InputsOf);
        _inputPlaces = Place(graph.Inputs, graph.Firms, graph.InputsOf, firm => (FirstSlot[firm / width], firm % width));
        if (graph.FirstLink is not null)
            FirstLink = Starts(FirstSlot[^1], graph.Inputs, input => _inputPlaces[input] / width, graph.LinksOf);
        _linkPlaces =
            graph.Suppliers.Length == graph.Inputs
                ? _inputPlaces
                : Place(graph.Suppliers.Length, graph.Inputs, graph.LinksOf, FirstLinkOf);

        int[] nextSale = new int[graph.Firms];
        foreach (int supplier in graph.Suppliers)
            nextSale[supplier]++;
        FirstSale = Starts(FirstSlot.Length - 1, graph.Firms, firm => firm / width, firm => nextSale[firm]);
        Suppliers = new int[checked((int)Places(Extent.Link))];
        Sales = new int[checked(FirstSale[^1] * width)];
        Array.Fill(Sales, Suppliers.Length);

        for (int firm = 0; firm < graph.Firms; firm++)
            nextSale[firm] = FirstSale[firm / width] * width + firm % width;
        for (int link = 0; link < _linkPlaces.Length; link++)
        {
            cancellation.ThrowIfCancellationRequested();
            int supplier = Suppliers[_linkPlaces[link]] = graph.Suppliers[link];
            Sales[nextSale[supplier]] = _linkPlaces[link];
            nextSale[supplier] += width;
        }
        Routes = FindRoutes();

        (int Row, int Lane) FirstLinkOf(int input)
        {
            var (slot, lane) = Math.DivRem(_inputPlaces[input], width);
            return (FirstLink?[slot] ?? slot * graph.Candidates, lane);
        }
    }

    public int Width { get; }

    /// <summary>Row r has the slots from FirstSlot[r] up to FirstSlot[r + 1].</summary>
    public int[] FirstSlot { get; }

    /// <summary>The same for a slot's links; null where each input has the graph's number of candidates.</summary>
    public int[]? FirstLink { get; }

    /// <summary>By slot, then link, then firm of the row.</summary>
    public int[] Suppliers { get; }

    /// <summary>As <see cref="Suppliers"/>; null without lead times.</summary>
    public Route[]? Routes { get; }

    /// <summary>As <see cref="FirstSlot"/>, for <see cref="Sales"/>.</summary>
    public int[] FirstSale { get; } = [];

    /// <summary>For each supplier, where in <see cref="Suppliers"/> it is named; padding points just past the end.</summary>
    /// <remarks>They are in the graph's order, so a supplier that collects its orders adds them up as if each had been sent.</remarks>
    public int[] Sales { get; } = [];

    /// <summary>The length of one cell's array, padding included.</summary>
    public long Places(Extent extent) =>
        extent switch
        {
            Extent.Firm => (FirstSlot.Length - 1L) * Width,
            Extent.Input => (long)FirstSlot[^1] * Width,
            Extent.Link => (FirstLink?[^1] ?? (long)FirstSlot[^1] * _graph.Candidates) * Width,
            _ => _graph.Shipments,
        };

    /// <summary>Where each of the graph's entries lies in such an array; null if they lie in their own order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int[]? PlacesOf(Extent extent) =>
        extent == Extent.Input ? _inputPlaces
        : extent == Extent.Link ? _linkPlaces
        : null;

    /// <summary>Each owner's entries lie in one lane, in successive rows from its first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Place(int entries, int owners, Func<int, int> count, Func<int, (int Row, int Lane)> first)
    {
        int[] places = new int[entries];
        for (int owner = 0, entry = 0; owner < owners; owner++)
        {
            for (var ((row, lane), end) = (first(owner), entry + count(owner)); entry < end; row++)
                places[entry++] = checked(row * Width + lane);
        }
        return places;
    }

    private Route[]? FindRoutes()
    {
        if (_graph.LeadTimes is not { } leadTimes)
            return null;
        var routes = new Route[Places(Extent.Link)];

        // Links with one lead time lie side by side, so that a step reads their shipments in one sweep.
        int[] next = new int[_graph.LinksByLeadTime.Length + 1];
        for (int steps = 1; steps < _graph.LinksByLeadTime.Length; steps++)
            next[steps + 1] = checked(next[steps] + steps * _graph.LinksByLeadTime[steps]);
        for (int link = 0; link < leadTimes.Length; link++)
            routes[_linkPlaces?[link] ?? link] = new(leadTimes[link], next[leadTimes[link]]++);
        return routes;
    }

    /// <summary>Where each group's rows begin, if it has as many as the longest of its members.</summary>
    private static int[] Starts(int groups, int members, Func<int, int> groupOf, Func<int, int> length)
    {
        int[] starts = new int[groups + 1];
        for (int member = 0; member < members; member++)
            starts[groupOf(member) + 1] = Math.Max(starts[groupOf(member) + 1], length(member));
        for (int group = 1; group <= groups; group++)
            starts[group] = checked(starts[group] + starts[group - 1]);
        return starts;
    }
}
