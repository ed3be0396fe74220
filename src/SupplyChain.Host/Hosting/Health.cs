using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Npgsql;
using SupplyChain.Archive;

namespace SupplyChain.Host.Hosting;

/// <summary>What the service says while its database is away: alive, not ready, and 503 to whoever needs data.</summary>
internal static class Health
{
    private const string Away = "The database cannot be reached. Accepted experiments are safe and go on when it is back.";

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

    public static void UseUnavailableDuringOutages(this IApplicationBuilder app) =>
        app.Use(
            async (context, next) =>
            {
                try
                {
                    await next(context);
                }
                catch (Exception e) when (DatabaseOutage.Caused(e))
                {
                    if (context.Response.HasStarted)
                    {
                        // Half a table must not look like a whole one.
                        context.Abort();
                        return;
                    }

                    context.Response.Clear();
                    context.Response.Headers.RetryAfter = "2";
                    await Problem.WriteAsync(context, StatusCodes.Status503ServiceUnavailable, Away);
                }
            }
        );
}
