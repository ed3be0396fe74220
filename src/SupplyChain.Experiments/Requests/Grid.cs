using SupplyChain.Experiments.Results;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Requests;

/// <param name="Values">Distinct values, in the order given.</param>
/// <param name="IsLogarithmic">Whether the values were asked for on a log scale.</param>
public sealed record Axis(NumberParameter Parameter, IReadOnlyList<double> Values, bool IsLogarithmic = false)
{
    public string Name => Parameter.Name;
}

/// <summary>The cells of a request, numbered with the first axis changing slowest. They are made on demand, never held.</summary>
public sealed class Grid(Parameters fixedParameters, IReadOnlyList<Axis> axes)
{
    public Parameters Fixed => fixedParameters;

    public IReadOnlyList<Axis> Axes => axes;

    public int Count { get; } = axes.Aggregate(1, (count, axis) => checked(count * axis.Values.Count));

    /// <summary>A column for each axis.</summary>
    public IEnumerable<Column> Columns => axes.Select(axis => Column.For(axis.Parameter));

    public Parameters this[int cell] =>
        axes.Zip(ValuesAt(cell))
            .Aggregate(fixedParameters, (parameters, entry) => entry.First.Parameter.Set(parameters, entry.Second));

    public Axis? Find(string name) => axes.FirstOrDefault(axis => axis.Name == name);

    /// <summary>The cell's position on each axis.</summary>
    public int[] PositionsAt(int cell)
    {
        int[] positions = new int[axes.Count];
        for (int a = axes.Count - 1; a >= 0; a--)
            (cell, positions[a]) = Math.DivRem(cell, axes[a].Values.Count);
        return positions;
    }

    /// <summary>The cell's value on each axis.</summary>
    public double[] ValuesAt(int cell) => [.. PositionsAt(cell).Select((position, a) => axes[a].Values[position])];

    public int CellAt(IReadOnlyList<int> positions) =>
        axes.Index().Aggregate(0, (cell, axis) => cell * axis.Item.Values.Count + positions[axis.Index]);

    /// <summary>The grid of the other axes.</summary>
    public Grid Without(string name) => new(fixedParameters, [.. axes.Where(axis => axis.Name != name)]);

    /// <summary>Writes the cell's axis values into a row.</summary>
    public Row Label(Row row, int cell)
    {
        foreach (var (axis, value) in axes.Zip(ValuesAt(cell)))
            row[axis.Name] = value;
        return row;
    }

    /// <summary>The cells at which every axis has its least or its greatest value.</summary>
    public IEnumerable<Parameters> Corners() =>
        axes.Aggregate((IEnumerable<Parameters>)[fixedParameters], (corners, axis) =>
            corners.SelectMany(
                _ => new[] { axis.Values.Min(), axis.Values.Max() }.Distinct(),
                (corner, value) => axis.Parameter.Set(corner, value)
            )
        );

    /// <summary>Every cell if there are at most <paramref name="count"/>, or else that many from all over the grid.</summary>
    public IEnumerable<Parameters> Sample(int count)
    {
        // Steps of the golden ratio never fall in with the length of an axis, as even steps can.
        const double GoldenStep = 0.6180339887498949;
        return Count <= count
            ? Enumerable.Range(0, Count).Select(cell => this[cell])
            : Enumerable.Range(0, count).Select(i => this[(int)(i * GoldenStep % 1 * Count)]);
    }
}
