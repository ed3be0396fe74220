using System.Runtime.InteropServices;
using SupplyChain.Host.Access;

namespace SupplyChain.Host.Commands;

internal static class ServeCommand
{
    public static Command Create() =>
        ClientCommands.Define(
            "serve",
            "Run the API, the dashboard and workers, on an embedded PostgreSQL unless given another.",
            [SettingOptions.Urls, SettingOptions.Data, SettingOptions.Database, .. SettingOptions.OfWork],
            call => RunAsync(SettingOptions.Read(call), call.Cancellation)
        );

    private static async Task RunAsync(Settings settings, CancellationToken cancellation)
    {
        int workers = settings.Workers;
        await using var database = await Database.OpenAsync(settings, share: false, cancellation);
        await database.MigrateAsync(cancellation);
        await using var app = Apps.BuildService(settings, database.ConnectionString, services =>
        {
            if (database.Embedded is { } server)
                services.AddHostedService(provider => ActivatorUtilities.CreateInstance<PostgresWatchdog>(provider, server));
        });

        await app.RequireUsersBeyondLoopbackAsync(settings);
        await app.StartListeningAsync(settings, cancellation);

        // Closing the terminal must not leave the database running.
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            app.Lifetime.StopApplication();
        });
        var log = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger("SupplyChain");
        log.LogInformation("Data: {Data}. Workers: {Workers}.", settings.ArchivePlace, workers);
        foreach (string url in app.Urls)
            log.LogInformation("Listening on {Url} (Ctrl-C stops)", url);

        await app.WaitForShutdownAsync(cancellation);
        log.LogInformation("Stopped. Unfinished experiments go on at the next start.");
    }
}
