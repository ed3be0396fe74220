using SupplyChain.Archive.Embedded;

namespace SupplyChain.Host.Hosting;

/// <summary>Starts the embedded server again if it dies, since nobody else would, and watches its disk.</summary>
internal sealed class PostgresWatchdog(EmbeddedPostgres server, DatabaseWatch watch, ILogger<PostgresWatchdog> log)
    : BackgroundService
{
    // Two loops, since a start may take long.
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(KeepRunningAsync(stoppingToken), WatchDiskAsync(stoppingToken));

    private async Task KeepRunningAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(2));
        while (await timer.WaitForNextTickAsync(stopping))
        {
            try
            {
                if (await server.EnsureRunningAsync())
                    log.LogWarning("The embedded PostgreSQL had stopped and was started again");
            }
            catch (Exception e) when (e is OperatorException or IOException)
            {
                if (server.LackOfRoom is null)
                    log.LogError("{Reason}", e.Message);
            }
        }
    }

    /// <summary>A server that cannot write its journal stops, and then cannot tell anybody why.</summary>
    private async Task WatchDiskAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        while (await timer.WaitForNextTickAsync(stopping))
        {
            if (server.LackOfRoom is { } lack)
                watch.Note(DatabaseTrouble.DiskFull, lack);
        }
    }
}
