using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using SupplyChain.Archive.Embedded;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Operations;

/// <summary>Real processes with the default settings around one durable embedded PostgreSQL, all ended when this is disposed.</summary>
internal sealed class Installation : IAsyncDisposable
{
    private readonly TemporaryFolder _data = new();
    private readonly List<SupplyChainProcess> _processes = [];

    public HttpClient Client { get; private set; } = null!;

    private string ServerId => File.ReadLines(_data["postgres/postmaster.pid"]).First();

    private string Database =>
        EmbeddedPostgres.FindRunning(_data.Path) ?? throw new InvalidOperationException("The database is down.");

    public async Task<SupplyChainProcess> ServeAsync(int workers, Dictionary<string, string>? settings = null)
    {
        var serve = Start("serve", workers, settings, "--urls", "http://127.0.0.1:0");
        Client?.Dispose();
        Client = await serve.ConnectAsync();
        return serve;
    }

    public async Task<SupplyChainProcess> AddWorkerAsync(int workers)
    {
        var worker = Start("worker", workers, settings: null);
        await worker.WaitForOutputAsync("Working for");
        return worker;
    }

    public async Task<SupplyChainProcess> AddSimulatedAsync(SimulatedCores simulated, int cores)
    {
        string recording = _data["recording.json"];
        await File.WriteAllTextAsync(recording, JsonSerializer.Serialize(simulated));

        // This very program, with the runtime's settings of the real one.
        var worker = SupplyChainProcess.StartOther(
            "dotnet",
            [
                "exec",
                "--runtimeconfig",
                Path.Combine(AppContext.BaseDirectory, "supplychain.runtimeconfig.json"),
                typeof(Installation).Assembly.Location,
                SimulatedCores.Command,
                recording,
                Database,
                $"{cores}",
            ]
        );
        _processes.Add(worker);
        await worker.WaitForOutputAsync("Working for");
        return worker;
    }

    public async Task<double> SmallRunWaitsAsync()
    {
        var run = await Client.GetExperimentAsync(await Client.RunAsync("runs", "{}"));
        return (run.GetProperty("startedAt").GetDateTimeOffset() - run.GetProperty("createdAt").GetDateTimeOffset()).TotalSeconds;
    }

    public Task<T?> QueryAsync<T>(string sql) => Sql.ScalarAsync<T>(Database, sql);

    /// <summary>Of the server's living processes. Only Linux lists them, so elsewhere it is 0.</summary>
    public double DatabaseProcessorSeconds() =>
        !OperatingSystem.IsLinux()
            ? 0
            : File.ReadAllText($"/proc/{ServerId}/task/{ServerId}/children")
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Sum(child =>
                {
                    try
                    {
                        using var process = Process.GetProcessById(Number(child));
                        return process.TotalProcessorTime.TotalSeconds;
                    }
                    catch (ArgumentException)
                    {
                        return 0; // It has just ended.
                    }
                });

    public void KillDatabase()
    {
        using var server = Process.GetProcessById(Number(ServerId));
        server.Kill(entireProcessTree: true);
        Npgsql.NpgsqlConnection.ClearAllPools();
    }

    public async ValueTask DisposeAsync()
    {
        Client?.Dispose();
        foreach (var process in _processes)
            await process.DisposeAsync();
        if (EmbeddedPostgres.FindRunning(_data.Path) is not null)
            await (await EmbeddedPostgres.StartAsync(_data.Path)).DisposeAsync();
        _data.Dispose();
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private SupplyChainProcess Start(string command, int workers, Dictionary<string, string>? settings, params string[] more)
    {
        _processes.Add(SupplyChainProcess.Start([command, "--data", _data.Path, "--workers", $"{workers}", .. more], settings));
        return _processes[^1];
    }
}
