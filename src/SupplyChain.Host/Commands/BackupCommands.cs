using System.CommandLine;
using SupplyChain.Archive.Backups;
using SupplyChain.Cli;
using SupplyChain.Host.Hosting;

namespace SupplyChain.Host.Commands;

internal static class BackupCommands
{
    public static Command Backup()
    {
        var file = new Argument<string>("file") { Description = "The zip file to write. It must not exist yet." };
        var command = new Command("backup", "Write the whole archive to one file. The service may go on running.")
        {
            file,
            SettingOptions.Data,
            SettingOptions.Database,
            SettingOptions.File,
        };
        return command.Does(
            async (parsed, terminal, cancellation) =>
            {
                var settings = SettingOptions.Read(parsed);
                string path = parsed.GetRequiredValue(file);
                CommandException.CheckingInput(() => ArchiveBackup.RequireFreeName(path));
                await using var database = await Database.OpenExistingAsync(settings, cancellation);
                string contents = await ArchiveBackup.WriteAsync(database.ConnectionString, path, cancellation);
                terminal.Line($"Wrote {contents} from {settings.ArchivePlace} to {path}.");
            }
        );
    }

    public static Command Restore()
    {
        var file = new Argument<string>("file") { Description = "A file that 'supplychain backup' wrote." };
        var command = new Command("restore", "Load a backup into a new data folder or an empty database.")
        {
            file,
            SettingOptions.Data,
            SettingOptions.Database,
            SettingOptions.File,
        };
        return command.Does(
            async (parsed, terminal, cancellation) =>
            {
                var settings = SettingOptions.Read(parsed);
                string path = parsed.GetRequiredValue(file);
                CommandException.CheckingInput(() => ArchiveBackup.RequireBackup(path));
                await using var database = await Database.OpenAsync(settings, share: false, cancellation);
                string contents = await ArchiveBackup.RestoreAsync(database.ConnectionString, path, cancellation);
                terminal.Line(
                    $"Restored {contents} into {settings.ArchivePlace}. Unfinished experiments go on when the service starts."
                );
            }
        );
    }
}
