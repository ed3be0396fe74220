using System.Text.Json;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks;

/// <summary>How long an experiment took from its POST until it had succeeded, and the firm-steps of live cells that it simulated.</summary>
internal sealed record Timing(double Seconds, double FirmSteps)
{
    public double Nanoseconds => 1e9 * Seconds / FirmSteps;
}

/// <summary>The real program with its own durable database, which starts empty.</summary>
internal sealed class RunningService : IAsyncDisposable
{
    private readonly TemporaryFolder _data = new();
    private readonly SupplyChainProcess _program;

    private RunningService(int workers, string? program)
    {
        string[] arguments = ["serve", "--urls", "http://127.0.0.1:0", "--data", _data.Path, "--workers", $"{workers}"];
        _program = program is null ? SupplyChainProcess.Start(arguments) : SupplyChainProcess.StartOther(program, arguments);
    }

    public HttpClient Client { get; private set; } = null!;

    public int ProcessId => _program.Id;

    /// <summary>Starts it, and runs small sweeps with a seed of their own so that compiling its code is not timed.</summary>
    /// <param name="program">Another build of it, such as an earlier release.</param>
    public static async Task<RunningService> StartAsync(int workers, string? program = null)
    {
        var service = new RunningService(workers, program);
        try
        {
            service.Client = await service._program.ConnectAsync();
            for (int seed = 1000; seed < 1003 && workers > 0; seed++)
                await service.TimeAsync(
                    "sweeps",
                    $$"""{ "seed": {{seed}}, "replicas": 4, "axes": { "sigma": { "from": 0.6, "to": 1, "count": 9 } } }"""
                );
            return service;
        }
        catch
        {
            await service.DisposeAsync();
            throw;
        }
    }

    public async Task<Timing> TimeAsync(string route, string request)
    {
        // The end is read from the service, so that polling can be slow enough not to take time from the workers.
        var posted = DateTimeOffset.UtcNow;
        string id = await Client.SubmitAsync(route, request);
        JsonElement experiment;
        do
        {
            await Task.Delay(500);
            experiment = await Client.GetExperimentAsync(id);
        } while (experiment.GetProperty("state").GetString() is "queued" or "running");

        return
            experiment.GetProperty("state").GetString() == "succeeded"
            && experiment.GetProperty("reuse").GetProperty("reused").GetInt64() == 0
            ? new(
                (experiment.GetProperty("finishedAt").GetDateTimeOffset() - posted).TotalSeconds,
                experiment.GetProperty("firmSteps").GetDouble()
            )
            : throw new InvalidOperationException($"The experiment failed or reused stored work: {experiment}");
    }

    public async ValueTask DisposeAsync()
    {
        Client?.Dispose();
        await _program.StopAsync();
        await _program.DisposeAsync();
        _data.Dispose();
    }
}
