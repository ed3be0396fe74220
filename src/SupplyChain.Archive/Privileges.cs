namespace SupplyChain.Archive;

/// <summary>Finds what the database's role lacks at the start, rather than at somebody's first submission.</summary>
public static class Privileges
{
    // The queue keeps its tables in the schema "hangfire", and the archive in the role's first schema.
    private const string Missing = """
        WITH ours AS (
            SELECT n.oid, n.nspname, EXISTS (SELECT FROM pg_class WHERE relnamespace = n.oid
                                             AND relname IN ('__EFMigrationsHistory', 'jobqueue')) AS filled
            FROM pg_namespace n WHERE n.nspname IN (coalesce(current_schema(), 'public'), 'hangfire'))
        SELECT format('GRANT %s TO %I;', what, current_user) FROM (
            SELECT format('CREATE ON DATABASE %I', current_database()) AS what
            WHERE NOT EXISTS (SELECT FROM ours WHERE nspname = 'hangfire')
                AND NOT has_database_privilege(current_database(), 'CREATE')
            UNION ALL
            SELECT format('USAGE, CREATE ON SCHEMA %I', nspname) FROM ours
            WHERE NOT has_schema_privilege(oid, 'USAGE') OR NOT (filled OR has_schema_privilege(oid, 'CREATE'))
            UNION ALL
            SELECT DISTINCT format('SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA %I', nspname)
            FROM ours JOIN pg_class c ON c.relnamespace = ours.oid, unnest('{SELECT,INSERT,UPDATE,DELETE}'::text[]) AS privilege
            WHERE c.relname IN ('experiments', 'pending_chunks', 'result_rows', 'replicas', 'workers', 'job', 'jobqueue')
                AND NOT has_table_privilege(c.oid, privilege)
            UNION ALL
            SELECT DISTINCT 'USAGE ON ALL SEQUENCES IN SCHEMA hangfire' FROM ours JOIN pg_class c ON c.relnamespace = ours.oid
            WHERE nspname = 'hangfire' AND CASE WHEN c.relkind = 'S' THEN NOT has_sequence_privilege(c.oid, 'USAGE,UPDATE') END
        ) AS missing
        """;

    /// <exception cref="OperatorException">It names each missing privilege, as the statement that grants it.</exception>
    public static async Task RequireAsync(string connectionString, CancellationToken cancellation)
    {
        await using var connection = await LongWork.ConnectAsync(connectionString, cancellation);
        var grants = await connection.ListAsync(Missing, row => row.GetString(0), cancellation);
        if (grants.Count > 0)
        {
            throw new OperatorException(
                "The database's role lacks privileges that the archive or its queue needs, and nothing was changed. "
                    + $"Have the database's owner run:\n{string.Join('\n', grants)}"
            );
        }
    }
}
