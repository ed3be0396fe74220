using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Engine;

/// <summary>The C++ programs, compiled for this processor. Their costs are in nanoseconds a firm-step, by their own clocks.</summary>
internal sealed class References : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public static async Task<References> CompileAsync()
    {
        var references = new References();
        string compiler = Environment.GetEnvironmentVariable("CXX") ?? "g++";
        string[] wide = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? ["-mprefer-vector-width=512"] : [];
        try
        {
            await Task.WhenAll(Compile("plain", []), Compile("tuned", wide), Compile("single", wide));
            return references;
        }
        catch (Win32Exception missing)
        {
            references.Dispose();
            throw new InvalidOperationException(
                $"This benchmark needs a C++ compiler, but cannot start {compiler}. Set CXX to name another.",
                missing
            );
        }

        Task Compile(string name, string[] flags) =>
            RunAsync(
                compiler,
                [
                    "-O3",
                    "-march=native",
                    .. flags,
                    Path.Combine(AppContext.BaseDirectory, "reference", $"{name}.cpp"),
                    "-o",
                    references._folder[name],
                ]
            );
    }

    public Task<double> PlainAsync() => CostAsync("plain", "sigma=0.3,0.5,0.7,0.9", "replicas=6");

    public Task<double> TunedAsync() => CostAsync("tuned", "750", "80000");

    public Task<double> SingleAsync() => CostAsync("single", "750", "80000");

    public void Dispose() => _folder.Dispose();

    private static async Task<string> RunAsync(string program, string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} ended with {process.ExitCode}.");
    }

    private async Task<double> CostAsync(string name, params string[] arguments)
    {
        JsonElement[] lines =
        [
            .. (await RunAsync(_folder[name], arguments)).Trim().Split('\n').Select(line => JsonElement.Parse(line)),
        ];
        return 1e9 * Total("seconds") / Total("firmSteps");

        double Total(string figure) => lines.Sum(line => line.GetProperty(figure).GetDouble());
    }
}
