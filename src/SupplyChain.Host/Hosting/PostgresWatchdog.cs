using SupplyChain.Archive;
using SupplyChain.Archive.Embedded;

namespace SupplyChain.Host.Hosting;

/// <summary>Starts the embedded server again if it dies, since nobody else would.</summary>
internal sealed class PostgresWatchdog(EmbeddedPostgres server, ILogger<PostgresWatchdog> log) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(2));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                if (await server.EnsureRunningAsync())
                    log.LogWarning("The embedded PostgreSQL had stopped and was started again");
            }
            catch (Exception e) when (e is OperatorException or IOException)
            {
                log.LogError("{Reason}", e.Message);
            }
        }
    }
}
