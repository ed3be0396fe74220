namespace SupplyChain.Host.Commands;

/// <summary>For an init container, which no probe can kill however long the upgrade takes.</summary>
internal static class MigrateCommand
{
    public static Command Create() =>
        new Command("migrate", "Bring the archive's tables up to this release, as serve and worker do when they start.")
        {
            SettingOptions.OfArchive,
        }.Does(
            async (parsed, terminal, cancellation) =>
            {
                var settings = SettingOptions.Read(parsed);
                await using var database = await Database.OpenExistingAsync(settings, cancellation);
                await database.MigrateAsync(cancellation);
                terminal.Note($"The tables in {settings.ArchivePlace} are up to date.");
            }
        );
}
