namespace SupplyChain.Model.Engine;

/// <summary>A graph's links in rows of <see cref="Width"/> firms, each row padded to its longest list of inputs.</summary>
internal sealed class Wiring(Graph graph, int width, int[] firstSlot, int[] suppliers)
{
    /// <summary>A plain wiring has this many spare links at its end, so that a loop may read ahead.</summary>
    public const int LookAhead = 12;

    public int Width { get; } = width;

    /// <summary>Row r has the slots from FirstSlot[r] up to FirstSlot[r + 1]. A slot is one input of each firm of the row.</summary>
    public int[] FirstSlot { get; } = firstSlot;

    /// <summary>By slot, then candidate, then firm of the row.</summary>
    public int[] Suppliers { get; } = suppliers;

    /// <summary>As <see cref="FirstSlot"/>, for <see cref="Sales"/>.</summary>
    public int[] FirstSale { get; private init; } = [];

    /// <summary>For each supplier, where in <see cref="Suppliers"/> it is named; padding points just past the end.</summary>
    /// <remarks>They are in the graph's order, so a supplier that collects its orders adds them up as if each had been sent.</remarks>
    public int[] Sales { get; private init; } = [];

    public int Rows => FirstSlot.Length - 1;

    public int Slots => FirstSlot[^1];

    public static Wiring Plain(Graph graph) => new(graph, 1, graph.FirstInput, [.. graph.Suppliers, .. new int[LookAhead]]);

    public static Wiring Sliced(Graph graph, int width, CancellationToken cancellation)
    {
        int[] sold = new int[graph.Firms];
        foreach (int supplier in graph.Suppliers)
            sold[supplier]++;
        int[] firstSlot = RowStarts(graph.Firms, width, graph.InputsOf);
        int[] firstSale = RowStarts(graph.Firms, width, firm => sold[firm]);
        int[] suppliers = new int[checked(firstSlot[^1] * graph.Candidates * width)];
        int[] sales = new int[checked(firstSale[^1] * width)];
        Array.Fill(sales, suppliers.Length);

        int[] nextSale = sold;
        for (int firm = 0; firm < graph.Firms; firm++)
            nextSale[firm] = firstSale[firm / width] * width + firm % width;
        for (int firm = 0, link = 0; firm < graph.Firms; firm++)
        {
            cancellation.ThrowIfCancellationRequested();
            int place = firstSlot[firm / width] * graph.Candidates * width + firm % width;
            for (int end = graph.FirstInput[firm + 1] * graph.Candidates; link < end; link++, place += width)
            {
                int supplier = suppliers[place] = graph.Suppliers[link];
                sales[nextSale[supplier]] = place;
                nextSale[supplier] += width;
            }
        }
        return new(graph, width, firstSlot, suppliers) { FirstSale = firstSale, Sales = sales };
    }

    /// <summary>Where a firm's first input lies in an array by slot and firm. Its next ones follow at steps of the width.</summary>
    public int PlaceOf(int firm) => FirstSlot[firm >> int.Log2(Width)] * Width + (firm & Width - 1);

    /// <summary>Values by input, rearranged by slot and firm.</summary>
    public double[] Arrange(double[] byInput)
    {
        if (Width == 1)
            return byInput;
        double[] arranged = new double[Slots * Width];
        for (int firm = 0; firm < graph.Firms; firm++)
        {
            for (int k = 0, place = PlaceOf(firm); k < graph.InputsOf(firm); k++, place += Width)
                arranged[place] = byInput[graph.FirstInput[firm] + k];
        }
        return arranged;
    }

    private static int[] RowStarts(int firms, int width, Func<int, int> degree)
    {
        int[] starts = new int[(firms + width - 1) / width + 1];
        for (int firm = 0; firm < firms; firm++)
            starts[firm / width + 1] = Math.Max(starts[firm / width + 1], starts[firm / width] + degree(firm));
        return starts;
    }
}
