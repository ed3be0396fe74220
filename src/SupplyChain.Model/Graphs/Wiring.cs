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

    // Where each input's first link lies, if inputs are pooled and firms lie side by side.
    private readonly int[]? _linkPlaces;

    private Wiring(Graph graph)
    {
        (_graph, Width, FirstSlot, FirstLink) = (graph, 1, graph.FirstInput, graph.FirstLink);
        Suppliers = [.. graph.Suppliers, .. new int[LookAhead]];
        Routes = FindRoutes();
    }

    private Wiring(Graph graph, int width, CancellationToken cancellation)
    {
        (_graph, Width) = (graph, width);
        FirstSlot = RowStarts(graph.Firms, width, graph.InputsOf);
        if (graph.FirstLink is not null)
            (FirstLink, _linkPlaces) = PlaceLinks();

        int[] nextSale = new int[graph.Firms];
        foreach (int supplier in graph.Suppliers)
            nextSale[supplier]++;
        FirstSale = RowStarts(graph.Firms, width, firm => nextSale[firm]);
        Suppliers = new int[checked((int)Places(Extent.Link))];
        Sales = new int[checked(FirstSale[^1] * width)];
        Array.Fill(Sales, Suppliers.Length);

        for (int firm = 0; firm < graph.Firms; firm++)
            nextSale[firm] = FirstSale[firm / width] * width + firm % width;
        for (int run = 0, link = 0; run < Runs(Extent.Link); run++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var (place, count, stride) = Run(Extent.Link, run); count > 0; count--, place += stride)
            {
                int supplier = Suppliers[place] = graph.Suppliers[link++];
                Sales[nextSale[supplier]] = place;
                nextSale[supplier] += width;
            }
        }
        Routes = FindRoutes();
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

    public static Wiring Plain(Graph graph) => new(graph);

    public static Wiring Sliced(Graph graph, int width, CancellationToken cancellation) => new(graph, width, cancellation);

    /// <summary>The length of one cell's array, padding included.</summary>
    public long Places(Extent extent) =>
        extent switch
        {
            Extent.Firm => (FirstSlot.Length - 1L) * Width,
            Extent.Input => (long)FirstSlot[^1] * Width,
            Extent.Link => (FirstLink?[^1] ?? (long)FirstSlot[^1] * _graph.Candidates) * Width,
            _ => _graph.Shipments,
        };

    /// <summary>An array's entries lie, in the graph's order, in this many evenly spaced runs. An array by input has one for each firm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Runs(Extent extent) =>
        extent is Extent.Firm or Extent.Transit ? 1
        : extent == Extent.Link && FirstLink is not null ? _graph.Inputs
        : _graph.Firms;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Place, int Count, int Stride) Run(Extent extent, int run) =>
        extent switch
        {
            Extent.Firm => (0, _graph.Firms, 1),
            Extent.Transit => (0, (int)_graph.Shipments, 1),
            Extent.Input => (PlaceOf(run), _graph.InputsOf(run), Width),
            _ when FirstLink is null => (PlaceOf(run, _graph.Candidates), _graph.InputsOf(run) * _graph.Candidates, Width),
            _ => (_linkPlaces?[run] ?? FirstLink[run], _graph.LinksOf(run), Width),
        };

    /// <summary>Where a firm's first input lies in an array by slot and firm. Its next ones follow at steps of the width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceOf(int firm, int entriesPerSlot = 1) =>
        FirstSlot[firm >> int.Log2(Width)] * entriesPerSlot * Width + (firm & Width - 1);

    private (int[] FirstLink, int[] LinkPlaces) PlaceLinks()
    {
        int[] firstLink = new int[FirstSlot[^1] + 1],
            places = new int[_graph.Inputs];
        foreach (var (_, input, slot) in InputsInSlots())
            firstLink[slot + 1] = Math.Max(firstLink[slot + 1], _graph.LinksOf(input));
        for (int slot = 1; slot < firstLink.Length; slot++)
            firstLink[slot] = checked(firstLink[slot] + firstLink[slot - 1]);
        foreach (var (firm, input, slot) in InputsInSlots())
            places[input] = checked(firstLink[slot] * Width + firm % Width);
        return (firstLink, places);
    }

    private IEnumerable<(int Firm, int Input, int Slot)> InputsInSlots() =>
        from firm in Enumerable.Range(0, _graph.Firms)
        from k in Enumerable.Range(0, _graph.InputsOf(firm))
        select (firm, _graph.FirstInput[firm] + k, FirstSlot[firm / Width] + k);

    private Route[]? FindRoutes()
    {
        if (_graph.LeadTimes is not { } leadTimes)
            return null;
        var routes = new Route[Places(Extent.Link)];

        // Links with one lead time lie side by side, so that a step reads their shipments in one sweep.
        int[] next = new int[_graph.LinksByLeadTime.Length + 1];
        for (int steps = 1; steps < _graph.LinksByLeadTime.Length; steps++)
            next[steps + 1] = checked(next[steps] + steps * _graph.LinksByLeadTime[steps]);
        for (int run = 0, link = 0; run < Runs(Extent.Link); run++)
        {
            for (var (place, count, stride) = Run(Extent.Link, run); count > 0; count--, place += stride, link++)
                routes[place] = new(leadTimes[link], next[leadTimes[link]]++);
        }
        return routes;
    }

    private static int[] RowStarts(int firms, int width, Func<int, int> degree)
    {
        int[] starts = new int[(firms + width - 1) / width + 1];
        for (int firm = 0; firm < firms; firm++)
            starts[firm / width + 1] = Math.Max(starts[firm / width + 1], starts[firm / width] + degree(firm));
        return starts;
    }
}
