using System.Diagnostics;

namespace SupplyChain.Archive.Embedded;

/// <summary>Runs PostgreSQL's programs. They refuse to run as root, so for root they run as <c>nobody</c>.</summary>
internal static class PostgresAccount
{
    private const string Nobody = "65534";

    public static bool IsNeeded => OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess;

    /// <summary>
    /// The name by which the programs reach <paramref name="folder"/>, their working directory. <c>nobody</c> cannot walk
    /// through a closed parent such as root's home, but can use a working directory that it was started in.
    /// </summary>
    public static string NameOf(string folder) => IsNeeded && !IsReachable(folder) ? "/proc/self/cwd" : folder;

    public static async Task GiveAsync(string folder)
    {
        if (IsNeeded)
            (await RunAsync(["chown", "-R", $"{Nobody}:{Nobody}", folder], folder)).ThrowIfFailed($"hand {folder} to 'nobody'");
    }

    public static Task<ProgramResult> RunProgramAsync(string program, string folder, params string[] arguments)
    {
        string[] prefix = IsNeeded ? ["setpriv", $"--reuid={Nobody}", $"--regid={Nobody}", "--clear-groups"] : [];
        return RunAsync([.. prefix, program, .. arguments], folder);
    }

    /// <summary>False for programs behind a closed folder, such as root's home, if they must run as <c>nobody</c>.</summary>
    public static bool CanRunFrom(string folder) =>
        !IsNeeded || Parents(Path.Combine(folder, "postgres")).All(parent => parent.Exists && IsOpen(parent));

    private static bool IsReachable(string folder) => Parents(folder).All(parent => parent.LinkTarget is null && IsOpen(parent));

    private static bool IsOpen(DirectoryInfo folder) => folder.UnixFileMode.HasFlag(UnixFileMode.OtherExecute);

    private static IEnumerable<DirectoryInfo> Parents(string path)
    {
        for (var parent = Directory.GetParent(path); parent is not null; parent = parent.Parent)
            yield return parent;
    }

    private static async Task<ProgramResult> RunAsync(string[] command, string folder)
    {
        // On Windows the server inherits these pipes and would hold them open for as long as it runs.
        bool capture = !(OperatingSystem.IsWindows() && command.Contains("start"));
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = capture,
            RedirectStandardError = capture,
            CreateNoWindow = true,
        };
        foreach (string name in start.Environment.Keys.Where(key => key.StartsWith("PG", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(name);
        start.Environment["LC_ALL"] = "C";

        try
        {
            using var process = Process.Start(start)!;
            string[] output = capture
                ? await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync())
                : [];
            await process.WaitForExitAsync();
            return new ProgramResult(process.ExitCode == 0, string.Concat(output).Trim());
        }
        catch (System.ComponentModel.Win32Exception e)
        {
            throw new OperatorException($"The embedded PostgreSQL needs '{command[0]}', which could not be run: {e.Message}", e);
        }
    }

    internal readonly record struct ProgramResult(bool Succeeded, string Output)
    {
        public void ThrowIfFailed(string purpose)
        {
            if (!Succeeded)
                throw new OperatorException($"Could not {purpose}: {Output}");
        }
    }
}
