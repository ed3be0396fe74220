using SupplyChain.Archive.Embedded;

namespace SupplyChain.Host.Commands;

internal static class WorkerCommand
{
    public static Command Create() =>
        ClientCommands.Define(
            "worker",
            "Run workers only, on any machine that reaches the service's database.",
            [SettingOptions.Database, SettingOptions.Data, SettingOptions.HealthUrls, .. SettingOptions.OfWork],
            call => RunAsync(SettingOptions.Read(call), call.Cancellation)
        );

    private static async Task RunAsync(Settings settings, CancellationToken cancellation)
    {
        if (settings.Workers == 0)
            throw CommandException.BadInput("A worker with --workers 0 would do nothing.");
        if (
            settings.Database is null
            && (settings.All["Data"] is null || EmbeddedPostgres.FindRunning(settings.DataFolder) is null)
        )
            throw CommandException.BadInput(
                "A worker needs --database, or the --data folder of a service running on this machine."
            );

        await using var database = await Database.OpenAsync(settings, share: true, cancellation);
        await database.MigrateAsync(cancellation);
        using var host = Apps.BuildWorker(settings, database.ConnectionString);
        await host.StartListeningAsync(settings, cancellation);
        var log = host.Services.GetRequiredService<ILoggerFactory>().CreateLogger("SupplyChain");
        log.LogInformation(
            "Working for {Database}. Workers: {Workers}. (Ctrl-C stops)",
            DatabaseAddress.Describe(database.ConnectionString),
            settings.Workers
        );
        foreach (string url in (host as WebApplication)?.Urls ?? [])
            log.LogInformation("Listening on {Url} for health checks", url);

        await host.WaitForShutdownAsync(cancellation);
        log.LogInformation("Stopped. Other workers take over what was unfinished.");
    }
}
