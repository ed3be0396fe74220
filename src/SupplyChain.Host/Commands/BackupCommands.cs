using System.Diagnostics;
using SupplyChain.Archive.Backups;

namespace SupplyChain.Host.Commands;

internal static class BackupCommands
{
    public static Command Backup()
    {
        var file = new Argument<string>("file") { Description = "The zip file to write. It is never overwritten." };
        var verify = new Option<bool>("--verify")
        {
            Description =
                "Prove that the file restores, on a temporary PostgreSQL. "
                + "If it exists, and neither --data nor --database is given, only do that.",
        };
        var command = new Command("backup", "Write the whole archive to one file. The service may go on running.")
        {
            file,
            verify,
            SettingOptions.OfArchive,
        };
        return command.Does(
            async (parsed, terminal, cancellation) =>
            {
                string path = parsed.GetRequiredValue(file);
                bool namesArchive =
                    (parsed.GetValue(SettingOptions.Data) ?? parsed.GetValue(SettingOptions.Database)) is not null;
                if (parsed.GetValue(verify) && File.Exists(path) && !namesArchive)
                    terminal.Note($"{path} exists, so it is verified and no new backup is taken.");
                else
                    await WriteAsync(SettingOptions.Read(parsed), path, terminal, cancellation);
                if (parsed.GetValue(verify))
                    await VerifyAsync(path, terminal, cancellation);
            }
        );
    }

    public static Command Restore()
    {
        var file = new Argument<string>("file") { Description = "A file that 'supplychain backup' wrote." };
        var command = new Command("restore", "Load a backup into a new data folder or an empty database.")
        {
            file,
            SettingOptions.OfArchive,
        };
        return command.Does(
            async (parsed, terminal, cancellation) =>
            {
                var settings = SettingOptions.Read(parsed);
                string path = parsed.GetRequiredValue(file);
                CommandException.CheckingInput(() => BackupFile.Open(path).Dispose());
                await using var database = await Database.OpenAsync(settings, share: false, cancellation);
                string contents = await WithProgressAsync(terminal, progress =>
                    ArchiveRestore.LoadAsync(database.ConnectionString, path, progress, cancellation)
                );
                terminal.Line(
                    $"Restored {contents} into {settings.ArchivePlace}. Unfinished experiments go on when the service starts."
                );
            }
        );
    }

    private static async Task WriteAsync(Settings settings, string path, Terminal terminal, CancellationToken cancellation)
    {
        CommandException.CheckingInput(() => ArchiveBackup.RequireFreeName(path));
        await using var database = await Database.OpenExistingAsync(settings, cancellation);
        string contents = await WithProgressAsync(terminal, progress =>
            ArchiveBackup.WriteAsync(database.ConnectionString, path, progress, cancellation)
        );
        terminal.Line($"Wrote {contents} from {settings.ArchivePlace} to {path}.");
    }

    private static async Task VerifyAsync(string path, Terminal terminal, CancellationToken cancellation)
    {
        // The checksums take a fraction of the time, need no room, and name the damaged table.
        const double ShareOfChecksums = 0.15;
        using var backup = CommandException.CheckingInput(() => BackupFile.Open(path));
        string contents = await WithProgressAsync(terminal, async progress =>
        {
            await backup.CheckAsync(share => progress(share * ShareOfChecksums), cancellation);
            return await ArchiveRestore.RehearseAsync(
                path,
                share => progress(ShareOfChecksums + share * (1 - ShareOfChecksums)),
                cancellation
            );
        });
        terminal.Line(FormattableString.Invariant($"{path}, of {backup.WrittenAt:yyyy-MM-dd HH:mm}, restores: {contents}."));
    }

    private static Task<string> WithProgressAsync(Terminal terminal, Func<Action<double>, Task<string>> work)
    {
        var spent = Stopwatch.StartNew();
        return terminal.ShowProgressAsync(show =>
            work(share => show(share, share > 0.01 ? spent.Elapsed.TotalSeconds * Math.Max(0, 1 - share) / share : null))
        );
    }
}
