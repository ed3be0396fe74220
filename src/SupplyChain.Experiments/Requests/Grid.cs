namespace SupplyChain.Experiments.Requests;

/// <summary>The fixed parameters under a model and on a network, which decide defaults and firms' numbers. Null is the request's own.</summary>
public delegate Parameters FixedParameters(string? model, string? network);

/// <summary>
/// The cells of a request, numbered with the first axis changing slowest. They are made on demand, never held. A list of points
/// is a grid whose one axis is the point's number.
/// </summary>
public sealed class Grid(Parameters fixedParameters, IReadOnlyList<Axis> axes, FixedParameters? under = null)
{
    private const int PointsSampledForCorners = 64;

    private IReadOnlyList<Axis>? _listed;

    public Parameters Fixed => fixedParameters;

    public IReadOnlyList<Axis> Axes => axes;

    public bool IsList => _listed is not null;

    /// <summary>What differs from cell to cell: the axes, or what a list's points set. NaN stands where a point sets nothing.</summary>
    public IReadOnlyList<Axis> Variables => _listed ?? axes;

    public int Count { get; } = axes.Aggregate(1, (count, axis) => checked(count * axis.Values.Count));

    public IEnumerable<Column> Columns => axes.Concat(_listed ?? []).Select(axis => axis.Column);

    public Parameters this[int cell]
    {
        get
        {
            (Axis Axis, double Value)[] given = [.. GivenAt(cell).Where(entry => !double.IsNaN(entry.Value))];
            string? Word(string name) =>
                given.Where(entry => entry.Axis.Name == name).Select(entry => entry.Axis.Exact(entry.Value)).FirstOrDefault();
            return given.Aggregate(
                under?.Invoke(Word(Varied.Model), Word(Varied.Network)) ?? fixedParameters,
                (parameters, entry) => entry.Axis.Parameter.Set(parameters, entry.Value)
            );
        }
    }

    internal static Grid OfPoints(Parameters fixedParameters, IReadOnlyList<Axis> variables, int count, FixedParameters? under) =>
        new(fixedParameters, [new(Varied.Point, Axis.Positions(count))], under) { _listed = variables };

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

    /// <summary>The cell's value in each of <see cref="Columns"/>. What a point leaves unset has the value in force, if any.</summary>
    public IEnumerable<(Axis Axis, double? Value)> LabelsAt(int cell) =>
        axes.Zip(ValuesAt(cell), (axis, value) => (axis, (double?)value))
            .Concat((_listed ?? []).Select(variable => (variable, ValueAtPoint(variable, cell))));

    public double? ValueAtPoint(Axis variable, int point) =>
        variable.Values[point] is var value && double.IsNaN(value) ? variable.Parameter.Get(this[point]) : value;

    public int CellAt(IReadOnlyList<int> positions) =>
        axes.Index().Aggregate(0, (cell, axis) => cell * axis.Item.Values.Count + positions[axis.Index]);

    /// <summary>The grid of the other axes.</summary>
    public Grid Without(string name) =>
        Find(name) is null ? this : new(fixedParameters, [.. axes.Where(axis => axis.Name != name)], under);

    /// <summary>Writes the cell's values into a row.</summary>
    public Row Label(Row row, int cell)
    {
        foreach (var (axis, value) in LabelsAt(cell))
            row[axis.Name] = value is null ? null : axis.Stated(value.Value);
        return row;
    }

    /// <summary>
    /// The cells at which every axis has its least or its greatest value, or any of its words. Of a list, the points at which
    /// one variable has, and a sample of the others.
    /// </summary>
    public IEnumerable<Parameters> Corners()
    {
        var cells = _listed?.SelectMany(Extremes).Union(SampledCells(PointsSampledForCorners))
            ?? axes.Aggregate((IEnumerable<int>)[0], (corners, axis) =>
                corners.SelectMany(_ => Extremes(axis), (corner, position) => corner * axis.Values.Count + position)
            );
        return cells.Select(cell => this[cell]);
    }

    /// <summary>Every cell if there are at most <paramref name="count"/>, or else that many from all over the grid.</summary>
    public IEnumerable<Parameters> Sample(int count) => SampledCells(count).Select(cell => this[cell]);

    public IEnumerable<int> SampledCells(int count)
    {
        // Steps of the golden ratio never fall in with the length of an axis, as even steps can.
        const double GoldenStep = 0.6180339887498949;
        return Count <= count
            ? Enumerable.Range(0, Count)
            : Enumerable.Range(0, count).Select(i => (int)(i * GoldenStep % 1 * Count));
    }

    private static IEnumerable<int> Extremes(Axis axis)
    {
        var values = axis.Values.Index();
        var extremes = axis.Words is null
            ? [values.MinBy(at => at.Item), values.MaxBy(at => at.Item)]
            : values.DistinctBy(at => at.Item);
        return extremes.Select(at => at.Index).Distinct();
    }

    private IEnumerable<(Axis Axis, double Value)> GivenAt(int cell) =>
        _listed?.Select(variable => (variable, variable.Values[cell])) ?? axes.Zip(ValuesAt(cell));
}
