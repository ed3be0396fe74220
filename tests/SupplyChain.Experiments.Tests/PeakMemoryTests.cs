using System.Globalization;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests;

/// <summary>Holds every kind's estimate to the memory that is alive while it runs, collected or not. It must have the process to itself.</summary>
/// <remarks>It looks as often as it can, and so may miss a very short peak.</remarks>
[CollectionDefinition(DisableParallelization = true), Collection(typeof(PeakMemoryTests))]
public class PeakMemoryTests
{
    private const string Table = "\"model\": \"demandLed\", \"network\": \"00000000-0000-0000-0000-000000000000\"";

    /// <summary>With few steps and replicas, which take time and no memory, and the progress after which the work only repeats itself.</summary>
    private static readonly (string Kind, int Progress, string Request)[] Cases =
    [
        (
            "run",
            4,
            """{ "firmSeries": true, "parameters": { "model": "demandLed", "firms": 60000, "steps": 4, "sigma": 0.1 } }"""
        ),
        ("run", 9, $$"""{ "parameters": { {{Table}}, "steps": 9, "sigma": 0.1 } }"""),
        ("sweep", 6, """{ "replicas": 2, "axes": { "sigma": [0.1, 0.2, 0.3] }, "parameters": { "firms": 90000, "steps": 4 } }"""),
        (
            "sweep",
            9000,
            """{ "replicas": 20, "axes": { "sigma": { "from": 0, "to": 1, "count": 2000 } }, "parameters": { "firms": 8, "steps": 4 } }"""
        ),
        ("run", 20_000, """{ "parameters": { "firms": 8, "steps": 20000, "sigma": 0.1 } }"""),
        (
            "risk",
            8,
            $$"""{ "replicas": 8, "parameters": { {{Table}}, "steps": 40, "hazardSteps": 20, "hazards": [{ "rate": 0.05, "steps": 5 }] } }"""
        ),
        ("boundary", 100, """{ "replicas": 5000, "parameters": { "firms": 8, "steps": 4 } }"""),
        ("boundary", 50, """{ "replicas": 2, "axes": { "kappa": [2, 3] }, "parameters": { "firms": 20000, "steps": 4 } }"""),
        (
            "calibration",
            32,
            """{ "candidates": 8, "replicas": 1, "observed": [{ "step": 2, "output": 0.9 }], "ranges": { "sigma": { "from": 0.1, "to": 0.5 } }, "parameters": { "firms": 20000, "steps": 4 } }"""
        ),
        ("scaling", 1, """{ "replicas": 20, "axes": { "firms": [3000], "steps": [4] } }"""),
        (
            "sensitivity",
            1,
            """{ "samples": 16, "replicas": 1, "ranges": { "sigma": { "from": 0.1, "to": 0.5 }, "kappa": { "from": 2, "to": 3 } }, "parameters": { "firms": 20000, "steps": 4 } }"""
        ),
        (
            "stability-map",
            1,
            """{ "axes": { "kappa": { "from": 1, "to": 9, "count": 64 }, "omega": { "from": 0.1, "to": 1, "count": 64 } }, "parameters": { "steps": 20 } }"""
        ),
        (
            "stress-test",
            1,
            """{ "outage": { "steps": 3 }, "maxOutageSteps": 2, "parameters": { "firms": 10000, "steps": 12 } }"""
        ),
        ("stress-test", 1, $$"""{ "outage": { "steps": 3 }, "parameters": { {{Table}}, "steps": 60 } }"""),
        (
            "buffer-plan",
            3,
            $$"""{ "budgets": [0.1], "firms": ["f0"], "outage": { "steps": 3 }, "parameters": { {{Table}}, "steps": 8 } }"""
        ),
        // Against noise, a plan buys some of most inputs.
        (
            "buffer-plan",
            2,
            """{ "budgets": [1, 2, 3, 4, 5, 6], "replicas": 2, "parameters": { "model": "demandLed", "firms": 3000, "steps": 8, "kappa": 1, "sigma": 0.3 } }"""
        ),
    ];

    public static TheoryData<string, int, string> Requests => [.. Cases];

    [Fact]
    public void Every_kind_has_a_case() =>
        Assert.Equal(ExperimentKind.All.Select(kind => kind.Name).Order(), Cases.Select(one => one.Kind).Distinct().Order());

    [Theory]
    [MemberData(nameof(Requests))]
    public async Task A_chunk_stays_within_the_estimate(string kind, int progress, string request)
    {
        long before = LiveBytes(),
            peak = 0;
        var network = request.Contains(Table, StringComparison.Ordinal) ? TableWithLeadTimes() : null;
        var plan = await RequestReader.ReadStoredAsync(kind, request, new SingleNetwork(network));
        using var enough = new CancellationTokenSource();

        var running = Task.Run(() =>
            LocalExperiment.RunAsync(plan, workers: 1, done => _ = done >= progress ? enough.CancelAsync() : null, enough.Token)
        );
        while (await Task.WhenAny(running, Task.Delay(10)) != running)
            peak = Math.Max(peak, LiveBytes() - before);

        Assert.True(enough.IsCancellationRequested, running.Exception?.ToString());
        TestContext.Current.TestOutputHelper!.WriteLine($"{kind}: {peak >> 10} KiB of {plan.PeakBytes >> 10}");
        Assert.InRange(peak, 0, plan.PeakBytes);
    }

    private static long LiveBytes()
    {
        GC.Collect();
        return GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes + Arena.BytesInUse;
    }

    private static SupplyNetwork TableWithLeadTimes()
    {
        const int Firms = 6000;
        Link[] links =
        [
            .. from firm in Enumerable.Range(0, Firms)
            from k in Enumerable.Range(1, 4)
            select new Link((7 * firm + k) % Firms, firm),
        ];
        return new SupplyNetwork(
            Enumerable.Range(0, Firms).Select(firm => string.Create(CultureInfo.InvariantCulture, $"f{firm}")),
            links,
            links.Select(_ => 1.0),
            Enumerable.Repeat(6.0, Firms)
        ).With(links: new() { LeadTimes = [.. links.Select(link => link.Supplier % 60)] });
    }
}
