using SupplyChain.Dashboard.Controls;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Dashboard.Sweeps;

/// <summary>The line or plane of a grid that is on show.</summary>
/// <param name="Y">Null if the grid has only one axis with several values.</param>
/// <param name="Anchor">A cell in the slice, which fixes the other axes.</param>
public sealed record Slice(Grid Grid, Axis X, Axis? Y, int Anchor)
{
    public IEnumerable<Axis> Others => Grid.Axes.Where(axis => axis != X && axis != Y);

    /// <summary>
    /// Reads <c>x</c>, <c>y</c> and a value for each axis by its name. What is missing or wrong gets a sensible default.
    /// </summary>
    public static Slice Read(Grid grid, Func<string, string?> query)
    {
        Axis[] ranked =
        [
            .. grid
                .Axes.OrderBy(axis => axis.Values.Count == 1)
                .ThenBy(axis => axis.Name != "sigma")
                .ThenBy(axis => axis.Name != "kappa"),
        ];
        var x = grid.Find(query("x") ?? "") ?? ranked[0];
        var y = ranked.FirstOrDefault(axis => axis != x && axis.Name == query("y"))
            ?? ranked.FirstOrDefault(axis => axis != x && axis.Values.Count > 1);
        int[] positions =
        [
            .. grid.Axes.Select(axis =>
                axis.Nearest(
                    Format.TryParse(query(axis.Name), out double value) ? value : axis.Parameter.Get(grid.Fixed) ?? axis.Values[0]
                )
            ),
        ];
        return new(grid, x, y, grid.CellAt(positions));
    }

    /// <summary>The query values that make a cell the anchor.</summary>
    public (string, string?)[] QueryFor(int cell) =>
        [.. Grid.Axes.Select(axis => (axis.Name, (string?)Format.Exact(Grid.ValueOn(axis, cell))))];

    /// <summary>The cells of the plane, row by row, with both axes in rising order.</summary>
    public int[] Cells()
    {
        int[] offsets = [.. Grid.Along(X, Anchor).Select(column => column.Cell - Anchor)];
        IEnumerable<int> rows = Y is null ? [Anchor] : Grid.Along(Y, Anchor).Select(row => row.Cell);
        return [.. rows.SelectMany(_ => offsets, (row, offset) => row + offset)];
    }
}
