using SupplyChain.Experiments.Results;
using SupplyChain.Model;

namespace SupplyChain.Benchmarks.Buffers;

internal sealed class StressBenchmark : IBenchmark
{
    private const int Compared = 32;

    public string Name => "stress";

    public string Description =>
        "Stress tests in core-seconds, beside the standard sweep and beside runs that go to their horizon.";

    public async Task RunAsync(Report report)
    {
        report.Figure("standard sweep", (await CoreTime.StandardSweepAsync()).Seconds, "s");
        await SurvivalAsync(report);
        foreach (int steps in (int[])[3, 6])
            await InventoryAsync(report, steps);
        foreach (string firms in Arguments.Value("firms")?.Split(',') ?? ["3000", "10000", "30000", "100000"])
            await DemandLedAsync(report, int.Parse(firms, System.Globalization.CultureInfo.InvariantCulture));
    }

    private static async Task SurvivalAsync(Report report)
    {
        var (plan, results, seconds) = await CoreTime.RunAsync(
            "stress-test",
            """
            { "outage": { "steps": 45 }, "maxOutageSteps": 90,
              "parameters": { "model": "demandLed", "topology": "heavyTailed", "firms": 1000, "stake": { "firms": [500, 600, 700] } } }
            """
        );
        report.Figure("time to survive, 1,000 heavy-tailed firms, outages of 1 to 90 steps", seconds, "s");
        report.AtMost("  in standard sweeps", seconds / (await CoreTime.StandardSweepAsync()).Seconds, "×", 2);
        report.Figure("  firms whose outage loses a sale", results.Rows.Count(row => row.Flag("losesASale")), "");
        await CoreTime.ReportEstimateAsync(report, plan, seconds);
    }

    private static async Task InventoryAsync(Report report, int steps)
    {
        var (plan, results, seconds) = await CoreTime.RunAsync("stress-test", $$"""{ "outage": { "steps": {{steps}} } }""");
        var p = plan.Request.Parameters;

        // As release 1.0.0 did it: whole runs, and eight lengths at a time until one crashes.
        var start = Environment.CpuUsage.TotalTime;
        Row[] rows = [.. results.Rows.Take(Compared)];
        var losses = Simulation.RunCells([.. rows.Select(row => Out(p, row, steps))], 1, 0);
        var lengths = (
            from row in rows
            from length in Enumerable.Range(1, Math.Min(50, ((int)(row.Number("timeToSurvive") ?? 50) / 8 + 1) * 8))
            select (Row: row, Steps: length)
        ).ToList();
        var tried = lengths
            .Zip(Simulation.RunCells(lengths.ConvertAll(outage => Out(p, outage.Row, outage.Steps)), 1, 0))
            .ToLookup(pair => pair.First.Row, pair => pair.Second);
        double inFull = (Environment.CpuUsage.TotalTime - start).TotalSeconds * p.FirmCount / Compared;

        report.Figure($"inventory model, 750 firms, outages of {steps} steps", seconds, "s");
        report.AtLeast("  speed against whole runs", inFull / seconds, "×", 4);
        int differ = rows.Zip(losses)
            .Count(pair =>
                pair.First.Number("loss") != pair.Second.LostOutput
                || (pair.First.Number("timeToSurvive") ?? 50)
                    != tried[pair.First].TakeWhile(result => result.Outcome != Outcome.Crashed).Count()
            );
        report.AtMost($"  rows of {Compared} that differ in any digit", differ, "", 0);
        await CoreTime.ReportEstimateAsync(report, plan, seconds);
    }

    private static async Task DemandLedAsync(Report report, int firms)
    {
        var (plan, results, seconds) = await CoreTime.RunAsync(
            "stress-test",
            $$"""{ "outage": { "steps": 30 }, "parameters": { "model": "demandLed", "topology": "heavyTailed", "firms": {{firms}} } }"""
        );
        report.Figure($"demand-led, {firms:N0} heavy-tailed firms, outages of 30 steps", seconds, "s");
        report.AtMost("  in standard sweeps", seconds / (await CoreTime.StandardSweepAsync()).Seconds, "×", 8);
        await CoreTime.ReportEstimateAsync(report, plan, seconds);

        // From the largest loss to the smallest.
        Row[] ranked = [.. results.Rows.OrderByDescending(row => row.Number("loss"))],
            rows =

            [
                .. Enumerable
                    .Range(0, Compared)
                    .Select(place => ranked[(int)(Math.Pow(place / (Compared - 1.0), 3) * (firms - 1))]),
            ];
        var full = Simulation.RunCells([.. rows.Select(row => Out(plan.Request.Parameters, row, 30))], 1, 0);
        double error = rows.Zip(full)
            .Max(pair =>
                Math.Max(
                    Math.Abs(pair.First.Number("loss")!.Value / pair.Second.LostOutput!.Value - 1),
                    Math.Abs(pair.First.Number("lostDemand")!.Value / pair.Second.LostDemand!.Value - 1)
                )
            );
        report.AtMost($"  largest error among {Compared} firms, against whole runs", 100 * error, "%", 0.1);
    }

    private static Parameters Out(Parameters p, Row row, int steps) => p with { Outages = [new([(int)row.Index], 0, steps, 0)] };
}
