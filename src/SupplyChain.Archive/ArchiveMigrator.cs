namespace SupplyChain.Archive;

public static class ArchiveMigrator
{
    private const string TakeSchemaLock = "SELECT pg_advisory_lock(x'5C5C4E'::bigint)";

    /// <summary>Brings the tables up to this release. Of several processes that start at once, one does it and the others wait.</summary>
    /// <param name="say">Hears what takes long when an existing archive is changed.</param>
    /// <exception cref="OperatorException">A newer release has changed the tables.</exception>
    public static async Task MigrateAsync(
        string connectionString,
        Action<string>? say = null,
        CancellationToken cancellation = default
    )
    {
        await using var turn = await LockSchemaAsync(connectionString, cancellation);
        await using var db = ContextOn(turn);

        string[] applied = [.. await db.Database.GetAppliedMigrationsAsync(cancellation)];
        if (applied.Except(db.Database.GetMigrations()).FirstOrDefault() is { } unknown)
        {
            throw new OperatorException(
                $"The database was written by a newer release: it has the migration {unknown}, which this one does not know. "
                    + "Nothing was changed. Upgrade supplychain, or choose other data with --data or --database."
            );
        }

        string[] pending = [.. db.Database.GetMigrations().Except(applied)];
        if (pending.Length == 0)
            return;
        if (applied.Length > 0)
        {
            await OutwaitOlderProcessesAsync(turn, say, cancellation);
            string names = string.Join(", ", pending.Select(name => name.Split('_', 2)[1]));
            say?.Invoke($"Upgrading the archive ({names}). A large one may take minutes.");
        }
        await db.Database.MigrateAsync(cancellation);
    }

    /// <summary>Waits for the sole right to change tables, which lasts until the result is disposed or the process dies.</summary>
    public static async Task<NpgsqlConnection> LockSchemaAsync(string connectionString, CancellationToken cancellation = default)
    {
        var connection = await LongWork.ConnectAsync(connectionString, cancellation);
        try
        {
            await connection.ScalarAsync(TakeSchemaLock, cancellation);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    /// <summary>Every process announces itself each second, and only an older release can be running on older tables.</summary>
    private static async Task OutwaitOlderProcessesAsync(
        NpgsqlConnection turn,
        Action<string>? say,
        CancellationToken cancellation
    )
    {
        const string Running = """
            SELECT string_agg(format('process %s on %s', process_id, machine), ', ' ORDER BY id)
            FROM workers WHERE seen_at > now() - interval '10 s'
            """;
        for (string? said = null; await turn.ScalarAsync(Running, cancellation) is string running; said = running)
        {
            if (running != said)
                say?.Invoke($"The archive needs an upgrade, which waits until the earlier release has stopped: {running}.");
            await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
        }
    }

    /// <summary>A context that works on an open connection, and so has its locks and its patience.</summary>
    internal static ArchiveContext ContextOn(NpgsqlConnection connection)
    {
        var db = ArchiveContext.Open(connection.ConnectionString);
        db.Database.SetDbConnection(connection);
        return db;
    }
}
