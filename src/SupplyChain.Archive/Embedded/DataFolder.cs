using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;

namespace SupplyChain.Archive.Embedded;

/// <summary>The files of a data folder: the cluster, its password, the port it last used, and the lock of its one owner.</summary>
internal sealed class DataFolder(string path)
{
    public string Root { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    public string Cluster => Path.Combine(Root, "postgres");

    public string PidFile => Path.Combine(Cluster, "postmaster.pid");

    /// <summary>The major version that wrote the cluster, or null if there is no cluster yet.</summary>
    public int? MajorVersion => NumberIn(Path.Combine(Cluster, "PG_VERSION"), line: 0);

    public int? LastPort => NumberIn(Path.Combine(Root, "port"), line: 0);

    /// <summary>Null where the system cannot tell, as for a share on Windows.</summary>
    public long? FreeBytes
    {
        get
        {
            try
            {
                return new DriveInfo(Root).AvailableFreeSpace;
            }
            catch (Exception e) when (e is ArgumentException or IOException or UnauthorizedAccessException)
            {
                return null;
            }
        }
    }

    public string Password =>
        File.Exists(PasswordFile)
            ? File.ReadAllText(PasswordFile).Trim()
            : throw new OperatorException($"{PasswordFile} is missing. It holds the password of the database beside it.");

    private string PasswordFile => Path.Combine(Root, "password");

    /// <summary>The process id and port of the server that runs on this cluster now, if one does.</summary>
    public (int ProcessId, int Port)? RunningServer =>
        NumberIn(PidFile, line: 0) is int id && NumberIn(PidFile, line: 3) is int port && IsServerHere(id) ? (id, port) : null;

    /// <summary>Null if another process holds the lock. The system releases it when its holder dies, however it dies.</summary>
    public FileStream? TryLock()
    {
        string file = Path.Combine(Root, "lock");
        try
        {
            Directory.CreateDirectory(Root);
            return new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(file))
        {
            return null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new OperatorException($"The data folder {Root} cannot be written: {e.Message} Choose another with --data.", e);
        }
    }

    public void RememberPort(int port) =>
        File.WriteAllText(Path.Combine(Root, "port"), port.ToString(CultureInfo.InvariantCulture));

    /// <summary>Makes a new random password, and returns the file that holds it.</summary>
    public string CreatePassword()
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        using var file = new FileStream(PasswordFile, options);
        file.Write(System.Text.Encoding.ASCII.GetBytes(RandomNumberGenerator.GetHexString(48, lowercase: true)));
        file.Flush(flushToDisk: true);
        return PasswordFile;
    }

    /// <summary>A pid file outlives a crash and is copied with its folder, so the number in it may be anybody's.</summary>
    private bool IsServerHere(int processId)
    {
        try
        {
            if (
                OperatingSystem.IsLinux() && File.ReadAllText($"/proc/{processId}/stat").Contains(") Z", StringComparison.Ordinal)
            )
                return false;
            using var process = Process.GetProcessById(processId);
            return process.ProcessName.StartsWith("postgres", StringComparison.Ordinal) && !RunsElsewhere(processId);
        }
        catch (Exception e) when (e is ArgumentException or InvalidOperationException or IOException)
        {
            return false;
        }
    }

    /// <summary>A server works in its cluster, where it would see the same file as we do.</summary>
    private bool RunsElsewhere(int processId)
    {
        if (!OperatingSystem.IsLinux())
            return false;

        string marker = $"probe-{Guid.NewGuid():N}";
        try
        {
            // Throws if this process may not look, as root may not in a container; then the pid file is believed.
            string theirs = new DirectoryInfo($"/proc/{processId}/cwd").LinkTarget ?? Cluster;
            if (theirs == Cluster)
                return false;
            using var probe = File.Create(Path.Combine(Cluster, marker), 1, FileOptions.DeleteOnClose);
            return !File.Exists(Path.Combine(theirs, marker));
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static int? NumberIn(string file, int line)
    {
        try
        {
            return int.TryParse(File.ReadLines(file).ElementAtOrDefault(line), CultureInfo.InvariantCulture, out int n)
                ? n
                : null;
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }
}
