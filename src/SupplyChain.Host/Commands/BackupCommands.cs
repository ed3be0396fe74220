using SupplyChain.Archive.Backups;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Host.Commands;

internal static class BackupCommands
{
    public static Command Backup()
    {
        var file = Word("file", "The zip file to write. It is never overwritten.");
        var verify = Flag(
            "--verify",
            "Prove that the file restores, on a temporary PostgreSQL. "
                + "If it exists, and neither --data nor --database is given, only do that."
        );
        const string Description = "Write the whole archive to one file. The service may go on running.";
        return Define("backup", Description, [file, verify, .. SettingOptions.OfArchive], async call =>
        {
            string path = call.Value(file);
            bool namesArchive = call.IsGiven(SettingOptions.Data) || call.IsGiven(SettingOptions.Database);
            if (call.Value(verify) && File.Exists(path) && !namesArchive)
                call.Note($"{path} exists, so it is verified and no new backup is taken.");
            else
                await WriteAsync(call, path);

            if (call.Value(verify))
                await VerifyAsync(call, path);
        });
    }

    public static Command Restore()
    {
        var file = Word("file", "A file that 'supplychain backup' wrote.");
        const string Description = "Load a backup into a new data folder or an empty database.";
        return Define("restore", Description, [file, .. SettingOptions.OfArchive], async call =>
        {
            var (settings, path) = (SettingOptions.Read(call), call.Value(file));
            CommandException.CheckingInput(() => BackupFile.Open(path).Dispose());

            await using var database = await Database.OpenAsync(settings, share: false, call.Cancellation);
            string contents = await call.ShowPaceAsync(progress =>
                ArchiveRestore.LoadAsync(database.ConnectionString, path, progress, call.Cancellation)
            );
            call.Line($"Restored {contents} into {settings.ArchivePlace}. Unfinished experiments go on when the service starts.");
        });
    }

    private static async Task WriteAsync(Invocation call, string path)
    {
        var settings = SettingOptions.Read(call);
        CommandException.CheckingInput(() => ArchiveBackup.RequireFreeName(path));
        await using var database = await Database.OpenExistingAsync(settings, call.Cancellation);
        string contents = await call.ShowPaceAsync(progress =>
            ArchiveBackup.WriteAsync(database.ConnectionString, path, progress, call.Cancellation)
        );
        call.Line($"Wrote {contents} from {settings.ArchivePlace} to {path}.");
    }

    private static async Task VerifyAsync(Invocation call, string path)
    {
        // The checksums take a fraction of the time, need no room, and name the damaged table.
        const double ShareOfChecksums = 0.15;
        using var backup = CommandException.CheckingInput(() => BackupFile.Open(path));
        string contents = await call.ShowPaceAsync(async progress =>
        {
            await backup.CheckAsync(share => progress(share * ShareOfChecksums), call.Cancellation);
            return await ArchiveRestore.RehearseAsync(
                path,
                share => progress(ShareOfChecksums + share * (1 - ShareOfChecksums)),
                call.Cancellation
            );
        });
        call.Line(FormattableString.Invariant($"{path}, of {backup.WrittenAt:yyyy-MM-dd HH:mm}, restores: {contents}."));
    }
}
