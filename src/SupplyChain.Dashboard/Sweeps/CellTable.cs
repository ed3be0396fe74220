using SupplyChain.Archive.Records;
using SupplyChain.Dashboard.Charts;
using SupplyChain.Dashboard.Views;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Dashboard.Sweeps;

/// <summary>The numbers in an experiment's rows, by cell. A column is one array, as a page may hold a million cells.</summary>
public sealed class CellTable
{
    // Two of the archive's pages, so that a part reads no row that it does not need.
    private const int PartCells = 8000;
    private const int MostReaders = 3;

    private readonly Columns _columns;
    private readonly double[]?[] _values;
    private readonly bool[] _stored;

    private CellTable(Grid grid, Columns columns) =>
        (Grid, _columns, _values, _stored) = (grid, columns, new double[columns.Count][], new bool[grid.Count]);

    public Grid Grid { get; }

    public int StoredCount => _stored.AsSpan().Count(true);

    /// <summary>Where each line of cells along σ crosses ½, in the order of the grid without σ.</summary>
    public IReadOnlyList<Crossing> Crossings { get; private set; } = [];

    public IEnumerable<Measure> Measures =>
        Measure.All.Where(measure =>
            measure.Name is not ("firmVolatility" or "comovement")
            || (_columns.PositionOf(measure.Name) is >= 0 and var at && _values[at] is not null)
        );

    public double? this[string column, int cell] =>
        _columns.PositionOf(column) is >= 0 and var at && _values[at]?[cell] is { } value && !double.IsNaN(value) ? value : null;

    /// <summary>Reads on other threads, so that the page stays responsive, and a large grid in parts side by side.</summary>
    public static async Task<CellTable> LoadAsync(ShownExperiment experiment, CancellationToken cancellation)
    {
        var table = new CellTable(experiment.Request.Grid, experiment.Plan.Columns);
        var options = new ParallelOptions { MaxDegreeOfParallelism = MostReaders, CancellationToken = cancellation };
        // The rows of an unfinished sweep are scattered, and each part would fetch those of the next.
        int size = experiment.Opened.View.State == ExperimentState.Succeeded ? PartCells : table.Grid.Count;
        await Parallel.ForAsync(0, (table.Grid.Count - 1) / size + 1, options, async (part, _) =>
        {
            long first = (long)part * size;
            await foreach (var row in experiment.Opened.Results.RowsAsync(first, cancellation))
            {
                if (row.Index < first + size)
                    table.Add(row);
                if (row.Index >= first + size - 1)
                    break;
            }
        });
        table.Crossings = table.FindCrossings();
        return table;
    }

    public bool Has(int cell) => _stored[cell];

    public bool HasNoStationaryState(int cell) => this["replicas", cell] == 0;

    public bool HasRunaways(int cell) => this["runaways", cell] > 0;

    public bool IsExploding(int cell) => this["exploding", cell] > 0;

    /// <summary>A measure with its 95% interval, which for a mean is the normal one.</summary>
    public ChartPoint Point(double x, Measure measure, int cell)
    {
        double? value = this[measure.Name, cell],
            error = Wilson.Z * this[$"{measure.Name}Error", cell];
        return new(
            x,
            value,
            this[$"{measure.Name}Low", cell] ?? value - error,
            this[$"{measure.Name}High", cell] ?? value + error
        );
    }

    /// <summary>An exploding cell's output would flatten the rest of a curve.</summary>
    public bool IsOnCurve(Measure measure, int cell) =>
        this[measure.Name, cell] is not null && !(measure.IsOfSurvivors && IsExploding(cell));

    /// <summary>A measure along an axis through a cell, in rising order. Cells that are not yet stored are left out.</summary>
    public ChartPoint[] Line(Measure measure, Axis axis, int through) =>
        [
            .. Grid.Along(axis, through)
                .Where(entry => Has(entry.Cell))
                .Select(entry =>
                    IsOnCurve(measure, entry.Cell) ? Point(entry.Value, measure, entry.Cell) : new(entry.Value, null)
                ),
        ];

    /// <summary>The crossing of the line along σ through a cell, if σ is an axis.</summary>
    public Crossing? CrossingThrough(int cell) =>
        Crossings.Count == 0
            ? null
            : Crossings[
                Grid.Without("sigma").CellAt([.. Grid.PositionsAt(cell).Where((_, axis) => Grid.Axes[axis].Name != "sigma")])
            ];

    private void Add(Row row)
    {
        _stored[row.Index] = true;
        for (int column = 0; column < _values.Length; column++)
        {
            if (row.Values[column] is not (double or long))
                continue;
            var values = _values[column] ?? LazyInitializer.EnsureInitialized(ref _values[column], BlankColumn);
            values[row.Index] = row.Values[column] is long whole ? whole : (double)row.Values[column]!;
        }
    }

    private double[] BlankColumn() => [.. Enumerable.Repeat(double.NaN, Grid.Count)];

    private Crossing[] FindCrossings() =>
        Grid.Find("sigma") is not { } sigma
            ? []
            :
            [
                .. from first in Enumerable.Range(0, Grid.Count).Where(IsFirstAlong(sigma))
                select Crossing.Find(
                    Grid.Along(sigma, first)
                        .Select(entry => new CrashCount(
                            entry.Value,
                            (int)(this["replicas", entry.Cell] ?? 0),
                            (int)(this["crashes", entry.Cell] ?? 0)
                        ))
                ),
            ];

    private Func<int, bool> IsFirstAlong(Axis axis)
    {
        int stride = Grid.Stride(axis);
        return cell => cell / stride % axis.Values.Count == 0;
    }
}
