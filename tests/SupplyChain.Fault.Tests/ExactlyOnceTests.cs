using System.Net;
using System.Text;
using Hangfire;
using Hangfire.Common;
using Hangfire.States;
using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Model;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class ExactlyOnceTests
{
    [Fact]
    public async Task A_chunk_that_outlasts_the_lease_is_not_restarted()
    {
        await using var service = await new ServiceFixture
        {
            Workers = 2,
            Settings = { ["Queue:LeaseSeconds"] = "6" },
        }.StartAsync();
        var gate = await Gate.CloseAsync(service.ConnectionString, "replicas");
        string id = await service.Client.SubmitAsync("sweeps", Requests.ManyChunks(1));
        await gate.UntilHoldingAsync();

        // The second worker is free to take the job. Its entry is first renewed after 9.6 s, well past the lease.
        const string Fetched = "SELECT min(fetchedat) FROM hangfire.jobqueue";
        var fetched = await Sql.ScalarAsync<DateTime>(service.ConnectionString, Fetched);
        await Wait.UntilAsync(async () => await Sql.ScalarAsync<DateTime>(service.ConnectionString, Fetched) > fetched);
        await gate.OpenAsync();

        await service.Client.WaitForAsync(id);
        Assert.Equal(
            1,
            await Sql.ScalarAsync<long>(service.ConnectionString, "SELECT count(*) FROM hangfire.state WHERE name = 'Processing'")
        );
    }

    [Fact]
    public async Task A_crash_between_storing_and_enqueueing_leaves_neither_experiment_nor_job()
    {
        await using var service = await new ServiceFixture
        {
            Workers = 0,
            Settings = { ["Logging:LogLevel:Microsoft.AspNetCore.Diagnostics"] = "None" },
            ConfigureServices = services => services.AddSingleton<IBackgroundJobClient, CrashAfterEnqueueing>(),
        }.StartAsync();

        var response = await service.Client.PostJsonAsync("/api/v1/runs", Requests.SmallRun);

        Assert.Equal(HttpStatusCode.InternalServerError, response.StatusCode);
        Assert.True(await Sql.ScalarAsync<bool>(service.ConnectionString, "SELECT is_called FROM hangfire.jobqueue_id_seq"));
        Assert.Equal(
            0,
            await Sql.ScalarAsync<long>(
                service.ConnectionString,
                "SELECT (SELECT count(*) FROM experiments) + (SELECT count(*) FROM hangfire.job) + (SELECT count(*) FROM hangfire.jobqueue)"
            )
        );
    }

    [Fact]
    public async Task Jobs_delivered_three_times_count_once()
    {
        await using var service = await new ServiceFixture { Workers = 3 }.StartAsync();
        await DeliverThreeTimesAsync(service);

        string id = await service.Client.SubmitAsync("sweeps", Requests.Sweep);

        await service.Client.AssertUndisturbedAsync(id);
        Assert.Equal(
            16 * 90,
            await Sql.ScalarAsync<long>(service.ConnectionString, "SELECT replicas_computed + replicas_reused FROM experiments")
        );
    }

    [Fact]
    public async Task The_last_chunk_to_be_stored_adds_what_the_others_left_to_it_while_it_was_merging()
    {
        await using var service = await new ServiceFixture { Workers = 2 }.StartAsync();
        var gate = await Gate.CloseAsync(service.ConnectionString, "result_rows", "NEW.position = 0");
        string id = await service.Client.SubmitAsync("sweeps", Requests.Sweep);
        await gate.UntilHoldingAsync();

        // No lock is held meanwhile, so the other worker finishes every other chunk.
        await Wait.UntilAsync(() => Sql.ScalarAsync<bool>(service.ConnectionString, "SELECT count(*) = 1 FROM pending_chunks"));
        await gate.OpenAsync();

        await service.Client.AssertUndisturbedAsync(id);
    }

    [Fact]
    public async Task A_worker_never_adds_to_an_experiment_of_another_engine_version()
    {
        await using var service = await new ServiceFixture { Workers = 0 }.StartAsync();
        string foreign = await service.Client.SubmitAsync("sweeps", Requests.ManyChunks(1));

        // Its job stays in this version's queue, which is the worse case.
        await Sql.ExecuteAsync(
            service.ConnectionString,
            $"UPDATE experiments SET engine_version = {Simulation.EngineVersion + 1}"
        );
        await using var worker = await new ServiceFixture
        {
            Workers = 1,
            ConnectionString = service.ConnectionString,
        }.StartAsync();
        await service.Client.RunAsync("runs", Requests.SmallRun);

        Assert.Equal("queued", (await service.Client.GetExperimentAsync(foreign)).GetProperty("state").GetString());
        Assert.Equal(0, await Sql.ScalarAsync<long>(service.ConnectionString, "SELECT count(*) FROM replicas"));
        Assert.Equal(1, (await service.Services.GetRequiredService<Jobs.Workers.FleetMonitor>().StatusAsync()).Stranded);
    }

    [Fact]
    public async Task Concurrent_requests_with_one_idempotency_key_make_one_experiment()
    {
        await using var service = await new ServiceFixture { Workers = 0 }.StartAsync();
        Task<HttpResponseMessage> Post(string body) =>
            service.Client.SendAsync(
                new(HttpMethod.Post, "/api/v1/runs")
                {
                    Headers = { { "Idempotency-Key", "once" } },
                    Content = new StringContent(body, Encoding.UTF8, "application/json"),
                }
            );

        var ids = await Task.WhenAll(
            Enumerable
                .Range(0, 20)
                .Select(async _ =>
                    (await (await Post(Requests.SmallRun)).ReadJsonAsync(HttpStatusCode.Accepted)).GetProperty("id").GetString()
                )
        );

        Assert.Single(ids.Distinct());
        Assert.Equal(HttpStatusCode.UnprocessableEntity, (await Post("{}")).StatusCode);
        Assert.Equal(1, await Sql.ScalarAsync<long>(service.ConnectionString, "SELECT count(*) FROM experiments"));
    }

    internal static Task DeliverThreeTimesAsync(ServiceFixture service) =>
        Sql.ExecuteAsync(
            service.ConnectionString,
            """
            CREATE FUNCTION again() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                INSERT INTO hangfire.jobqueue (jobid, queue) VALUES (NEW.jobid, NEW.queue), (NEW.jobid, NEW.queue);
                RETURN NULL;
            END $$;
            CREATE TRIGGER again AFTER INSERT ON hangfire.jobqueue FOR EACH ROW WHEN (pg_trigger_depth() = 0) EXECUTE FUNCTION again();
            """
        );

    private sealed class CrashAfterEnqueueing(JobStorage storage) : IBackgroundJobClient
    {
        public string Create(Job job, IState state) =>
            throw new InvalidOperationException(
                $"Crashed after enqueueing job {new BackgroundJobClient(storage).Create(job, state)}."
            );

        public bool ChangeState(string jobId, IState state, string? expectedState) => throw new NotSupportedException();
    }
}
