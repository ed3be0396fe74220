using System.Net.Sockets;
using Npgsql;

namespace SupplyChain.Archive;

/// <summary>Tells a database that is away for now, where trying again later helps, from a fault in what was asked of it.</summary>
public static class DatabaseTrouble
{
    public static bool Caused(Exception? exception) =>
        exception switch
        {
            null => false,
            NpgsqlException { IsTransient: true } => true,
            // Npgsql lets a failed look-up of the host through unwrapped, as happens while a container restarts.
            SocketException => true,
            System.Transactions.TransactionInDoubtException => true,
            _ => Caused(exception.InnerException),
        };

    /// <summary>Tries until the database is there. The action must be safe to repeat, even if it had in fact committed.</summary>
    public static async Task<T> OutlastAsync<T>(Func<Task<T>> action, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                return await action();
            }
            catch (Exception exception) when (Caused(exception))
            {
                await Task.Delay(TimeSpan.FromMilliseconds(500), cancellation);
            }
        }
    }
}
