using Npgsql;

namespace SupplyChain.Archive.Backups;

/// <summary>A table as the database describes it, which may be older than this release's model. Names come quoted.</summary>
internal sealed record StoredTable(string Name, string[] Columns, string[] Parents, string[] Counters)
{
    // Left out: what a running service makes anew, and the keys that protect cookies.
    private const string Query = """
        SELECT quote_ident(t.relname),
            ARRAY(SELECT quote_ident(attname) FROM pg_attribute
                  WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum),
            ARRAY(SELECT quote_ident(p.relname) FROM pg_constraint c JOIN pg_class p ON p.oid = c.confrelid
                  WHERE c.conrelid = t.oid AND p.oid <> t.oid),
            ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = t.oid AND attidentity <> '' AND NOT attisdropped)
        FROM pg_class t JOIN pg_namespace n ON n.oid = t.relnamespace
        WHERE t.relkind = 'r' AND n.nspname = current_schema()
            AND t.relname NOT IN ('__EFMigrationsHistory', 'data_protection_keys', 'workers')
        ORDER BY t.relname
        """;

    public string WithColumns => $"{Name} ({string.Join(", ", Columns)})";

    public string EntryName => $"tables/{Name.Trim('"')}.tsv";

    /// <summary>The archive's tables, each after those that it refers to.</summary>
    public static async Task<List<StoredTable>> ListAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        var waiting = new List<StoredTable>();
        await using (var command = new NpgsqlCommand(Query, connection))
        await using (var row = await command.ExecuteReaderAsync(cancellation))
        {
            while (await row.ReadAsync(cancellation))
                waiting.Add(new(row.GetString(0), (string[])row[1], (string[])row[2], (string[])row[3]));
        }

        var ordered = new List<StoredTable>();
        while (waiting.Count > 0)
        {
            ordered.Add(waiting.First(table => !waiting.Exists(other => table.Parents.Contains(other.Name))));
            waiting.Remove(ordered[^1]);
        }

        return ordered;
    }
}
