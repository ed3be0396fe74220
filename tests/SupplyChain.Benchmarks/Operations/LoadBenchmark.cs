using System.Collections.Concurrent;
using System.Diagnostics;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Operations;

internal sealed class LoadBenchmark : IBenchmark
{
    private const int Pollers = 50,
        Submissions = 1000,
        Submitters = 20;

    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(200),
        Longest = TimeSpan.FromMinutes(5);

    public string Name => "load";

    public string Description => "1,000 submissions from 20 clients, while 50 more poll five times a second.";

    public async Task RunAsync(Report report)
    {
        await using var installation = new Installation();
        await installation.ServeAsync(Environment.ProcessorCount);
        var client = installation.Client;
        var ids = new ConcurrentStack<string>([await client.RunAsync("sweeps", Request(Submissions))]);
        var pollSeconds = new ConcurrentBag<double>();
        int errors = 0;

        async Task CountingErrorsAsync(Func<Task> request)
        {
            try
            {
                await request();
            }
            catch (Exception exception) when (exception is HttpRequestException or TaskCanceledException)
            {
                Interlocked.Increment(ref errors);
            }
        }

        using var polling = new CancellationTokenSource(Longest);
        var pollers = Task.WhenAll(
            Enumerable
                .Range(0, Pollers)
                .Select(async poller =>
                {
                    for (int turn = poller; !polling.IsCancellationRequested; turn++)
                    {
                        string path = (turn % 3) switch
                        {
                            0 => "?limit=20",
                            1 => $"/{ids.First()}",
                            _ => $"/{ids.First()}/results",
                        };
                        long asked = Stopwatch.GetTimestamp();
                        await CountingErrorsAsync(() => client.GetJsonAsync($"/api/v1/experiments{path}"));
                        pollSeconds.Add(Stopwatch.GetElapsedTime(asked).TotalSeconds);
                        await Task.Delay(PollEvery);
                    }
                })
        );

        var clock = Stopwatch.StartNew();
        await Parallel.ForAsync(0, Submissions, new ParallelOptions { MaxDegreeOfParallelism = Submitters }, async (seed, _) =>
            await CountingErrorsAsync(async () => ids.Push(await client.SubmitAsync("sweeps", Request(seed))))
        );
        report.Figure("Until all were accepted", clock.Elapsed.TotalSeconds, "s");
        while (clock.Elapsed < Longest && await installation.QueryAsync<bool>("SELECT EXISTS (SELECT FROM pending_chunks)"))
            await Task.Delay(250);
        report.Figure("Until all had finished", clock.Elapsed.TotalSeconds, "s");
        await polling.CancelAsync();
        await pollers;

        int whole = 0;
        foreach (string id in ids)
        {
            bool succeeded = (await client.GetExperimentAsync(id)).GetProperty("state").GetString() == "succeeded";
            if (succeeded && (await client.GetRowsAsync(id)).Sum(row => row.GetProperty("replicas").GetInt32()) == 8)
                whole++;
        }
        double[] sorted = [.. pollSeconds.Order()];
        report.Figure("Polls answered", sorted.Length, "");
        report.Figure("Median poll", 1000 * sorted[sorted.Length / 2], "ms");
        report.Figure("99th percentile", 1000 * sorted[sorted.Length * 99 / 100], "ms");
        report.AtMost("Requests that failed", errors, "", 0);
        report.AtMost("Experiments lost or incomplete", Submissions + 1 - whole, "", 0);
    }

    private static string Request(int seed) =>
        $$"""{ "seed": {{seed}}, "replicas": 4, "parameters": { "firms": 30, "steps": 100, "burnIn": 0 }, "axes": { "sigma": [0.2, 0.9] } }""";
}
