using SupplyChain.Archive.Embedded;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Operations;

/// <summary>Real processes with the default settings around one durable embedded PostgreSQL, all ended when this is disposed.</summary>
internal sealed class Installation : IAsyncDisposable
{
    private readonly TemporaryFolder _data = new();
    private readonly List<SupplyChainProcess> _processes = [];

    public HttpClient Client { get; private set; } = null!;

    private string Database => EmbeddedPostgres.FindRunning(_data.Path) ?? throw new InvalidOperationException("The database is down.");

    public async Task<SupplyChainProcess> ServeAsync(int workers)
    {
        var serve = Start("serve", workers, "--urls", "http://127.0.0.1:0");
        Client?.Dispose();
        Client = await serve.ConnectAsync();
        return serve;
    }

    public async Task<SupplyChainProcess> AddWorkerAsync(int workers)
    {
        var worker = Start("worker", workers);
        await worker.WaitForOutputAsync("Working for");
        return worker;
    }

    public Task<T?> QueryAsync<T>(string sql) => Sql.ScalarAsync<T>(Database, sql);

    public void KillDatabase()
    {
        using var server = System.Diagnostics.Process.GetProcessById(
            int.Parse(File.ReadLines(_data["postgres/postmaster.pid"]).First(), System.Globalization.CultureInfo.InvariantCulture));
        server.Kill(entireProcessTree: true);
        Npgsql.NpgsqlConnection.ClearAllPools();
    }

    public async ValueTask DisposeAsync()
    {
        Client?.Dispose();
        foreach (var process in _processes) await process.DisposeAsync();
        if (EmbeddedPostgres.FindRunning(_data.Path) is not null) await (await EmbeddedPostgres.StartAsync(_data.Path)).DisposeAsync();
        _data.Dispose();
    }

    private SupplyChainProcess Start(string command, int workers, params string[] more)
    {
        _processes.Add(SupplyChainProcess.Start([command, "--data", _data.Path, "--workers", $"{workers}", .. more]));
        return _processes[^1];
    }
}
