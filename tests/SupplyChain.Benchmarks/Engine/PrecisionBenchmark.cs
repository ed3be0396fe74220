using System.Text.Json.Nodes;

namespace SupplyChain.Benchmarks.Engine;

internal sealed class PrecisionBenchmark : IBenchmark
{
    private const int Turns = 8;

    // An eighth of each in a turn, with a seed of its own, so that a drift in the machine's speed strikes all sides alike.
    private static readonly (string Name, string Request, double Gain)[] Work =
    [
        (
            "standard sweep",
            """{ "replicas": 8, "axes": { "sigma": { "from": 0.1, "to": 1.0, "step": 0.05 }, "kappa": { "from": 1.5, "to": 5, "step": 0.5 } } }""",
            1.7
        ),
        ("one cell", """{ "replicas": 64, "axes": { "sigma": [0.5] } }""", 1.3),
        (
            "perishable, four suppliers an input",
            """{ "replicas": 4, "parameters": { "model": "perishable", "suppliersPerInput": 4 }, "axes": { "sigma": { "from": 0.1, "to": 0.85, "step": 0.05 }, "kappa": [2, 3] } }""",
            1.7
        ),
    ];

    public string Name => "precision";

    public string Description =>
        "Single against double on one worker, from POST to succeeded. release=PROGRAM times an earlier release too.";

    public async Task RunAsync(Report report)
    {
        using var references = await References.CompileAsync();
        await using var service = await RunningService.StartAsync(workers: 1);
        await using var release = Arguments.Value("release") is { } program
            ? await RunningService.StartAsync(workers: 1, program)
            : null;
        var timings = new List<(string Work, string Side, Timing Timing)>();
        List<double> plain = [],
            single = [];
        for (int turn = 0; turn <= Turns; turn++)
        {
            // The first turn only has the code compiled.
            if (turn == 1)
                timings.Clear();
            plain.Add(await references.PlainAsync());
            single.Add(await references.SingleAsync());
            foreach (var (name, request, _) in Work)
            {
                timings.Add((name, "single", await service.TimeAsync("sweeps", With(request, turn, "single"))));
                timings.Add((name, "double", await service.TimeAsync("sweeps", With(request, turn, null))));
                if (release is not null)
                    timings.Add((name, "release", await release.TimeAsync("sweeps", With(request, turn, null))));
            }
        }

        report.Figure("plain.cpp", plain.Average(), "ns");
        report.Figure("single.cpp", single.Average(), "ns");
        foreach (var (name, _, gain) in Work)
        {
            double Cost(string side) =>
                timings.Where(entry => entry.Work == name && entry.Side == side).Average(entry => entry.Timing.Nanoseconds);
            report.Figure($"{name}, in single", Cost("single"), "ns");
            report.AtLeast("  speed against double", Cost("double") / Cost("single"), "×", gain);
            report.Figure("  speed against plain.cpp", plain.Average() / Cost("single"), "×");
            if (name == Work[0].Name)
                report.AtLeast("  speed against single.cpp", single.Average() / Cost("single"), "×", 0.7);
            if (release is null)
                continue;
            report.AtLeast("  speed against the release", Cost("release") / Cost("single"), "×", gain);
            report.Figure("  in double, against the release", Cost("release") / Cost("double"), "×");
        }
    }

    private static string With(string request, int seed, string? precision)
    {
        var json = JsonNode.Parse(request)!;
        json["seed"] = seed;
        if (precision is not null)
            (json["parameters"] ??= new JsonObject())["precision"] = precision;
        return json.ToJsonString();
    }
}
