using SupplyChain.Archive.Embedded;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests.Support;

/// <summary>Starts the real program, with a short lease so that a lost worker is noticed soon.</summary>
internal static class Programs
{
    public const string Lease = "4";

    private static readonly Dictionary<string, string> Environment = new() { ["SUPPLYCHAIN_QUEUE__LEASESECONDS"] = Lease };

    public static Task<ServiceFixture> StartServiceAsync(int workers, string database = "") =>
        new ServiceFixture
        {
            Workers = workers,
            ConnectionString = database,
            Settings = { ["Queue:LeaseSeconds"] = Lease },
        }.StartAsync();

    /// <param name="shortLease">False where no warning may appear: a cold start on a busy machine can outlast the short lease.</param>
    public static SupplyChainProcess Worker(string database, bool shortLease = true) =>
        SupplyChainProcess.Start(["worker", "--database", database, "--workers", "1"], shortLease ? Environment : null);

    public static SupplyChainProcess Serve(string dataFolder) =>
        SupplyChainProcess.Start(["serve", "--data", dataFolder, "--urls", "http://127.0.0.1:0", "--workers", "1"], Environment);
}

/// <summary>A data folder whose PostgreSQL is stopped afterwards, even if the test killed its owner.</summary>
internal sealed class EmbeddedData : IAsyncDisposable
{
    private readonly TemporaryFolder _folder = new();

    public string Path => _folder["data"];

    public string? Running => EmbeddedPostgres.FindRunning(Path);

    public int ServerId =>
        int.Parse(File.ReadLines($"{Path}/postgres/postmaster.pid").First(), System.Globalization.CultureInfo.InvariantCulture);

    public void KillServer()
    {
        using var server = System.Diagnostics.Process.GetProcessById(ServerId);
        server.Kill(entireProcessTree: true);
    }

    public async ValueTask DisposeAsync()
    {
        if (Running is not null)
            await (await EmbeddedPostgres.StartAsync(Path)).DisposeAsync();
        _folder.Dispose();
    }
}
