using System.Text.Json.Nodes;
using SupplyChain.Experiments.Kinds.BufferPlans;
using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;
using SupplyChain.Model;
using SupplyChain.Model.Networks;

namespace SupplyChain.Benchmarks.Buffers;

internal sealed class RiskBenchmark : IBenchmark
{
    private const string AnyNetwork = "00000000-0000-0000-0000-000000000001";

    public string Name => "risk";

    public string Description =>
        "Risks, plans with levers and many replicas of one cell, in core-seconds, beside the standard sweep.";

    public async Task RunAsync(Report report)
    {
        double sweep = (await CoreTime.StandardSweepAsync()).Seconds;
        report.Figure("standard sweep", sweep, "s");
        var industry = AttributeImporter
            .Add(NetworkImporter.Import(Read("suppliers.csv")), AttributeTable.Firms, new(Read("firms.csv")))
            .Network;

        await CoreTime.RunAsync("risk", Request(replicas: 2000).ToJsonString(), industry);
        var (risk, _, seconds) = await CoreTime.RunAsync("risk", Request(replicas: 100_000).ToJsonString(), industry);
        report.AtMost("100,000 years of the bicycle industry, in standard sweeps", seconds / sweep, "×", 1.0 / 3);
        await CoreTime.ReportEstimateAsync(report, risk, seconds);

        foreach (double? tail in (double?[])[null, 0.05])
            await ProtectionAsync(report, industry, tail, sweep);
        await OneCellAsync(report);
        await LargeAsync(report, sweep);
    }

    private static async Task ProtectionAsync(Report report, SupplyNetwork industry, double? tail, double sweep)
    {
        var request = Request(replicas: 20_000);
        (request["levers"], request["spends"], request["tail"]) = (
            JsonNode.Parse(Read("expected.json"))!["levers"]!.DeepClone(),
            new JsonArray(3.5),
            tail
        );
        var (plan, results, seconds) = await CoreTime.RunAsync("buffer-plan", request.ToJsonString(), industry);
        var plans = (await BufferAnalysis.ReadAsync(results, default)).Protection!;
        report.AtMost(
            $"a plan for the {(tail is null ? "mean" : "tail")} with a spend of 3.5, in standard sweeps",
            seconds / sweep,
            "×",
            2
        );
        report.AtMost(
            "  its expected loss on unseen years, against today's",
            plans[1].Loss / plans[0].Loss,
            "×",
            tail is null ? 0.6 : 1
        );
        report.Figure("  the mean of its worst 5%, against today's", plans[1].TailMean / plans[0].TailMean, "×");
        await CoreTime.ReportEstimateAsync(report, plan, seconds);
    }

    private static async Task OneCellAsync(Report report)
    {
        var network = Simulation.NetworkOf(new());
        async Task<double> CostAsync(int replicas, string sigmas)
        {
            string request =
                $$"""{ "replicas": {{replicas}}, "axes": { "sigma": {{sigmas}} }, "parameters": { "network": "{{AnyNetwork}}", "steps": 500 } }""";
            var (_, results, seconds) = await CoreTime.RunAsync("sweep", request, network);
            return seconds / results.FirmSteps;
        }

        double cell = double.PositiveInfinity,
            full = double.PositiveInfinity;
        for (int turn = 0; turn < 3; turn++)
        {
            cell = Math.Min(cell, await CostAsync(256, "[0.3]"));
            full = Math.Min(full, await CostAsync(4, """{ "from": 0.005, "to": 0.32, "step": 0.005 }"""));
        }
        report.AtMost(
            "one cell of an imported network with 256 replicas, for each link and step, against a sweep",
            cell / full,
            "×",
            1.25
        );
    }

    // About one failure a year in the whole economy. A table is named with --table.
    private static async Task LargeAsync(Report report, double sweep)
    {
        var network = Arguments.Value("table") is { } path
            ? NetworkImporter.Import(await File.ReadAllBytesAsync(path)).Network
            : Simulation.NetworkOf(new() { Firms = 10_000, Topology = Topology.HeavyTailed });
        var request = Request(
            replicas: int.Parse(Arguments.Value("years") ?? "10000", System.Globalization.CultureInfo.InvariantCulture)
        );
        request["parameters"]!["hazards"] = new JsonArray(
            new JsonObject
            {
                ["rate"] = 1.0 / network.Firms,
                ["steps"] = 30,
                ["spread"] = 2.5,
            }
        );
        var (plan, _, seconds) = await CoreTime.RunAsync("risk", request.ToJsonString(), network);
        report.Figure($"{request["replicas"]} years of {network.Firms:N0} firms, in standard sweeps", seconds / sweep, "×");
        await CoreTime.ReportEstimateAsync(report, plan, seconds);
    }

    private static JsonObject Request(int replicas)
    {
        var request = JsonNode.Parse(Read("request.json"))!.AsObject();
        request.Remove("kind");
        (request["replicas"], request["parameters"]!["network"]) = (replicas, AnyNetwork);
        return request;
    }

    private static byte[] Read(string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "reference", $"risk-{name}"));
}
