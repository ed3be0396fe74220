using System.Net;
using System.Text.Json.Nodes;
using SupplyChain.Benchmarks.Engine;
using SupplyChain.Experiments.Kinds.BufferPlans;
using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;
using SupplyChain.Model;
using SupplyChain.Model.Networks;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Buffers;

internal sealed class RiskBenchmark : IBenchmark
{
    private const string AnyNetwork = "00000000-0000-0000-0000-000000000001";

    public string Name => "risk";

    public string Description =>
        "Risks, plans with levers and many replicas of one cell, in core-seconds, beside the standard sweep. table=FILE or years=N runs only the large risk.";

    public async Task RunAsync(Report report)
    {
        double sweep = (await CoreTime.StandardSweepAsync()).Seconds;
        report.Figure("standard sweep", sweep, "s");
        await LargeAsync(report, sweep);
        if ((Arguments.Value("table") ?? Arguments.Value("years")) is not null)
            return;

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
        await InTheServiceAsync(report);
    }

    private static async Task InTheServiceAsync(Report report)
    {
        await using var service = await RunningService.StartAsync(workers: 1);
        async Task<string> PostAsync(string path, string file) =>
            (
                await (await service.Client.PostAsync($"/api/v1/{path}", new ByteArrayContent(Read(file)))).ReadJsonAsync(
                    HttpStatusCode.Created
                )
            )
                .GetProperty("id")
                .ToString();
        string industry = await PostAsync($"networks/{await PostAsync("networks", "suppliers.csv")}/firms", "firms.csv");
        async Task<double> SecondsAsync(int replicas, int seed)
        {
            var request = Request(replicas);
            (request["seed"], request["parameters"]!["network"]) = (seed, industry);
            return (await service.TimeAsync("risks", request.ToJsonString())).Seconds;
        }

        await SecondsAsync(2000, seed: 1000);
        double before = await SecondsAsync(100_000, seed: 1),
            sweep = (await service.TimeAsync("sweeps", SweepBenchmark.StandardSweep)).Seconds,
            after = await SecondsAsync(100_000, seed: 2);
        report.Figure("the service's standard sweep on one worker, from POST to succeeded", sweep, "s");
        report.AtMost("  100,000 years of the bicycle industry, in such sweeps", (before + after) / 2 / sweep, "×", 1.0 / 3);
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
        async Task<double> CostAsync(int replicas, string axes)
        {
            string request =
                $$"""{ "replicas": {{replicas}}, "axes": { {{axes}} }, "parameters": { "network": "{{AnyNetwork}}", "steps": 500 } }""";
            var (_, results, seconds) = await CoreTime.RunAsync("sweep", request, network);
            return seconds / results.FirmSteps;
        }

        List<(double Cell, double Line, double Grid)> turns = [];
        for (int turn = 0; turn < 15; turn++)
            turns.Add(
                (
                    await CostAsync(64, """ "sigma": [0.3] """),
                    await CostAsync(1, """ "sigma": { "from": 0.005, "to": 0.32, "count": 64 } """),
                    await CostAsync(
                        1,
                        """ "sigma": { "from": 0.04, "to": 0.32, "count": 8 }, "kappa": { "from": 2.5, "to": 3.2, "count": 8 } """
                    )
                )
            );
        double cell = turns.Min(turn => turn.Cell);
        report.AtMost(
            "one cell of an imported network, for each link and step, against a sweep of σ",
            cell / turns.Min(turn => turn.Line),
            "×",
            1.25
        );
        report.Figure("  against a sweep of σ × κ, whose cells share exp", cell / turns.Min(turn => turn.Grid), "×");
    }

    // About one failure a year in the whole economy.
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
