using System.Net;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class CancellationTests
{
    [Fact]
    public async Task Cancelling_frees_the_worker_from_inside_one_huge_run()
    {
        await using var service = await new ServiceFixture { Workers = 1 }.StartAsync();
        string id = await service.Client.SubmitAsync("runs", Requests.HugeRun);
        await Wait.UntilAsync(async () => await service.Client.GetProgressAsync(id) > 0);

        await service.Client.ChangeAsync(id, "cancel");

        await Wait.UntilAsync(() =>
            Sql.ScalarAsync<bool>(service.ConnectionString, "SELECT NOT EXISTS (SELECT FROM hangfire.jobqueue)")
        );
        await service.Client.WaitForAsync(id, "cancelled");
    }

    [Fact]
    public async Task Resuming_while_the_cancelled_chunks_still_run_gives_the_same_digits()
    {
        await using var service = await new ServiceFixture { Workers = 2 }.StartAsync();
        var gate = await Gate.HalfWayAsync(service.ConnectionString);
        string id = await service.Client.SubmitAsync("sweeps", Requests.Sweep);
        await gate.UntilHoldingAsync(2);

        await service.Client.ChangeAsync(id, "cancel");
        Assert.NotEmpty(await service.Client.GetRowsAsync(id));
        await service.Client.ChangeAsync(id, "resume");
        await gate.OpenAsync();

        await service.Client.AssertUndisturbedAsync(id);
    }

    [Fact]
    public async Task Nothing_lands_after_a_cancel_or_a_delete_that_races_the_chunks()
    {
        await using var service = await new ServiceFixture { Workers = 2 }.StartAsync();
        string id = await service.Client.SubmitAsync("sweeps", Requests.ManyChunks(20_000));
        long done = 0;
        for (int round = 0; round < 6; round++)
        {
            await Wait.UntilAsync(async () => await service.Client.GetProgressAsync(id) > done);
            if (round % 2 == 0)
                await service.Client.ChangeAsync(id, "cancel");
            else
                (await service.Client.DeleteAsync($"/api/v1/experiments/{id}")).EnsureSuccessStatusCode();
            done = await Sql.ScalarAsync<long>(service.ConnectionString, "SELECT progress_done FROM experiments");

            await Wait.UntilAsync(() =>
                Sql.ScalarAsync<bool>(service.ConnectionString, "SELECT NOT EXISTS (SELECT FROM hangfire.jobqueue)")
            );
            if (round % 2 == 1)
            {
                Assert.Equal(HttpStatusCode.NotFound, (await service.Client.GetAsync($"/api/v1/experiments/{id}")).StatusCode);
                await service.Client.ChangeAsync(id, "restore");
            }
            Assert.Equal(done, await service.Client.GetProgressAsync(id));
            Assert.Equal(done, (await service.Client.GetRowsAsync(id)).Sum(row => row.GetProperty("replicas").GetInt64()));
            await service.Client.ChangeAsync(id, "resume");
        }
    }
}
