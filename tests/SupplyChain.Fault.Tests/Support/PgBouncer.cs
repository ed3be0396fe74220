using Npgsql;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests.Support;

/// <summary>A real PgBouncer on loopback in front of one database, with its default pool of 20.</summary>
public sealed class PgBouncer : IAsyncDisposable
{
    private const string Program = "/usr/sbin/pgbouncer";

    private readonly TemporaryFolder _folder = new();
    private SupplyChainProcess? _process;

    /// <returns>The connection string that leads through it.</returns>
    public async Task<string> StartAsync(string database, string mode)
    {
        Prerequisite.Require(File.Exists(Program), "PgBouncer");
        var server = new NpgsqlConnectionStringBuilder(database);

        // It cannot choose a free port and tell us, so ports are tried, below those that the system hands out.
        while (true)
        {
            int port = Random.Shared.Next(20_000, 30_000);
            await File.WriteAllTextAsync(
                _folder["pgbouncer.ini"],
                FormattableString.Invariant(
                    $"""
                    [databases]
                    {server.Database} = host={server.Host} port={server.Port} user={server.Username} password={server.Password}
                    [pgbouncer]
                    listen_addr = 127.0.0.1
                    listen_port = {port}
                    unix_socket_dir =
                    auth_type = any
                    pool_mode = {mode}
                    log_connections = 0
                    log_disconnections = 0
                    """
                )
            );
            string[] account = Environment.IsPrivilegedProcess ? ["--user", "nobody"] : [];
            var process = _process = SupplyChainProcess.StartOther(Program, [.. account, _folder["pgbouncer.ini"]]);
            await Wait.UntilAsync(() => Task.FromResult(Says("process up") || Says("FATAL")));
            if (Says("process up"))
                return new NpgsqlConnectionStringBuilder(database) { Host = "127.0.0.1", Port = port }.ConnectionString;
            Assert.True(Says("in use"), process.Errors);

            bool Says(string words) => process.Errors.Contains(words, StringComparison.Ordinal);
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_process is not null)
            await _process.DisposeAsync();
        _folder.Dispose();
    }
}
