using Npgsql;

namespace SupplyChain.Archive;

public static class DatabaseFaults
{
    /// <summary>Whether the database was out of reach or busy, so that the same thing may work later.</summary>
    public static bool IsOutage(Exception? exception) =>
        exception is not null && (exception is NpgsqlException { IsTransient: true } || IsOutage(exception.InnerException));
}
