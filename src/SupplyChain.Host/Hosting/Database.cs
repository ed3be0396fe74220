using System.Diagnostics;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using SupplyChain.Archive.Embedded;

namespace SupplyChain.Host.Hosting;

/// <summary>The database that the settings name, reachable for as long as this is not disposed.</summary>
internal sealed class Database(string connectionString, EmbeddedPostgres? embedded = null) : IAsyncDisposable
{
    public string ConnectionString { get; private set; } = connectionString;

    /// <summary>The server, if this process started it.</summary>
    public EmbeddedPostgres? Embedded => embedded;

    public static bool WouldBeNew(Settings settings) =>
        settings.Database is null && !EmbeddedPostgres.HasData(settings.DataFolder);

    /// <summary>For a command that reads what is there: a mistyped folder must not become a new, empty archive.</summary>
    public static Task<Database> OpenExistingAsync(Settings settings, CancellationToken cancellation) =>
        WouldBeNew(settings)
            ? throw CommandException.BadInput(
                $"There is no database in {settings.DataFolder}. Name it with --data or --database."
            )
            : OpenAsync(settings, share: true, cancellation);

    /// <param name="share">Whether to use an embedded server that another process runs, rather than refuse.</param>
    public static async Task<Database> OpenAsync(Settings settings, bool share, CancellationToken cancellation)
    {
        Database database;
        if ((settings.Database ?? (share ? EmbeddedPostgres.FindRunning(settings.DataFolder) : null)) is { } outside)
        {
            database = new Database(outside);
        }
        else
        {
            var server = await EmbeddedPostgres.StartAsync(settings.DataFolder);
            database = new Database(server.ConnectionString, server);
        }

        try
        {
            await database.WaitAsync(settings.DatabaseWait, cancellation);
            return database;
        }
        catch
        {
            await database.DisposeAsync();
            throw;
        }
    }

    public async Task MigrateAsync(CancellationToken cancellation)
    {
        try
        {
            await Privileges.RequireAsync(ConnectionString, cancellation);
            await ArchiveMigrator.MigrateAsync(ConnectionString, Console.Error.WriteLine, cancellation);
        }
        catch (NpgsqlException e)
        {
            throw new OperatorException(
                $"The tables at {DatabaseAddress.Describe(ConnectionString)} cannot be set up: {Reason(e)}",
                e
            );
        }
    }

    public ValueTask DisposeAsync() => embedded?.DisposeAsync() ?? ValueTask.CompletedTask;

    private static string Reason(Exception e) =>
        e.GetBaseException() switch
        {
            AuthenticationException { Message: var message } when message.Contains("certificate", StringComparison.Ordinal) =>
                "Its certificate is not trusted. It must come from the authority in sslrootcert, or else from one that the system "
                    + "trusts, and under sslmode=verify-full it must name the host.",
            PostgresException refusal when DatabaseTrouble.Of(refusal) is { } trouble => $"{trouble.Cause} {refusal.Message}",
            TimeoutException when DatabaseTrouble.Of(e) == DatabaseTrouble.Busy =>
                "It took the connection and then did not answer. A pooler does that when it has none free: raise its default_pool_size.",
            var cause => cause == e ? e.Message : $"{e.Message.TrimEnd('.')}: {cause.Message}",
        };

    private async Task WaitAsync(TimeSpan patience, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                ConnectionString = await Pooler.FitAsync(ConnectionString, cancellation);
                return;
            }
            catch (Exception e)
                when (e is NpgsqlException or SocketException or IOException or CryptographicException or ArgumentException)
            {
                if (!DatabaseTrouble.Caused(e) || Stopwatch.GetElapsedTime(start) >= patience)
                    throw new OperatorException(
                        $"The database at {DatabaseAddress.Describe(ConnectionString)} cannot be used: {Reason(e)}",
                        e
                    );
                await Task.Delay(TimeSpan.FromMilliseconds(250), cancellation);
            }
        }
    }
}
