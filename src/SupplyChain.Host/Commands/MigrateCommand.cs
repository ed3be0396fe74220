using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Host.Commands;

/// <summary>For an init container, which no probe can kill however long the upgrade takes.</summary>
internal static class MigrateCommand
{
    public static Command Create() =>
        Define(
            "migrate",
            "Bring the archive's tables up to this release, as serve and worker do when they start.",
            SettingOptions.OfArchive,
            async call =>
            {
                var settings = SettingOptions.Read(call);
                await using var database = await Database.OpenExistingAsync(settings, call.Cancellation);
                await database.MigrateAsync(call.Cancellation);
                call.Note($"The tables in {settings.ArchivePlace} are up to date.");
            }
        );
}
