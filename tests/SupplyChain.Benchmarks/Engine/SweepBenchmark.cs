namespace SupplyChain.Benchmarks.Engine;

internal sealed class SweepBenchmark : IBenchmark
{
    private const string StandardSweep = """
        { "replicas": 64,
            "axes": { "sigma": { "from": 0.1, "to": 1.0, "step": 0.05 }, "kappa": { "from": 1.5, "to": 5, "step": 0.5 } } }
        """;

    private const string OneCell = """{ "replicas": 512, "axes": { "sigma": [0.5] } }""";

    public string Name => "sweep";

    public string Description => "The service from POST to succeeded, beside plain.cpp and tuned.cpp, in ns a firm-step.";

    public async Task RunAsync(Report report)
    {
        using var references = await References.CompileAsync();

        // A shared machine's speed drifts, so the references are timed before and after what they are compared with.
        List<double> plain = [],
            tuned = [];
        Timing alone,
            cell;
        await using (var service = await RunningService.StartAsync(workers: 1))
        {
            await TimeReferencesAsync();
            alone = await service.TimeAsync("sweeps", StandardSweep);
            await TimeReferencesAsync();
            cell = await service.TimeAsync("sweeps", OneCell);
            await TimeReferencesAsync();
        }

        report.Figure("plain.cpp", plain.Average(), "ns");
        report.Figure("tuned.cpp", tuned.Average(), "ns");
        report.Figure("standard sweep, one worker", alone.Seconds, "s");
        report.Figure("  a firm-step", alone.Nanoseconds, "ns");
        report.AtLeast("  speed against plain.cpp", plain[..2].Average() / alone.Nanoseconds, "×", 10);
        report.AtLeast("  speed against tuned.cpp", tuned[..2].Average() / alone.Nanoseconds, "×", 0.75);
        report.Figure("one cell with 512 replicas, one worker", cell.Nanoseconds, "ns");
        report.AtLeast("  speed against plain.cpp", plain[1..].Average() / cell.Nanoseconds, "×", 3);
        if (Environment.ProcessorCount < 2)
            return;

        await using var pair = await RunningService.StartAsync(workers: 2);
        var both = await pair.TimeAsync("sweeps", StandardSweep);
        double[] together = await Task.WhenAll(references.TunedAsync(), references.TunedAsync());
        report.Figure("standard sweep, two workers", both.Seconds, "s");
        report.AtLeast("  speed against one worker", alone.Seconds / both.Seconds, "×", 1.85);
        report.Figure("  the same for two copies of tuned.cpp", together.Sum(cost => tuned.Average() / cost), "×");

        async Task TimeReferencesAsync()
        {
            plain.Add(await references.PlainAsync());
            tuned.Add(await references.TunedAsync());
        }
    }
}
