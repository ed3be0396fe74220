using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Kinds.Scalings;
using SupplyChain.Experiments.Kinds.StressTests;
using SupplyChain.Experiments.Results;
using static System.FormattableString;

namespace SupplyChain.Experiments.Files;

/// <summary>Checks that rows from a file are those that a finished plan has.</summary>
internal static class PlannedRows
{
    /// <param name="rows">In rising order of their index.</param>
    public static IEnumerable<Row> Checked(ExperimentPlan plan, IEnumerable<Row> rows)
    {
        var grid = plan.Request.Grid;
        // A run ends where it crashes, and a scaling's search may end early.
        (long Least, long Places, long PerCell) expected = plan switch
        {
            RunPlan => (0, plan.ProgressTotal, long.MaxValue),
            StressTestPlan => (plan.ProgressTotal, plan.ProgressTotal, long.MaxValue),
            ScalingPlan => (0, (long)grid.Count * ScalingPlan.RowsPerPoint, ScalingPlan.RowsPerPoint),
            _ => (grid.Count, grid.Count, 1),
        };

        long count = 0;
        foreach (var row in rows)
        {
            count++;
            if (row.Index >= expected.Places)
                throw Mismatch(Invariant($"line {count} is a row that the request does not have."));
            foreach (var (axis, value) in grid.Axes.Zip(grid.ValuesAt((int)(row.Index / expected.PerCell))))
            {
                if (row.Number(axis.Name) != value)
                    throw Mismatch(Invariant($"line {count} should have {axis.Name} = {value}."));
            }
            yield return row;
        }
        if (count < expected.Least)
            throw Mismatch(Invariant($"it has {count:#,0} of {expected.Least:#,0} rows."));
    }

    private static InvalidDataException Mismatch(string how) =>
        new($"{BundleManifest.RowsEntry} does not match the request: {how}");
}
