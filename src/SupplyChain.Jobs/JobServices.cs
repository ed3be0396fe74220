using Hangfire;
using Hangfire.PostgreSql;
using Hangfire.PostgreSql.Factories;
using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Experiments;

namespace SupplyChain.Jobs;

public static class JobServices
{
    private const int ThreadsForEverythingElse = 16;

    /// <param name="connectionString">The very string that the archive uses: only then do the two share a transaction.</param>
    /// <param name="workers">How many chunks this process runs at once; 0 for none.</param>
    public static IServiceCollection AddJobs(this IServiceCollection services, string connectionString, int workers)
    {
        services.AddOptions<Limits>().BindConfiguration("Limits");
        services.AddSingleton<JobStorage>(_ => CreateStorage(connectionString));
        services.AddHangfire(hangfire => hangfire
            .SetDataCompatibilityLevel(CompatibilityLevel.Version_180).UseSimpleAssemblyNameTypeSerializer().UseRecommendedSerializerSettings());
        services.AddSingleton<ChunkDispatcher>().AddSingleton<ChunkLedger>().AddSingleton<ChunkJob>()
            .AddSingleton<ExperimentService>().AddSingleton<Estimator>()
            .AddHostedService<Housekeeping>();
        if (workers == 0) return services;

        // Each running chunk occupies a pool thread, and the pool adds threads too slowly to keep requests from waiting.
        ThreadPool.GetMinThreads(out int threads, out int completionThreads);
        ThreadPool.SetMinThreads(Math.Max(threads, workers + ThreadsForEverythingElse), completionThreads);

        return services.AddHangfireServer(server =>
        {
            server.WorkerCount = workers;
            server.Queues = [.. ChunkDispatcher.Names];
            server.SchedulePollingInterval = TimeSpan.FromSeconds(1);
            server.HeartbeatInterval = TimeSpan.FromSeconds(5);
            server.ServerCheckInterval = TimeSpan.FromSeconds(15);
            server.ServerTimeout = TimeSpan.FromSeconds(30);
        });
    }

    private static PostgreSqlStorage CreateStorage(string connectionString)
    {
        var options = new PostgreSqlStorageOptions
        {
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = TimeSpan.FromSeconds(15),
            QueuePollInterval = TimeSpan.FromMilliseconds(250),
            EnableTransactionScopeEnlistment = true,
        };
        return new(new NpgsqlConnectionFactory(connectionString, options), options);
    }
}
