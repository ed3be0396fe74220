using System.Collections.Concurrent;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Figures;

/// <summary>The values in an experiment's rows, by cell. A column is one array, as a page may hold a million cells.</summary>
public sealed class CellTable
{
    // Two of the archive's pages, so that a part reads no row that it does not need.
    private const int PartCells = 8000;
    private const int MostReaders = 3;

    private readonly Columns _columns;
    private readonly double[]?[] _values;
    private readonly string?[]?[] _words;
    private readonly ConcurrentDictionary<string, string> _vocabulary = [];
    private readonly bool[] _stored;

    private CellTable(ExperimentPlan plan, IReadOnlyList<Measure> measures)
    {
        (Grid, Measures, _columns) = (plan.Request.Grid, measures, plan.Columns);
        (_values, _words, _stored) = (new double[_columns.Count][], new string[_columns.Count][], new bool[Grid.Count]);
    }

    public Grid Grid { get; }

    public int StoredCount => _stored.AsSpan().Count(true);

    /// <summary>Where each line of cells along σ crosses ½, in the order of the grid without σ.</summary>
    public IReadOnlyList<Crossing> Crossings { get; private set; } = [];

    public IReadOnlyList<Measure> Measures { get; }

    /// <summary>Whether it has a critical σ, from its lines along σ or in a column.</summary>
    public bool HasBoundary => Crossings.Count > 0 || HasColumn("criticalSigma");

    public double? this[string column, int cell] =>
        _columns.PositionOf(column) is >= 0 and var at && _values[at]?[cell] is { } value && !double.IsNaN(value) ? value : null;

    /// <summary>The table of rows that are at hand.</summary>
    public static CellTable Of(ExperimentPlan plan, IEnumerable<Row> rows)
    {
        var table = new CellTable(plan, []);
        foreach (var row in rows)
            table.Add(row);
        return table.WithCrossings();
    }

    /// <summary>Reads on other threads, so that a page stays responsive, and a large grid in parts side by side.</summary>
    internal static async Task<CellTable> LoadAsync(
        ExperimentPlan plan,
        IReadOnlyList<Measure> measures,
        IResults results,
        bool isComplete,
        CancellationToken cancellation
    )
    {
        var table = new CellTable(plan, measures);
        var options = new ParallelOptions { MaxDegreeOfParallelism = MostReaders, CancellationToken = cancellation };
        // The rows of an unfinished sweep are scattered, and each part would fetch those of the next.
        int size = isComplete ? PartCells : table.Grid.Count;
        await Parallel.ForAsync(0, (table.Grid.Count - 1) / size + 1, options, async (part, _) =>
        {
            long first = (long)part * size;
            await foreach (var row in results.RowsAsync(first, cancellation))
            {
                if (row.Index < first + size)
                    table.Add(row);
                if (row.Index >= first + size - 1)
                    break;
            }
        });
        return table.WithCrossings();
    }

    public string? Word(string column, int cell) => _columns.PositionOf(column) is >= 0 and var at ? _words[at]?[cell] : null;

    public bool HasColumn(string name) => _columns.PositionOf(name) >= 0;

    public bool Has(int cell) => _stored[cell];

    public bool HasNoStationaryState(int cell) => this["replicas", cell] == 0;

    public bool HasRunaways(int cell) => this["runaways", cell] > 0;

    public bool IsExploding(int cell) => this["exploding", cell] > 0;

    /// <summary>A measure with its 95% interval.</summary>
    public ChartPoint Point(double x, Measure measure, int cell) =>
        Measurement.Read(measure.Name, column => this[column, cell]).At(x) with
        {
            Key = cell,
        };

    /// <summary>A sentence for a caption, or nothing if the measure has no interval.</summary>
    public string IntervalMeaning(Measure measure) =>
        HasColumn($"{measure.Name}Low") ? "Bands are 95% intervals."
        : _columns.PositionOf($"{measure.Name}Error") is >= 0 and var errors && _values[errors] is not null
            ? "Bands are ± 1.96 standard errors."
        : "";

    public ChartPoint CriticalSigma(double x, int cell)
    {
        var crossing = BoundaryAt(cell);
        return new(x, crossing.Sigma, crossing.Low, crossing.High) { Key = cell };
    }

    /// <summary>The crossing of a sweep's line through the cell, or that which a search found in it.</summary>
    public Crossing BoundaryAt(int cell) =>
        CrossingThrough(cell)
        ?? new(CrossingStatus.Found, this["criticalSigma", cell], this["criticalSigmaLow", cell], this["criticalSigmaHigh", cell])
        {
            AlsoCrashesAt = this["alsoCrashesAt", cell],
            // Searches stored before release 1.2.0 did not count exploding survivors, so the theory speaks for them.
            SurvivorsExplode =
                HasRunaways(cell)
                || IsExploding(cell)
                || (
                    Has(cell)
                    && this["exploding", cell] is null
                    && Grid[cell] is { Network: null } economy
                    && Pitfalls.Instability(economy) is not null
                ),
        };

    /// <summary>An exploding cell's output would flatten the rest of a curve.</summary>
    public bool IsOnCurve(Measure measure, int cell) =>
        this[measure.Name, cell] is not null && !(measure.IsSwampedByGrowth && IsExploding(cell));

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
            if (row.Values[column] is string word)
                (_words[column] ?? LazyInitializer.EnsureInitialized(ref _words[column], () => new string?[Grid.Count]))[
                    row.Index
                ] = _vocabulary.GetOrAdd(word, word);
            if (row.Values[column] is not (double or long))
                continue;
            var values = _values[column] ?? LazyInitializer.EnsureInitialized(ref _values[column], BlankColumn);
            values[row.Index] = row.Values[column] is long whole ? whole : (double)row.Values[column]!;
        }
    }

    private double[] BlankColumn() => [.. Enumerable.Repeat(double.NaN, Grid.Count)];

    private CellTable WithCrossings()
    {
        if (HasColumn("crashes"))
            Crossings = Crossing.AlongSigma(Grid, cell =>
                ((int)(this["replicas", cell] ?? 0), (int)(this["crashes", cell] ?? 0), HasRunaways(cell) || IsExploding(cell))
            );
        return this;
    }
}
