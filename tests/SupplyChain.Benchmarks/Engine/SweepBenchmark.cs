namespace SupplyChain.Benchmarks.Engine;

internal sealed class SweepBenchmark : IBenchmark
{
    private const int Turns = 3;

    public const string StandardSweep = """
        { "replicas": 64,
            "axes": { "sigma": { "from": 0.1, "to": 1.0, "step": 0.05 }, "kappa": { "from": 1.5, "to": 5, "step": 0.5 } } }
        """;

    private const string OneCell = """{ "replicas": 512, "axes": { "sigma": [0.5] } }""";

    public string Name => "sweep";

    public string Description => "The service from POST to succeeded, beside plain.cpp and tuned.cpp, in ns a firm-step.";

    public async Task RunAsync(Report report)
    {
        using var references = await References.CompileAsync();

        // A shared machine's speed drifts, so everything is timed in turns, and the references on both sides of each measurement.
        List<double> plain = [],
            tuned = [],
            tunedPair = [];
        List<Timing> alone = [],
            cell = [],
            pair = [];
        for (int turn = 0; turn < Turns; turn++)
        {
            await using (var service = await RunningService.StartAsync(workers: 1))
            {
                await TimeReferencesAsync();
                alone.Add(await service.TimeAsync("sweeps", StandardSweep));
                await TimeReferencesAsync();
                cell.Add(await service.TimeAsync("sweeps", OneCell));
                await TimeReferencesAsync();
            }
            if (Environment.ProcessorCount < 2)
                continue;
            await using var two = await RunningService.StartAsync(workers: 2);
            pair.Add(await two.TimeAsync("sweeps", StandardSweep));
            tunedPair.AddRange(await Task.WhenAll(references.TunedAsync(), references.TunedAsync()));
        }

        report.Figure("plain.cpp", plain.Average(), "ns");
        report.Figure("tuned.cpp", tuned.Average(), "ns");
        report.Figure("standard sweep, one worker", alone.Average(timing => timing.Seconds), "s");
        report.Figure("  a firm-step", Cost(alone), "ns");
        report.AtLeast("  speed against plain.cpp", plain.Average() / Cost(alone), "×", 10);
        report.AtLeast("  speed against tuned.cpp", tuned.Average() / Cost(alone), "×", 0.75);
        report.Figure("one cell with 512 replicas, one worker", Cost(cell), "ns");
        report.AtLeast("  speed against plain.cpp", plain.Average() / Cost(cell), "×", 3);
        if (pair.Count == 0)
            return;
        report.Figure("standard sweep, two workers", pair.Average(timing => timing.Seconds), "s");
        double tunedGain = 2 * tuned.Average() / tunedPair.Average();
        report.Figure("  speed against one worker", Cost(alone) / Cost(pair), "×");
        report.Figure("  the same for two copies of tuned.cpp", tunedGain, "×");
        report.AtLeast("  the first as a share of the second", 100 * Cost(alone) / Cost(pair) / tunedGain, "%", 95);
        report.Figure("  speed against two copies of tuned.cpp", tunedPair.Average() / 2 / Cost(pair), "×");

        static double Cost(List<Timing> timings) => timings.Average(timing => timing.Nanoseconds);

        async Task TimeReferencesAsync()
        {
            plain.Add(await references.PlainAsync());
            tuned.Add(await references.TunedAsync());
        }
    }
}
