namespace SupplyChain.Archive.Backups;

/// <summary>A table as the database describes it, which may be older than this release's model. Names come quoted.</summary>
/// <param name="ForeignKeys">Each as its name and its definition.</param>
internal sealed record StoredTable(string Name, string[] Columns, string[] Counters, (string, string)[] ForeignKeys, long Bytes)
{
    // Left out: what a running service makes anew, and the keys that protect cookies.
    private const string Query = """
        SELECT quote_ident(t.relname),
            ARRAY(SELECT quote_ident(attname) FROM pg_attribute
                  WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum),
            ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = t.oid AND attidentity <> '' AND NOT attisdropped),
            ARRAY(SELECT quote_ident(conname) FROM pg_constraint WHERE conrelid = t.oid AND contype = 'f' ORDER BY oid),
            ARRAY(SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = t.oid AND contype = 'f' ORDER BY oid),
            pg_table_size(t.oid)
        FROM pg_class t JOIN pg_namespace n ON n.oid = t.relnamespace
        WHERE t.relkind = 'r' AND n.nspname = current_schema()
            AND t.relname NOT IN ('__EFMigrationsHistory', 'data_protection_keys', 'workers')
        ORDER BY t.relname
        """;

    public string WithColumns => $"{Name} ({string.Join(", ", Columns)})";

    public static Task<List<StoredTable>> ListAsync(NpgsqlConnection connection, CancellationToken cancellation) =>
        connection.ListAsync(
            Query,
            row => new StoredTable(
                row.GetString(0),
                (string[])row[1],
                (string[])row[2],
                [.. ((string[])row[3]).Zip((string[])row[4])],
                row.GetInt64(5)
            ),
            cancellation
        );

    /// <summary>What the archive holds, in words.</summary>
    public static async Task<string> DescribeAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        var parts = new List<string>();
        foreach (string noun in new[] { "experiment", "network", "user" })
        {
            object? count = await connection.ScalarAsync($"SELECT count(*) FROM {noun}s", cancellation);
            parts.Add(FormattableString.Invariant($"{count} {noun}{(count is 1L ? "" : "s")}"));
        }

        return string.Join(", ", parts);
    }
}
