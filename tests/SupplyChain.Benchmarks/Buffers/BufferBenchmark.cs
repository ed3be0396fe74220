using SupplyChain.Experiments;
using SupplyChain.Experiments.Kinds.BufferPlans;
using SupplyChain.Importing;
using SupplyChain.Model.Networks;

namespace SupplyChain.Benchmarks.Buffers;

internal sealed class BufferBenchmark : IBenchmark
{
    private const string OnNetwork = "\"model\": \"demandLed\", \"network\": \"00000000-0000-0000-0000-000000000001\"";

    public string Name => "buffers";

    public string Description =>
        "Buffer plans in core-seconds, beside the standard sweep. links=FILE adds a network of your own, as its page downloads it.";

    public async Task RunAsync(Report report)
    {
        report.Figure("standard sweep", (await CoreTime.StandardSweepAsync()).Seconds, "s");
        const string Outages = "\"budgets\": [0.02, 0.05, 0.1], \"outage\": { \"steps\": 30 }";
        if (Arguments.Value("links") is { } file)
            await PlanAsync(
                report,
                Path.GetFileName(file),
                Outages,
                $"{OnNetwork}, \"steps\": 120, \"stake\": {{}}",
                NetworkImporter.Import(await File.ReadAllBytesAsync(file)).Network
            );
        await PlanAsync(
            report,
            "the bicycle industry",
            Outages,
            OnNetwork,
            NetworkImporter.Import(Example.ReadFile(Example.BikeNetwork)).Network
        );

        const string Hubs = "\"model\": \"demandLed\", \"topology\": \"heavyTailed\", \"firms\": 200, \"steps\": 120";
        await PlanAsync(report, "200 heavy-tailed firms", Outages, $"{Hubs}, \"kappa\": 10");
        await PlanAsync(report, "the same with random shocks", "\"budgets\": [0.1]", $"{Hubs}, \"kappa\": 3, \"sigma\": 0.4");
    }

    private static async Task PlanAsync(
        Report report,
        string title,
        string fields,
        string parameters,
        SupplyNetwork? network = null
    )
    {
        var (plan, results, seconds) = await CoreTime.RunAsync(
            "buffer-plan",
            $$"""{ {{fields}}, "parameters": { {{parameters}} } }""",
            network
        );
        var plans = (await BufferAnalysis.ReadAsync(results, default)).Plans;
        report.Figure(title, seconds, "s");
        report.AtMost("  in standard sweeps", seconds / (await CoreTime.StandardSweepAsync()).Seconds, "×", 4);
        await CoreTime.ReportEstimateAsync(report, plan, seconds);
        report.Figure("  loss today", plans[0].Loss!.Value, "steps");
        foreach (var one in plans.Skip(1))
            report.AtMost(
                $"  loss at {Format.Percent(one.Budget)} on {one.Inputs.Count} inputs, against an even spread",
                one.Loss!.Value,
                "steps",
                Math.Round(one.UniformLoss!.Value, 3)
            );
    }
}
