using System.Text;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Archive;

/// <summary>Writes results in bulk: one statement for any number of rows.</summary>
public static class ResultWriter
{
    public static async Task PutRowsAsync(
        this ArchiveContext db,
        Guid experiment,
        IReadOnlyList<Row> rows,
        CancellationToken cancellation = default
    )
    {
        if (rows.Count == 0)
            return;

        long[] positions = [.. rows.Select(row => row.Index)];
        string[] json = [.. rows.Select(row => Encoding.UTF8.GetString(row.ToJson(withNulls: false)))];
        byte[]?[] states = [.. rows.Select(row => row.State)];
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO result_rows (experiment_id, position, json, state)
            SELECT {experiment}, * FROM unnest({positions}, {json}, {states})
            ON CONFLICT (experiment_id, position) DO UPDATE SET json = excluded.json, state = excluded.state
            """,
            cancellation
        );
    }

    public static Task PutAttachmentAsync(
        this ArchiveContext db,
        Guid experiment,
        Attachment attachment,
        CancellationToken cancellation = default
    ) =>
        db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO result_attachments (experiment_id, name, data) VALUES ({experiment}, {attachment.Name}, {attachment.Data})
            ON CONFLICT (experiment_id, name) DO UPDATE SET data = excluded.data
            """,
            cancellation
        );
}
