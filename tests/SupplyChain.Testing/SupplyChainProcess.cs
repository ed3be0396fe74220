using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SupplyChain.Testing;

/// <summary>The real <c>supplychain</c> program as a child process, killed when disposed if it still runs.</summary>
public sealed partial class SupplyChainProcess : IAsyncDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();

    private SupplyChainProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
        };

        // A developer's own settings must not point a test at a real service.
        foreach (
            string name in start.Environment.Keys.Where(key => key.StartsWith("SUPPLYCHAIN_", StringComparison.Ordinal)).ToList()
        )
            start.Environment.Remove(name);
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;

        process = Process.Start(start)!;
        process.StandardInput.Close();
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public string Output => Read(output);

    public string Errors => Read(errors);

    public static SupplyChainProcess Start(
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null
    ) =>
        new(
            Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "supplychain.exe" : "supplychain"),
            arguments,
            environment
        );

    /// <summary>Starts a program that stands in for it.</summary>
    public static SupplyChainProcess StartOther(string program, IEnumerable<string> arguments) => new(program, arguments, null);

    /// <summary>Runs a command to its end.</summary>
    public static async Task<(int ExitCode, string Output, string Errors)> RunAsync(
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null
    )
    {
        await using var run = Start(arguments, environment);
        return (await run.WaitForExitAsync(), run.Output, run.Errors);
    }

    /// <summary>Waits until <c>serve</c> prints its address, and returns a client of it.</summary>
    public async Task<HttpClient> ConnectAsync(string? token = null)
    {
        await WaitForOutputAsync("Listening on");
        return TestClient.For(new Uri(Address().Match(Output).Groups[1].Value), token);
    }

    public Task WaitForOutputAsync(string text) =>
        Wait.UntilAsync(
            async () =>
            {
                if (Output.Contains(text, StringComparison.Ordinal))
                    return true;
                if (process.HasExited && await WaitForExitAsync() is var code && !Output.Contains(text, StringComparison.Ordinal))
                    throw new InvalidOperationException(
                        $"The program ended with {code} before printing '{text}':\n{Output}\n{Errors}"
                    );
                return false;
            },
            $"the program to print '{text}'"
        );

    public async Task<int> WaitForExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Wait.Patience);
        return process.ExitCode;
    }

    /// <summary>Sends a signal by its name, such as <c>TERM</c> or <c>STOP</c>.</summary>
    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {signal} {Id.ToString(CultureInfo.InvariantCulture)}"]);
        await kill.WaitForExitAsync();
    }

    /// <summary>Asks the program to stop, as a service manager would, and returns its exit code.</summary>
    public async Task<int> StopAsync()
    {
        await SignalAsync("TERM");
        return await WaitForExitAsync();
    }

    /// <summary>Ends the program with no chance to tidy up, as <c>kill -9</c> does.</summary>
    public async Task KillAsync()
    {
        process.Kill();
        await WaitForExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        Xunit.TestContext.Current.TestOutputHelper?.WriteLine($"Process {Id} ended with {process.ExitCode}:\n{Output}{Errors}");
        process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            if (line is not null)
                text.Append(line).Append('\n');
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    [GeneratedRegex(@"Listening on (https?://[^\s""]+)")]
    private static partial Regex Address();
}
