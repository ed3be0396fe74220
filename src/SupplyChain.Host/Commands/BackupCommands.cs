using System.CommandLine;
using SupplyChain.Archive.Backups;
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
        command.SetAction(
            async (parsed, cancellation) =>
            {
                await using var database = await Database.OpenExistingAsync(SettingOptions.Read(parsed), cancellation);
                string path = parsed.GetRequiredValue(file);
                Console.WriteLine(
                    $"Wrote {await ArchiveBackup.WriteAsync(database.ConnectionString, path, cancellation)} to {path}."
                );
            }
        );
        return command;
    }

    public static Command Restore()
    {
        var file = new Argument<FileInfo>("file")
        {
            Description = "A file that 'supplychain backup' wrote.",
        }.AcceptExistingOnly();
        var command = new Command("restore", "Load a backup into a new data folder or an empty database.")
        {
            file,
            SettingOptions.Data,
            SettingOptions.Database,
            SettingOptions.File,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                await using var database = await Database.OpenAsync(SettingOptions.Read(parsed), share: false, cancellation);
                var contents = await ArchiveBackup.RestoreAsync(
                    database.ConnectionString,
                    parsed.GetRequiredValue(file).FullName,
                    cancellation
                );
                Console.WriteLine($"Restored {contents}. Unfinished experiments go on when the service starts.");
            }
        );
        return command;
    }
}
