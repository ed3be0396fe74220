namespace SupplyChain.Experiments.Requests;

/// <summary>Moving about in a grid, and naming its parts.</summary>
public static class GridGeometry
{
    /// <summary>How much a cell's number grows with one step along the axis.</summary>
    public static int Stride(this Grid grid, Axis axis) =>
        grid
            .Axes.SkipWhile(other => other.Name != axis.Name)
            .Skip(1)
            .Aggregate(1, (stride, other) => stride * other.Values.Count);

    public static int PositionOn(this Grid grid, Axis axis, int cell) => cell / grid.Stride(axis) % axis.Values.Count;

    public static double ValueOn(this Grid grid, Axis axis, int cell) => axis.Values[grid.PositionOn(axis, cell)];

    /// <summary>The cell that differs from another only in its position on one axis.</summary>
    public static int Move(this Grid grid, int cell, Axis axis, int position) =>
        cell + (position - grid.PositionOn(axis, cell)) * grid.Stride(axis);

    /// <summary>The cells along an axis through a cell, in rising order of their values.</summary>
    public static (double Value, int Cell)[] Along(this Grid grid, Axis axis, int through)
    {
        int first = grid.Move(through, axis, 0),
            stride = grid.Stride(axis);
        return [.. axis.Values.Select((value, position) => (value, first + position * stride)).Order()];
    }

    /// <summary>The position of the value nearest to the one wanted.</summary>
    public static int Nearest(this Axis axis, double wanted) =>
        axis.Values.Index().MinBy(entry => Math.Abs(entry.Item - wanted)).Index;

    /// <summary>Such as "κ = 2.6, ψ = 0.1".</summary>
    public static string Describe(this Grid grid, int cell, IEnumerable<Axis> axes) =>
        string.Join(", ", axes.Select(axis => axis.Describe(grid.ValueOn(axis, cell))));

    /// <summary>All that sets a cell apart, which for a point of a list is more than its axis.</summary>
    public static string Describe(this Grid grid, int cell) =>
        string.Join(
            ", ",
            from label in grid.LabelsAt(cell)
            where label.Value is not null
            select label.Axis.Describe(label.Value.GetValueOrDefault())
        );
}
