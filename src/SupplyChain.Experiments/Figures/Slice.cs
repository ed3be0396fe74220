namespace SupplyChain.Experiments.Figures;

/// <summary>The line or plane of a grid that is on show.</summary>
/// <param name="Y">Null if the grid has only one axis with several values.</param>
/// <param name="Anchor">A cell in the slice, which fixes the other axes.</param>
public sealed record Slice(Grid Grid, Axis X, Axis? Y, int Anchor)
{
    public IEnumerable<Axis> Others => Grid.Axes.Where(axis => axis != X && axis != Y);

    /// <summary>Such as "ψ = 0.1", or empty if there are no other axes.</summary>
    public string HeldAt => Grid.Describe(Anchor, Others);

    /// <summary>The slice along the axes that a choice leaves free.</summary>
    public static Slice For(Grid grid, FigureChoice choice, string? across = null)
    {
        Axis[] free = [.. Ranked(choice.Varying(grid)).OrderBy(axis => axis.Name != across)];
        var slice = Read(grid, choice.ValueOn);
        return slice with { X = free.FirstOrDefault() ?? slice.X, Y = free.ElementAtOrDefault(1) };
    }

    /// <summary>
    /// Reads <c>x</c>, <c>y</c> and a value for each axis by its name. What is missing or wrong gets a sensible default.
    /// </summary>
    public static Slice Read(Grid grid, Func<string, string?> query)
    {
        Axis[] ranked = [.. Ranked(grid.Axes)];
        var x = grid.Find(query("x") ?? "") ?? ranked[0];
        var y = ranked.FirstOrDefault(axis => axis != x && axis.Name == query("y"))
            ?? ranked.FirstOrDefault(axis => axis != x && axis.Values.Count > 1);
        int[] positions =
        [
            .. grid.Axes.Select(axis =>
                axis.Nearest(axis.Parse(query(axis.Name)) ?? axis.Parameter.Get(grid.Fixed) ?? axis.Values[0])
            ),
        ];
        return new(grid, x, y, grid.CellAt(positions));
    }

    /// <summary>The query values that make a cell the anchor.</summary>
    public (string, string?)[] QueryFor(int cell) =>
        [.. Grid.Axes.Select(axis => (axis.Name, (string?)axis.Exact(Grid.ValueOn(axis, cell))))];

    /// <summary>The cells of the plane, row by row, with both axes in rising order.</summary>
    public int[] Cells()
    {
        int[] offsets = [.. Grid.Along(X, Anchor).Select(column => column.Cell - Anchor)];
        IEnumerable<int> rows = Y is null ? [Anchor] : Grid.Along(Y, Anchor).Select(row => row.Cell);
        return [.. rows.SelectMany(_ => offsets, (row, offset) => row + offset)];
    }

    /// <summary>A map of values in the order of <see cref="Cells"/>. A line becomes a strip. A click reports the cell's number.</summary>
    public HeatFigure Map(string title, IReadOnlyList<double?> values, ColourScale scale) =>
        new(
            title,
            X.ToChartAxis(),
            Y?.ToChartAxis() ?? new("") { Words = [""] },
            [.. X.Values.Order()],
            Y is null ? [0] : [.. Y.Values.Order()],
            values,
            scale
        )
        {
            HeldAt = HeldAt,
            Keys = Cells(),
        };

    private static IEnumerable<Axis> Ranked(IEnumerable<Axis> axes) =>
        axes.OrderBy(axis => axis.Values.Count == 1)
            .ThenBy(axis => axis.Words is not null)
            .ThenBy(axis => axis.Name != "sigma")
            .ThenBy(axis => axis.Name != "kappa");
}
