using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace SupplyChain.Host.Hosting;

/// <summary>The service is alive while it runs, and ready while its database takes work. When it is not, it says why.</summary>
internal sealed class Health(string connectionString, DatabaseWatch watch) : IHealthCheck
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public static void Add(IServiceCollection services, string connectionString) =>
        services.AddHealthChecks().AddTypeActivatedCheck<Health>("database", connectionString);

    public static void Map(IEndpointRouteBuilder app)
    {
        var health = app.MapGroup("/health").AllowAnonymous().DisableRateLimiting();
        health.MapHealthChecks("/live", new HealthCheckOptions { Predicate = _ => false });
        health.MapHealthChecks("/ready", new HealthCheckOptions { ResponseWriter = WriteAsync });
    }

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        var failure = await AskAsync(cancellationToken);
        if ((watch.Here ?? failure) is { } here)
            return HealthCheckResult.Unhealthy(here.Cause);

        // One starved worker must not take every server out of the load balancer, but a disk is full for all.
        return watch.Current is not { } elsewhere ? HealthCheckResult.Healthy()
            : elsewhere == DatabaseTrouble.DiskFull ? HealthCheckResult.Unhealthy(elsewhere.Cause)
            : HealthCheckResult.Degraded(elsewhere.Cause);
    }

    private static Task WriteAsync(HttpContext context, HealthReport report)
    {
        context.Response.ContentType = "text/plain";
        string? cause = report.Entries.Values.Single().Description;
        return context.Response.WriteAsync(cause is null ? $"{report.Status}" : $"{report.Status}: {cause}");
    }

    private async Task<DatabaseTrouble?> AskAsync(CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Patience);
        try
        {
            await using var connection = new NpgsqlConnection(connectionString);
            await connection.OpenAsync(limit.Token);
            await using var command = new NpgsqlCommand("SELECT 1", connection);
            await command.ExecuteScalarAsync(limit.Token);
            return null;
        }
        catch (Exception e) when (!cancellation.IsCancellationRequested)
        {
            return watch.Note(e) ?? DatabaseTrouble.Unreachable;
        }
    }
}
