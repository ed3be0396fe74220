using System.Diagnostics;
using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace SupplyChain.Archive.Embedded;

/// <summary>A folder of PostgreSQL programs: installed ones, or the bundled ones, unpacked on first use.</summary>
internal sealed partial record PostgresBinaries(string Folder, int MajorVersion)
{
    internal const UnixFileMode OpenToAll = (UnixFileMode)0b111_101_101;

    /// <summary>As in Postgres.targets.</summary>
    private const int BundledMajor = 18;

    public static PostgresBinaries Find(string dataFolder, int? requiredMajor) => Find(dataFolder, requiredMajor, OnSystem());

    /// <summary>
    /// The first programs that run on this machine and can open data of <paramref name="requiredMajor"/>. Installed ones get their
    /// distribution's updates, so they go first, but only in the bundled version: the archive then outlives their removal.
    /// </summary>
    internal static PostgresBinaries Find(string dataFolder, int? requiredMajor, IEnumerable<string> installed)
    {
        var found = new List<int>();
        string? firstFailure = null;
        installed = installed.Where(PostgresAccount.CanRunFrom);
        var preferred = installed.Where(folder => MajorVersionIn(folder, out _) == BundledMajor);
        foreach (string folder in preferred.Concat(Bundled(dataFolder)).Concat(installed))
        {
            if (MajorVersionIn(folder, out string? failure) is not int major)
            {
                firstFailure ??= failure;
                continue;
            }
            if (requiredMajor is null || major == requiredMajor)
                return new PostgresBinaries(folder, major);
            found.Add(major);
        }

        throw new OperatorException(
            firstFailure is not null ? $"PostgreSQL cannot run here. {firstFailure} Or pass --database to use another server."
            : found.Count == 0
                ? $"This build has no PostgreSQL that runs on {Platform}, and none is installed. Install one, or pass --database."
            : $"The data in {dataFolder} was written by PostgreSQL {requiredMajor}, which PostgreSQL {found[0]} cannot open. "
                + "Use the release that wrote it; to move it, run 'supplychain backup' there and 'supplychain restore' here."
        );
    }

    /// <summary>Windows prints nothing of a library that is missing or too old, and says it only in the exit code.</summary>
    internal static string WhyItFailed(int exitCode, string errors) =>
        (uint)exitCode is 0xC000_0135 or 0xC000_0139
            ? "It needs the Microsoft Visual C++ runtime: run 'winget install Microsoft.VCRedist.2015+.x64'."
            : FormattableString.Invariant($"It ended with {exitCode}: {errors.Trim().TrimEnd('.')}.");

    public string PathOf(string program) => PathOf(Folder, program);

    private static string PathOf(string folder, string program) =>
        Path.Combine(folder, OperatingSystem.IsWindows() ? program + ".exe" : program);

    private static string Platform =>
        OperatingSystem.IsWindows()
            ? "windows-x64" // The only build there is, which Windows on Arm emulates.
            : (OperatingSystem.IsMacOS() ? "darwin-" : "linux-")
                + RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();

    private static IEnumerable<string> Bundled(string dataFolder)
    {
        var beside = new DirectoryInfo(Path.Combine(AppContext.BaseDirectory, "postgres"));
        foreach (var archive in beside.Exists ? beside.GetFiles($"embedded-postgres-{Platform}-*.tgz") : [])
        {
            string name = Path.GetFileNameWithoutExtension(archive.Name);
            if (
                CacheFolders(dataFolder)
                    .Select(cache => Path.Combine(cache, name))
                    .FirstOrDefault(target => TryUnpack(archive.FullName, target)) is
                { } unpacked
            )
            {
                yield return Path.Combine(unpacked, "package", "native", "bin");
            }
        }
    }

    private static IEnumerable<string> CacheFolders(string dataFolder)
    {
        // Root's home is closed to the account that the server runs as.
        string shared = PostgresAccount.IsNeeded
            ? "/var/cache"
            : Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            );
        if (Path.IsPathRooted(shared))
            yield return Path.Combine(shared, "supplychain-postgres");
        yield return Path.Combine(dataFolder, "programs");
    }

    /// <summary>Unpacks beside the target and renames, so that processes starting at once never see half a server.</summary>
    private static bool TryUnpack(string archive, string target)
    {
        if (Directory.Exists(target))
            return true;

        string staging = $"{target}.{Guid.NewGuid():N}";
        try
        {
            Directory.CreateDirectory(staging);
            using (var tar = new GZipStream(File.OpenRead(archive), CompressionMode.Decompress))
                TarFile.ExtractToDirectory(tar, staging, overwriteFiles: true);
            if (!OperatingSystem.IsWindows())
            {
                // A strict umask would otherwise hide the programs from the server's account.
                foreach (string entry in Directory.GetFileSystemEntries(staging, "*", SearchOption.AllDirectories))
                    File.SetUnixFileMode(entry, OpenToAll);
                File.SetUnixFileMode(staging, OpenToAll);
                File.SetUnixFileMode(Path.GetDirectoryName(staging)!, OpenToAll);
                RecreateLinks(Path.Combine(staging, "package"));
            }

            Directory.Move(staging, target);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            if (Directory.Exists(staging))
                Directory.Delete(staging, recursive: true);
        }

        return Directory.Exists(target);
    }

    /// <summary>An npm package cannot hold symbolic links, so it lists them.</summary>
    private static void RecreateLinks(string package)
    {
        using var links = JsonDocument.Parse(File.ReadAllText(Path.Combine(package, "native", "pg-symlinks.json")));
        foreach (var entry in links.RootElement.EnumerateArray())
        {
            string link = Path.Combine(package, entry.GetProperty("target").GetString()!);
            string file = Path.Combine(package, entry.GetProperty("source").GetString()!);
            File.CreateSymbolicLink(link, Path.GetRelativePath(Path.GetDirectoryName(link)!, file));
        }
    }

    private static IEnumerable<string> OnSystem()
    {
        const string Debian = "/usr/lib/postgresql";
        string[] versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [];
        return versions
            .OrderDescending(StringComparer.Ordinal)
            .Select(version => Path.Combine(version, "bin"))
            .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Where(Path.IsPathRooted));
    }

    private static int? MajorVersionIn(string folder, out string? failure)
    {
        failure = null;
        if (!File.Exists(PathOf(folder, "initdb")))
            return null;

        try
        {
            var start = new ProcessStartInfo(PathOf(folder, "postgres"), "--version")
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                CreateNoWindow = true,
            };
            using var process = Process.Start(start)!;
            var version = FirstNumber().Match(process.StandardOutput.ReadToEnd());
            if (version.Success)
                return int.Parse(version.Value, CultureInfo.InvariantCulture);

            string errors = process.StandardError.ReadToEnd();
            process.WaitForExit();
            failure = WhyItFailed(process.ExitCode, errors);
            return null;
        }
        catch (System.ComponentModel.Win32Exception e)
        {
            failure = $"It may be built for another C library, or lie on a volume that forbids running programs: {e.Message}.";
            return null;
        }
    }

    [GeneratedRegex(@"\d+")]
    private static partial Regex FirstNumber();
}
