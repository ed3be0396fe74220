using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Npgsql;

namespace SupplyChain.Host.Hosting;

/// <summary>The service is alive while it runs, and ready while its database answers.</summary>
internal static class Health
{
    public static void AddHealth(this IServiceCollection services, string connectionString) =>
        services
            .AddHealthChecks()
            .AddAsyncCheck(
                "database",
                async cancellation =>
                {
                    await using var connection = new NpgsqlConnection(connectionString);
                    await connection.OpenAsync(cancellation);
                    await using var command = new NpgsqlCommand("SELECT 1", connection);
                    await command.ExecuteScalarAsync(cancellation);
                    return HealthCheckResult.Healthy();
                },
                timeout: TimeSpan.FromSeconds(5)
            );

    public static void MapHealth(this IEndpointRouteBuilder app)
    {
        var health = app.MapGroup("/health").AllowAnonymous().DisableRateLimiting();
        health.MapHealthChecks("/live", new HealthCheckOptions { Predicate = _ => false });
        health.MapHealthChecks("/ready");
    }
}
