namespace SupplyChain.Host.Hosting;

/// <summary>Notices a pooler such as PgBouncer between the program and its database.</summary>
internal static class Pooler
{
    // Each process has two more, so a service and a worker fit into PgBouncer's default pool of 20.
    private const int Connections = 7;

    /// <summary>Connects once, and gives the connection string to go on with.</summary>
    /// <exception cref="OperatorException">The pooler shares a session among its clients.</exception>
    public static async Task<string> FitAsync(string connectionString, CancellationToken cancellation)
    {
        string unpooled = new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false }.ConnectionString;
        await using NpgsqlConnection first = new(unpooled),
            second = new(unpooled);
        await first.OpenAsync(cancellation);

        // A pooler greets its clients with process ids of its own making.
        int session = await SessionAsync(first, cancellation);
        if (session == first.ProcessID)
            return connectionString;

        await second.OpenAsync(cancellation);
        if (await SessionAsync(second, cancellation) == session || await SessionAsync(first, cancellation) != session)
            throw new OperatorException(DatabaseTrouble.SharedSessions.Cause);

        // An idle connection holds one of the pooler's, for which another client would wait in silence.
        var fitted = new NpgsqlConnectionStringBuilder(connectionString);
        if (!fitted.ShouldSerialize("Connection Idle Lifetime"))
            (fitted.ConnectionIdleLifetime, fitted.ConnectionPruningInterval) = (2, 1);
        if (!fitted.ShouldSerialize("Maximum Pool Size"))
            fitted.MaxPoolSize = Math.Max(Connections, fitted.MinPoolSize);
        return fitted.ConnectionString;
    }

    private static async Task<int> SessionAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        await using var command = new NpgsqlCommand("SELECT pg_backend_pid()", connection);
        return (int)(await command.ExecuteScalarAsync(cancellation))!;
    }
}
