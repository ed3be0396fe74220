using SupplyChain.Archive.Embedded;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests.Support;

/// <summary>Starts the real program, with a lease long enough that load on the machine does not make a living process look lost.</summary>
internal static class Programs
{
    private const string Lease = "15";

    private static readonly Dictionary<string, string> Environment = new() { ["SUPPLYCHAIN_QUEUE__LEASESECONDS"] = Lease };

    public static Task<ServiceFixture> StartServiceAsync(int workers, string database = "") =>
        new ServiceFixture
        {
            Workers = workers,
            ConnectionString = database,
            Settings = { ["Queue:LeaseSeconds"] = Lease },
        }.StartAsync();

    public static SupplyChainProcess Worker(string database) =>
        SupplyChainProcess.Start(["worker", "--database", database, "--workers", "1"], Environment);

    public static SupplyChainProcess Serve(string dataFolder) =>
        SupplyChainProcess.Start(["serve", "--data", dataFolder, "--urls", "http://127.0.0.1:0", "--workers", "1"], Environment);

    /// <summary>Moves the last word of a killed or frozen process a lease into the past, until the others have given it up.</summary>
    public static Task UntilGivenUpAsync(this SupplyChainProcess silent, string database) =>
        Wait.UntilAsync(async () =>
            !await Sql.ScalarAsync<bool>(
                database,
                $"UPDATE workers SET seen_at = now() - interval '{Lease} s' WHERE process_id = {silent.Id} RETURNING true"
            )
        );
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
