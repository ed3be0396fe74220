using System.Text.Json;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Benchmarks.Buffers;

/// <summary>Runs requests in this process and counts the processor's seconds, which other work on the machine hardly changes.</summary>
internal static class CoreTime
{
    private static readonly Lazy<Task<(double Seconds, double Work)>> Sweep = new(async () =>
    {
        // Replicas cost the same, so an eighth of them stands for all.
        string Request(int replicas) =>
            $$"""{ "replicas": {{replicas}}, "axes": { "sigma": { "from": 0.1, "to": 1.0, "step": 0.05 }, "kappa": { "from": 1.5, "to": 5, "step": 0.5 } } }""";
        await RunAsync("sweep", Request(1));
        var (_, results, seconds) = await RunAsync("sweep", Request(8));
        return (8 * seconds, 8.0 * results.FirmSteps);
    });

    /// <summary>The standard sweep's seconds, and its firm-steps, which are the unit of estimates.</summary>
    public static Task<(double Seconds, double Work)> StandardSweepAsync() => Sweep.Value;

    public static async Task<(ExperimentPlan Plan, LocalExperiment Results, double Seconds)> RunAsync(
        string kind,
        string request,
        SupplyNetwork? network = null
    )
    {
        var plan = await RequestReader.ReadAsync(
            ExperimentKind.Find(kind)!,
            JsonElement.Parse(request),
            new(),
            network is null ? null : new OneNetwork(network)
        );
        var start = Environment.CpuUsage.TotalTime;
        var results = await LocalExperiment.RunAsync(plan, workers: 1);
        return (plan, results, (Environment.CpuUsage.TotalTime - start).TotalSeconds);
    }

    public static async Task ReportEstimateAsync(Report report, ExperimentPlan plan, double seconds)
    {
        var sweep = await StandardSweepAsync();
        await Rehearsal.RunAsync(plan, new());
        double ratio = plan.Work / sweep.Work * sweep.Seconds / seconds;
        report.AtMost($"  the estimate is too {(ratio > 1 ? "high" : "low")} by", Math.Max(ratio, 1 / ratio), "×", 2);
    }

    private sealed class OneNetwork(SupplyNetwork network) : INetworkSource
    {
        public Task<SupplyNetwork?> LoadAsync(Guid id, CancellationToken cancellation = default) =>
            Task.FromResult<SupplyNetwork?>(network);
    }
}
