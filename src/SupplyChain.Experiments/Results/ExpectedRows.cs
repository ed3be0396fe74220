using SupplyChain.Experiments.Files;

namespace SupplyChain.Experiments.Results;

/// <summary>The rows that a finished experiment has. Those of a bundle are checked against it.</summary>
/// <param name="Least">How many there are at least.</param>
/// <param name="Places">Every row's index is below this.</param>
/// <param name="PerCell">How many indices in turn belong to each cell of the grid; null if rows are not the grid's cells.</param>
public sealed record ExpectedRows(long Least, long Places, long? PerCell = null)
{
    public static ExpectedRows Exactly(long count) => new(count, count);

    public static ExpectedRows UpTo(long places) => new(0, places);

    public static ExpectedRows OneForEachCell(Grid grid) => new(grid.Count, grid.Count, PerCell: 1);

    /// <param name="rows">In rising order of their index.</param>
    internal IEnumerable<Row> Checked(Grid grid, IEnumerable<Row> rows)
    {
        long count = 0;
        foreach (var row in rows)
        {
            count++;
            if (row.Index >= Places)
                throw Mismatch(Invariant($"line {count} is a row that the request does not have."));
            foreach (var (axis, value) in PerCell is { } each ? grid.LabelsAt((int)(row.Index / each)) : [])
            {
                if (
                    value is { } expected
                    && (axis.Words is null ? row.Number(axis.Name) : axis.Parse(row.Text(axis.Name))) != expected
                )
                    throw Mismatch(Invariant($"line {count} should have {axis.Name} = {axis.Exact(expected)}."));
            }
            yield return row;
        }
        if (count < Least)
            throw Mismatch(Invariant($"it has {count:#,0} of {Least:#,0} rows."));
    }

    private static InvalidDataException Mismatch(string how) =>
        new($"{BundleManifest.RowsEntry} does not match the request: {how}");
}
