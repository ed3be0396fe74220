using System.Diagnostics;
using System.Text.Json;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Archive;

internal sealed class SearchBenchmark : IBenchmark
{
    private const int Experiments = 10_000,
        Repeats = 20;

    // Those that find little are the slow ones, since they must look at every experiment.
    private static readonly string[] Queries =
    [
        "",
        "cursor=100",
        "search=resilience",
        "search=number 17 of",
        "search=nowhere",
        "where=kappa>2",
        "where=kappa>99",
        "where=sigma>0.9&where=firms=107&tag=group-7&author=user-7&kind=sweep&state=succeeded",
    ];

    public string Name => "search";

    public string Description => "listing and searching 10,000 experiments over HTTP; the slowest of 20 answers";

    public async Task RunAsync(Report report)
    {
        await using var service = await new ServiceFixture { Workers = 0 }.StartAsync();
        await StockAsync(service.ConnectionString);

        foreach (string query in Queries)
        {
            var times = new List<double>();
            for (int i = 0; i <= Repeats; i++)
            {
                long started = Stopwatch.GetTimestamp();
                await service.Client.GetJsonAsync($"/api/v1/experiments?{query}");
                times.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
            }

            // The first answer includes compiling the query.
            report.AtMost(query.Length == 0 ? "the first page" : Spelling.Shorten(query, 60), times.Skip(1).Max(), "ms", 200);
        }
    }

    private static async Task StockAsync(string connectionString)
    {
        await using var db = ArchiveContext.Open(connectionString);
        for (int i = 0; i < Experiments; i++)
        {
            var request = JsonElement.Parse(
                $$"""
                {"name": "Number {{i}} of the series", "tags": ["baseline", "group-{{i % 50}}"],
                 "notes": "{{string.Concat(Enumerable.Repeat("How the resilience of the economy depends on its buffers. ", 5))}}",
                 "parameters": {"firms": {{100 + i % 500}} },
                 "axes": {"sigma": {"from": 0.1, "to": 1, "step": 0.05}, "kappa": {"from": 1.5, "to": {{2
                    + i % 4}}, "step": 0.1} } }
                """
            );
            var plan = await RequestReader.ReadAsync(ExperimentKind.Find("sweep")!, request, new());
            db.Experiments.Add(Experiment.For(plan, $"user-{i % 20}", DateTimeOffset.UtcNow))
                .Entity.End(ExperimentState.Succeeded, DateTimeOffset.UtcNow);
        }
        await db.SaveChangesAsync();
    }
}
