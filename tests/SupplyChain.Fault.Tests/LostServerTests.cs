using System.Net;
using SupplyChain.Archive.Embedded;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class LostServerTests
{
    [Fact]
    public async Task A_killed_serve_goes_on_at_its_next_start_with_or_without_its_database()
    {
        await using var data = new EmbeddedData();
        await using var first = Programs.Serve(data.Path);
        using var firstClient = await first.ConnectAsync();
        var gate = await Gate.HalfWayAsync(data.Running!);
        string id = await firstClient.SubmitAsync("sweeps", Requests.Sweep);
        await gate.UntilHoldingAsync();
        int orphan = data.ServerId;
        await first.KillAsync();
        var killed = DateTime.UtcNow;

        await using var second = Programs.Serve(data.Path);
        using var secondClient = await second.ConnectAsync();
        Assert.Equal(orphan, data.ServerId);
        await gate.UntilHoldingAsync(connectedAfter: killed);
        await second.KillAsync();
        data.KillServer();

        await using var third = Programs.Serve(data.Path);
        using var client = await third.ConnectAsync();
        await gate.OpenAsync();
        await Task.WhenAll(first.UntilGivenUpAsync(data.Running!), second.UntilGivenUpAsync(data.Running!));
        await client.AssertUndisturbedAsync(id);

        data.KillServer();
        await third.WaitForOutputAsync("The embedded PostgreSQL had stopped and was started again");
        await Wait.UntilAsync(async () => (await client.GetAsync("/health/ready")).IsSuccessStatusCode);
        await client.AssertUndisturbedAsync(id);

        Assert.Equal(0, await third.StopAsync());
        Assert.Null(data.Running);
    }

    [Fact]
    public async Task While_PostgreSQL_is_down_the_api_says_so_and_then_all_carries_on()
    {
        await using var data = new EmbeddedData();
        await using var postgres = await EmbeddedPostgres.StartAsync(data.Path, durable: false);
        await Archive.ArchiveMigrator.MigrateAsync(postgres.ConnectionString);
        await using var service = await Programs.StartServiceAsync(workers: 2, postgres.ConnectionString);
        var gate = await Gate.HalfWayAsync(postgres.ConnectionString);
        string id = await service.Client.SubmitAsync("sweeps", Requests.Sweep);
        await gate.UntilHoldingAsync();

        await postgres.StopAsync();
        Assert.Equal(HttpStatusCode.OK, (await service.Client.GetAsync("/health/live")).StatusCode);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await service.Client.GetAsync("/health/ready")).StatusCode);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await service.Client.GetAsync($"/api/v1/experiments/{id}")).StatusCode);
        var refused = await service.Client.PostJsonAsync("/api/v1/runs", Requests.SmallRun);
        Assert.Contains(
            "database",
            (await refused.ReadJsonAsync(HttpStatusCode.ServiceUnavailable)).GetProperty("detail").GetString()
        );
        Assert.NotNull(refused.Headers.RetryAfter);

        await postgres.EnsureRunningAsync();
        await gate.OpenAsync();
        await Wait.UntilAsync(async () => (await service.Client.GetAsync("/health/ready")).IsSuccessStatusCode);
        await service.Client.AssertUndisturbedAsync(id);
    }
}
