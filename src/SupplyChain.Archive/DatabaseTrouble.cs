using System.Net.Sockets;

namespace SupplyChain.Archive;

/// <summary>A reason for which the database cannot be used for now, where waiting helps, unlike a fault in what was asked of it.</summary>
/// <param name="Name">Its label in the metrics.</param>
/// <param name="Cause">A sentence that anybody may read: it names no host and no file.</param>
public sealed record DatabaseTrouble(string Name, string Cause)
{
    public static DatabaseTrouble Unreachable { get; } = new("unreachable", "The database cannot be reached.");

    public static DatabaseTrouble DiskFull { get; } = new("diskFull", "The database's disk is full, and needs more space.");

    public static DatabaseTrouble TooManyConnections { get; } =
        new("tooManyConnections", "The database has too many connections, and needs a higher limit or fewer workers.");

    public static DatabaseTrouble ReadOnly { get; } = new("readOnly", "The database is read-only, and must be made writable.");

    public static DatabaseTrouble OutOfMemory { get; } = new("outOfMemory", "The database has run out of memory.");

    public static DatabaseTrouble SharedSessions { get; } =
        new(
            "sharedSessions",
            "The database is behind a pooler in transaction mode, and needs a direct connection or a pooler in session mode."
        );

    /// <summary>It befalls one statement, and says little of the next.</summary>
    public static DatabaseTrouble Busy { get; } = new("busy", "The database was too busy to answer in time.");

    /// <summary>Those that last until somebody or something ends them.</summary>
    public static IReadOnlyList<DatabaseTrouble> Lasting { get; } =
    [DiskFull, ReadOnly, OutOfMemory, TooManyConnections, SharedSessions, Unreachable];

    public string Explanation => $"{Cause} Accepted experiments are safe, and go on by themselves afterwards.";

    public static bool Caused(Exception? exception) => Of(exception) is not null;

    public static DatabaseTrouble? Of(Exception? exception) =>
        exception switch
        {
            null => null,
            PostgresException refusal => refusal.SqlState switch
            {
                PostgresErrorCodes.DiskFull => DiskFull,
                PostgresErrorCodes.TooManyConnections => TooManyConnections,
                PostgresErrorCodes.ReadOnlySqlTransaction => ReadOnly,
                PostgresErrorCodes.OutOfMemory => OutOfMemory,
                PostgresErrorCodes.DuplicatePreparedStatement or PostgresErrorCodes.InvalidSqlStatementName => SharedSessions,
                ['4', '0', ..] or PostgresErrorCodes.LockNotAvailable when refusal.IsTransient => Busy,
                _ => refusal.IsTransient ? Unreachable : null,
            },

            // Npgsql tells these apart only in words: a command or the pool timed out, or no host has the role that was asked for.
            NpgsqlException { InnerException: TimeoutException }
                when Says(exception, "reading from") || Says(exception, "pool") => Busy,
            NpgsqlException when Says(exception, "No suitable host") => Unreachable,
            NpgsqlException { IsTransient: true } or System.Transactions.TransactionInDoubtException => Of(
                exception.InnerException
            ) ?? Unreachable,

            // Npgsql lets a failed look-up of the host through unwrapped, as happens while a container restarts.
            SocketException => Unreachable,
            _ => Of(exception.InnerException),
        };

    private static bool Says(Exception exception, string words) => exception.Message.Contains(words, StringComparison.Ordinal);
}
