using System.Diagnostics;
using System.Net;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Engine;

internal sealed class SizeBenchmark : IBenchmark
{
    // No replica of these cells crashes, so only the network differs between the sweeps.
    private const string Axes = """ "axes": { "sigma": [0.1, 0.2, 0.3, 0.4], "kappa": { "from": 2.3, "to": 3, "step": 0.1 } } """;

    public string Name => "size";

    public string Description => "The service on larger and irregular networks, in ns a firm-step.";

    public async Task RunAsync(Report report)
    {
        await using (var service = await RunningService.StartAsync(workers: 1))
        {
            using var file = new StringContent(IrregularNetwork(750, 4500));
            using var upload = await service.Client.PostAsync("/api/v1/networks?name=Irregular", file);
            string network = (await upload.ReadJsonAsync(HttpStatusCode.Created)).GetProperty("id").ToString();

            // In turns and twice, since whichever comes first also pays for the last of the service's warming up.
            double small = double.MaxValue,
                large = double.MaxValue,
                imported = double.MaxValue;
            for (int seed = 1; seed <= 2; seed++)
            {
                small = Math.Min(small, await CostAsync(seed, 30, """ "firms": 750 """));
                large = Math.Min(large, await CostAsync(seed, 3, """ "firms": 7500 """));
                imported = Math.Min(imported, await CostAsync(seed, 30, $""" "network": "{network}" """));
            }
            report.Figure("N = 750", small, "ns");
            report.Figure("N = 7,500", large, "ns");
            report.AtMost("  cost against N = 750", large / small, "×", 2.5);
            report.Figure("imported network with flows, 750 firms and 4,500 links", imported, "ns");
            report.AtMost("  cost of a link against the regular network", imported / small, "×", 1.5);

            async Task<double> CostAsync(int seed, int replicas, string parameters) =>
                (
                    await service.TimeAsync(
                        "sweeps",
                        $$"""{ "seed": {{seed}}, "replicas": {{replicas}}, "parameters": { {{parameters}} }, {{Axes}} }"""
                    )
                ).Nanoseconds;
        }

        await using var fresh = await RunningService.StartAsync(Environment.ProcessorCount);
        using var process = Process.GetProcessById(fresh.ProcessId);
        var before = process.TotalProcessorTime;
        var run = await fresh.TimeAsync("runs", """{ "parameters": { "firms": 1000000, "steps": 200 } }""");
        process.Refresh();
        report.Figure("one run at N = 1,000,000, 200 steps", run.Seconds, "s");
        report.AtMost("  peak memory of the whole service", process.PeakWorkingSet64 / 1e6, "MB", 1000);
        report.Figure(
            $"  cores busy, of {Environment.ProcessorCount}",
            (process.TotalProcessorTime - before).TotalSeconds / run.Seconds,
            ""
        );
    }

    /// <summary>A list of links in which firms have from none to dozens of suppliers, and a few are hubs.</summary>
    private static string IrregularNetwork(int firms, int links)
    {
        var random = new Random(1);
        var pairs = new HashSet<(int Supplier, int Customer)>();
        while (pairs.Count < links)
            pairs.Add((Skewed(2), firms - 1 - Skewed(1.5)));
        return string.Join(
            '\n',
            [
                "supplier,customer,flow",
                .. pairs.Select(pair => $"F{pair.Supplier},F{pair.Customer},{random.Next(1, 10)}"),
                .. Enumerable.Range(0, firms).Select(firm => $"F{firm},households,{random.Next(20, 80)}"),
            ]
        );

        int Skewed(double power) => (int)(firms * Math.Pow(random.NextDouble(), power));
    }
}
