using System.Net;
using System.Net.Sockets;

namespace SupplyChain.Archive.Embedded;

/// <summary>A real PostgreSQL server in a data folder, on loopback with a random password, stopped when disposed.</summary>
public sealed class EmbeddedPostgres : IAsyncDisposable
{
    private const string User = "supplychain";

    /// <summary>One file of PostgreSQL's journal.</summary>
    private const long LeastRoom = 16 << 20;

    private readonly DataFolder folder;
    private readonly FileStream folderLock;
    private readonly PostgresBinaries binaries;
    private readonly bool durable;
    private int port;

    private EmbeddedPostgres(DataFolder folder, FileStream folderLock, bool durable)
    {
        this.folder = folder;
        this.folderLock = folderLock;
        this.durable = durable;
        binaries = PostgresBinaries.Find(folder.Root, folder.MajorVersion);
    }

    public string ConnectionString => ConnectionStringOf(folder, port);

    /// <summary>The server's process id, or null while it is down.</summary>
    public int? ProcessId => folder.RunningServer?.ProcessId;

    /// <summary>A sentence if the data folder's disk is full, or as good as full.</summary>
    public string? LackOfRoom =>
        folder.FreeBytes is < LeastRoom and var free
            ? FormattableString.Invariant($"The disk of {folder.Root} is full: it has {free >> 20} MiB left.")
            : null;

    /// <summary>Creates the cluster if need be and starts its server, or adopts the one that a killed owner left running.</summary>
    /// <param name="durable">False skips flushing to disk: quicker, and only for data that is thrown away.</param>
    public static async Task<EmbeddedPostgres> StartAsync(string dataFolder, bool durable = true)
    {
        var folder = new DataFolder(dataFolder);
        var folderLock = folder.TryLock()
            ?? throw new OperatorException(
                $"Another supplychain is using the data folder {folder.Root}. Stop it, or choose another folder with --data."
            );
        try
        {
            var server = new EmbeddedPostgres(folder, folderLock, durable);
            if (folder.MajorVersion is null)
                await server.CreateClusterAsync();
            await server.EnsureRunningAsync();
            return server;
        }
        catch
        {
            await folderLock.DisposeAsync();
            throw;
        }
    }

    public static bool HasData(string dataFolder) => new DataFolder(dataFolder).MajorVersion is not null;

    /// <summary>The connection string of the server that runs in the folder now, whoever started it.</summary>
    public static string? FindRunning(string dataFolder)
    {
        var folder = new DataFolder(dataFolder);
        return folder.RunningServer is { } server ? ConnectionStringOf(folder, server.Port) : null;
    }

    /// <summary>Starts the server unless it runs, and tells whether it had to. It keeps its port, so clients find it again.</summary>
    public async Task<bool> EnsureRunningAsync()
    {
        if (folder.RunningServer is { } running)
        {
            port = running.Port;
            return false;
        }

        await PostgresAccount.GiveAsync(folder.Cluster);
        bool mayMove = port == 0;
        for (int attempt = 1; ; attempt++)
        {
            if (mayMove)
                port = FreePort(preferred: attempt == 1 ? folder.LastPort ?? 0 : 0);
            if (folder.RunningServer is null)
                File.Delete(folder.PidFile);
            if (
                (await ControlAsync("start", "--log", LogFile(OperatingSystem.IsWindows()), "--options", ServerOptions)).Succeeded
            )
                break;

            // Another program took the port first, or the children of a killed server have yet to exit.
            if (attempt == 5)
                throw new OperatorException(
                    $"The embedded PostgreSQL did not start. {LackOfRoom ?? $"Its log ends:\n{EndOfLog()}"}"
                );
            await Task.Delay(TimeSpan.FromMilliseconds(200 * attempt));
        }

        if (port != folder.LastPort)
            folder.RememberPort(port);
        return true;
    }

    /// <summary>Stops the server cleanly and keeps the folder locked.</summary>
    public async Task StopAsync()
    {
        if (folder.RunningServer is not null)
            (await ControlAsync("stop", "--mode", "fast")).ThrowIfFailed("stop the embedded PostgreSQL");
    }

    public async ValueTask DisposeAsync()
    {
        await using (folderLock)
            await StopAsync();
    }

    /// <summary>
    /// From within the cluster. Crash recovery flushes every file there, and on Windows waits long for the open log. Elsewhere
    /// the cluster may be the only folder that the server's account can write.
    /// </summary>
    internal static string LogFile(bool windows) => windows ? @"..\server.log" : "server.log";

    private string ServerOptions =>
        FormattableString.Invariant($"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=300")
        + (durable ? "" : " -c fsync=off -c full_page_writes=off");

    private static string ConnectionStringOf(DataFolder folder, int port) =>
        new NpgsqlConnectionStringBuilder
        {
            Host = "127.0.0.1",
            Port = port,
            Username = User,
            Password = folder.Password,
            Database = "postgres",
            SslMode = SslMode.Disable,
            GssEncryptionMode = GssEncryptionMode.Disable,
        }.ConnectionString;

    /// <summary>Builds the cluster aside and renames it, so that an interrupted first start leaves nothing half made.</summary>
    private async Task CreateClusterAsync()
    {
        if (Directory.Exists(folder.Cluster))
            throw new OperatorException($"{folder.Cluster} exists but holds no database. Choose another folder with --data.");

        string staging = Path.Combine(folder.Root, "postgres.new");
        if (Directory.Exists(staging))
            Directory.Delete(staging, recursive: true);
        string cluster = Directory.CreateDirectory(Path.Combine(staging, "cluster")).FullName;
        File.Copy(folder.CreatePassword(), Path.Combine(staging, "password"));
        await PostgresAccount.GiveAsync(staging);

        // The built-in locale folds the case of every alphabet, whatever locales the machine has.
        string[] locale = binaries.MajorVersion >= 17 ? ["--locale-provider=builtin", "--builtin-locale=C.UTF-8"] : [];
        string[] flushing = durable ? [] : ["--no-sync"];
        var result = await PostgresAccount.RunProgramAsync(
            binaries.PathOf("initdb"),
            cluster,
            [
                "--pgdata",
                PostgresAccount.NameOf(cluster),
                "--username",
                User,
                "--pwfile",
                "../password",
                "--auth=scram-sha-256",
                "--encoding=UTF8",
                "--locale=C",
                .. locale,
                .. flushing,
            ]
        );
        result.ThrowIfFailed($"create a database in {folder.Root}");
        Directory.Move(cluster, folder.Cluster);
        Directory.Delete(staging, recursive: true);
    }

    private Task<PostgresAccount.ProgramResult> ControlAsync(params string[] arguments) =>
        PostgresAccount.RunProgramAsync(
            binaries.PathOf("pg_ctl"),
            folder.Cluster,
            [.. arguments, "--pgdata", PostgresAccount.NameOf(folder.Cluster), "--wait", "--timeout", "86400"]
        );

    private string EndOfLog()
    {
        string log = Path.GetFullPath(LogFile(OperatingSystem.IsWindows()), folder.Cluster);
        return File.Exists(log) ? string.Join('\n', File.ReadLines(log).TakeLast(8)) : $"({log} was not written)";
    }

    private static int FreePort(int preferred)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, preferred);
            listener.Start();
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        }
        catch (SocketException) when (preferred != 0)
        {
            return FreePort(0);
        }
    }
}
