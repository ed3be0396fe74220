using Hangfire;
using Hangfire.PostgreSql;
using Hangfire.PostgreSql.Factories;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace SupplyChain.Jobs;

public static class JobServices
{
    private const int ConnectionsOfAWorkerProcess = 10;

    /// <summary>For a process of workers alone, which share a few connections however many they are. What the string says stands.</summary>
    public static string ForWorkers(string connectionString)
    {
        var connection = new NpgsqlConnectionStringBuilder(connectionString);
        if (!connection.ShouldSerialize("Maximum Pool Size"))
            connection.MaxPoolSize = Math.Max(ConnectionsOfAWorkerProcess, connection.MinPoolSize);

        // Every job repeats the same few dozen statements, and none leaves anything behind in its session.
        if (!connection.ShouldSerialize("Max Auto Prepare"))
            connection.MaxAutoPrepare = 100;
        if (!connection.ShouldSerialize("No Reset On Close"))
            connection.NoResetOnClose = true;
        return connection.ConnectionString;
    }

    /// <summary>Gives the connections of this process a name of their own, by which others can end them if it freezes.</summary>
    public static string NameConnections(string connectionString) =>
        new NpgsqlConnectionStringBuilder(connectionString)
        {
            ApplicationName = $"supplychain {Guid.NewGuid():N}",
        }.ConnectionString;

    /// <param name="connectionString">
    /// From <see cref="NameConnections"/>, and the very string that the archive uses: only then do the two share a transaction.
    /// </param>
    /// <param name="workers">How many chunks this process runs at once; 0 for none.</param>
    public static IServiceCollection AddJobs(this IServiceCollection services, string connectionString, int workers)
    {
        string id = new NpgsqlConnectionStringBuilder(connectionString).ApplicationName
            ?? throw new ArgumentException($"Pass it through {nameof(NameConnections)} first.", nameof(connectionString));

        services.AddOptions<Limits>().BindConfiguration("Limits");
        services.AddOptions<QueueSettings>().BindConfiguration("Queue");
        services.AddSingleton(provider => new ThisProcess(
            id,
            workers,
            SettingsOf(provider).MemoryBytes,
            provider.GetRequiredService<TimeProvider>()
        ));
        services.AddSingleton<JobStorage>(provider => CreateStorage(connectionString, SettingsOf(provider).Lease));
        services.AddHangfire(
            (provider, hangfire) =>
                hangfire
                    .SetDataCompatibilityLevel(CompatibilityLevel.Version_180)
                    .UseSimpleAssemblyNameTypeSerializer()
                    .UseRecommendedSerializerSettings()
                    .UseLogProvider(ActivatorUtilities.CreateInstance<QueueLog>(provider))
        );
        services
            .AddSingleton<Simulator>(Simulation.RunReplicas)
            .AddSingleton<IBackgroundJobClient>(provider => new BackgroundJobClient(
                provider.GetRequiredService<JobStorage>(),
                HangfireAdapter.Filters
            ))
            .AddSingleton<HangfireAdapter>()
            .AddSingleton<PlanCache>()
            .AddSingleton<ChunkDispatcher>()
            .AddSingleton<LedgerTransactions>()
            .AddSingleton<ResultLedger>()
            .AddSingleton<ChunkLedger>()
            .AddSingleton<ChunkJob>()
            .AddSingleton(_ => new Fleet(connectionString))
            .AddSingleton<FleetMonitor>()
            .AddSingleton<MemoryAdmission>()
            .AddSingleton<ExperimentService>()
            .AddSingleton<Estimator>()
            .AddSingleton<Paper.Reproduction>()
            .AddHostedService<Supervisor>()
            .AddHostedService<Housekeeping>();
        return workers == 0 ? services : services.AddHostedService<QueueServer>();
    }

    private static QueueSettings SettingsOf(IServiceProvider provider) =>
        provider.GetRequiredService<IOptions<QueueSettings>>().Value;

    private static PostgreSqlStorage CreateStorage(string connectionString, TimeSpan lease)
    {
        var options = new PostgreSqlStorageOptions
        {
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = HangfireAdapter.TimeoutOfAJob(lease),
            DistributedLockTimeout = lease,
            QueuePollInterval = TimeSpan.FromMilliseconds(100),
            JobExpirationCheckInterval = TimeSpan.FromMinutes(5),
            EnableTransactionScopeEnlistment = true,

            // By default it starts without its tables, and the service then looks healthy and accepts nothing.
            AllowDegradedModeWithoutStorage = false,
            StartupConnectionMaxRetries = 0,
        };

        // The storage creates its tables as it is made.
        try
        {
            using var turn = ArchiveMigrator.LockSchemaAsync(connectionString).GetAwaiter().GetResult();
            return new(new NpgsqlConnectionFactory(connectionString, options), options);
        }
        catch (Exception e) when (e is NpgsqlException or { InnerException: NpgsqlException })
        {
            throw new OperatorException($"The queue's tables cannot be set up: {e.GetBaseException().Message}", e);
        }
    }
}
