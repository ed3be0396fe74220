using System.Runtime.CompilerServices;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Results;
using SupplyChain.Model;

namespace SupplyChain.Archive;

/// <summary>Reads one experiment's results from the database.</summary>
public sealed class StoredResults(IDbContextFactory<ArchiveContext> contexts, Experiment experiment, ExperimentPlan plan)
    : IResults
{
    private const int PageRows = 4000;

    /// <summary>Hears the share of the rows that has been read.</summary>
    public Action<double>? Progress { get; set; }

    internal ReplicaStore Replicas { get; } = new(contexts, experiment);

    public IAsyncEnumerable<Row> RowsAsync(CancellationToken cancellation = default) => RowsAsync(from: 0, cancellation);

    /// <summary>The rows from an index on. They are read page by page, so that a slow download holds no connection.</summary>
    public async IAsyncEnumerable<Row> RowsAsync(long from, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var rows = db.ResultRows.Where(row => row.ExperimentId == experiment.Id);
        long last = await rows.MaxAsync(row => (long?)row.Position, cancellation) ?? -1;

        // Each page is bounded at both ends. With a limit alone, a planner that has no statistics of a new experiment may sort
        // all its remaining rows for every page. The bounds widen where rows are far apart, as a thinned run's are.
        for (long after = from - 1, span = PageRows; after < last;)
        {
            long until = after + Math.Min(span, last - after);
            var page = await db
                .Database.SqlQuery<Found>(
                    $"""
                    SELECT position, convert_to(json, 'UTF8') AS json FROM result_rows
                    WHERE experiment_id = {experiment.Id} AND position > {after} AND position <= {until}
                    ORDER BY position LIMIT {PageRows}
                    """
                )
                .ToListAsync(cancellation);

            foreach (var row in page)
                yield return Row.FromJson(plan.Columns, row.Position, row.Json);
            after = page.Count == PageRows ? page[^1].Position : until;
            Progress?.Invoke((after + 1.0) / (last + 1));
            if (page.Count < PageRows / 2)
                span *= 2;
        }
    }

    public async Task<Attachment?> AttachmentAsync(string name, CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await db
            .ResultAttachments.Where(attachment => attachment.ExperimentId == experiment.Id && attachment.Name == name)
            .Select(attachment => new Attachment(attachment.Name, attachment.Data))
            .SingleOrDefaultAsync(cancellation);
    }

    public Task<IReadOnlyList<ReplicaResult[]>> ReplicasAsync(
        IReadOnlyList<Parameters> cells,
        int count,
        bool firmStatistics = false,
        CancellationToken cancellation = default
    ) =>
        Replicas.LeadingAsync(
            cells.Select(cell => CellKey.Of(cell, plan.Request.Seed, firmStatistics, experiment.EngineVersion)),
            count,
            cancellation
        );

    private sealed record Found(long Position, byte[] Json);
}
