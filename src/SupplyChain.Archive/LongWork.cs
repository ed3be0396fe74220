namespace SupplyChain.Archive;

/// <summary>Connections for work whose time grows with the archive, such as a backup or a migration.</summary>
internal static class LongWork
{
    // From the list of settings, since an older server lacks some. Hosted databases often set them for every role.
    private const string LiftLimits = """
        SELECT set_config(name, '0', false) FROM pg_settings WHERE name IN
            ('statement_timeout', 'lock_timeout', 'transaction_timeout', 'idle_in_transaction_session_timeout', 'idle_session_timeout')
        """;

    /// <summary>A connection on which neither we nor the server time anything out. It is not pooled, so its locks end with it.</summary>
    public static async Task<NpgsqlConnection> ConnectAsync(string connectionString, CancellationToken cancellation)
    {
        var patient = new NpgsqlConnectionStringBuilder(connectionString)
        {
            Pooling = false,
            CommandTimeout = 0,
            TcpKeepAlive = true,
        };
        var connection = new NpgsqlConnection(patient.ConnectionString);
        try
        {
            await connection.OpenAsync(cancellation);
            await connection.ScalarAsync(LiftLimits, cancellation);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    /// <summary>A context for statements that move or delete much at once, such as a whole network, and can outlast the usual 30 s.</summary>
    public static async Task<ArchiveContext> CreatePatientAsync(
        this IDbContextFactory<ArchiveContext> contexts,
        CancellationToken cancellation
    )
    {
        var db = await contexts.CreateDbContextAsync(cancellation);
        db.Database.SetCommandTimeout(TimeSpan.FromMinutes(30));
        return db;
    }

    public static async Task<object?> ScalarAsync(this NpgsqlConnection connection, string sql, CancellationToken cancellation)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync(cancellation);
    }

    public static async Task<List<T>> ListAsync<T>(
        this NpgsqlConnection connection,
        string sql,
        Func<NpgsqlDataReader, T> read,
        CancellationToken cancellation
    )
    {
        await using var command = new NpgsqlCommand(sql, connection);
        await using var row = await command.ExecuteReaderAsync(cancellation);
        var all = new List<T>();
        while (await row.ReadAsync(cancellation))
            all.Add(read(row));
        return all;
    }
}
