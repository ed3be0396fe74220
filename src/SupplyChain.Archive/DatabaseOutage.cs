using System.Net.Sockets;
using Npgsql;

namespace SupplyChain.Archive;

/// <summary>Tells a database that is away for now, where trying again later helps, from a fault in what was asked of it.</summary>
public static class DatabaseOutage
{
    public static bool Caused(Exception? exception) => exception switch
    {
        null => false,
        NpgsqlException { IsTransient: true } => true,
        // Npgsql lets a failed look-up of the host through unwrapped, as happens while a container restarts.
        SocketException => true,
        _ => Caused(exception.InnerException),
    };
}
