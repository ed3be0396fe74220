using SupplyChain.Model;
using SupplyChain.Model.Networks;

namespace SupplyChain.Benchmarks.Engine;

internal sealed class KernelBenchmark : IBenchmark
{
    private const int Turns = 15;

    private static readonly Parameters Calm = new() { Sigma = 0.4, Steps = 500 };
    private static readonly Parameters Perishable = Parameters.Perishable with { Sigma = 0.2, Steps = 500 };
    private static readonly Parameters DemandLed = Parameters.DemandLed with { Sigma = 0.4, Steps = 500, Kappa = 10 };

    public string Name => "kernel";

    public string Description =>
        "The library on one thread, in ns of processor time a firm-step: the best of 15 turns, in each of which everything runs once.";

    public Task RunAsync(Report report)
    {
        var (flows, attributes, pooled, delayed) = Networks();
        Case imported = new("inventory model on an imported network", Calm with { Network = flows });
        Case realistic = new("  and lead times of 0 to 4 steps", DemandLed with { Network = delayed }) { Against = imported },
            company = new("  with a stake, finished goods, a backlog and backup sources", WithEveryOption(realistic.Economy));
        Case[] cases =
        [
            new("inventory model, 32 cells", Calm),
            new("  in single precision", Calm with { Precision = Precision.Single }),
            new("  with 256-bit vectors", Calm) { Options = new() { VectorBits = 256 } },
            new("  with 128-bit vectors", Calm) { Options = new() { VectorBits = 128 } },
            new("  with single-firm statistics", Calm) { Options = new() { FirmStatistics = true } },
            new("  with buffers that firms choose", Calm with { Trim = 0.0005, Fear = 0.02 }),
            new("  with firms served first", Calm with { Rationing = Rationing.FirmsFirst }),
            new("  on a heavy-tailed network", Calm with { Topology = Topology.HeavyTailed }),
            new("  one cell", Calm with { Steps = 4000 }, Cells: 1),
            new("perishable model, 32 cells", Perishable),
            new("  with four suppliers an input", Perishable with { SuppliersPerInput = 4, Steps = 200 }),
            imported,
            new("demand-led model on that network", DemandLed with { Network = flows }) { Against = imported },
            new("  with stocks and needs", DemandLed with { Network = attributes }) { Against = imported },
            new("  and two suppliers for every input", DemandLed with { Network = pooled }) { Against = imported },
            realistic,
            new("  the same in single precision", DemandLed with { Network = delayed, Precision = Precision.Single }),
            company,
        ];

        // A shared machine's speed drifts, so the cases take turns.
        for (int turn = 0; turn < Turns; turn++)
        {
            foreach (var work in cases)
                work.Time(replica: turn);
        }
        foreach (var work in cases)
        {
            report.Figure(work.What, work.Best, "ns");
            if (work.Against is { } other)
                report.AtMost("    for each link, against the inventory model", work.Best / other.Best, "×", 2);
        }
        report.AtMost("    against the same without them", company.Best / realistic.Best, "×", 1.4);

        const int MoreSteps = 2000;
        long extra = Allocated(Calm with { Steps = Calm.Steps + MoreSteps }) - Allocated(Calm);
        report.AtMost("memory allocated by a step", (double)Math.Max(0, extra) / MoreSteps, "bytes", 0);
        return Task.CompletedTask;
    }

    /// <summary>The same 4,500 links, with more and more said of them.</summary>
    private static (SupplyNetwork Flows, SupplyNetwork Attributes, SupplyNetwork Pooled, SupplyNetwork Delayed) Networks()
    {
        var (random, drawn) = (new Random(1), Simulation.NetworkOf(Calm));
        T[] Each<T>(Func<int, T> value) => [.. Enumerable.Range(0, drawn.Links.Count).Select(value)];
        var flows = new SupplyNetwork(
            drawn.Labels,
            drawn.Links,
            Each(_ => 0.5 + random.NextDouble()),
            drawn.Labels.Select(_ => 9.0)
        );
        LinkAttributes attributes =
                new() { Stock = Each(_ => (double?)random.Next(5, 30)), Needs = Each(_ => (Need)random.Next(3)) },
            pooled = attributes with { Products = Each(link => $"product {link / 2}") };
        return (
            flows,
            flows.With(links: attributes),
            flows.With(links: pooled),
            flows.With(links: pooled with { LeadTimes = Each(_ => random.Next(5)) })
        );
    }

    private static Parameters WithEveryOption(Parameters p) =>
        p with
        {
            Network = p.Network!.With(
                links: p.Network.LinkAttributes with
                {
                    Backup = [.. p.Network.Links.Select(_ => (double?)0.3)],
                }
            ),
            Stake = new(),
            OutputStock = 2,
            PatienceSteps = 10,
        };

    private static Parameters[] CellsOf(Parameters p, int count) =>
        [.. Enumerable.Range(0, count).Select(cell => p with { Kappa = p.Kappa + 0.01 * cell })];

    private static long Allocated(Parameters p)
    {
        Parameters[] cells = CellsOf(p, 9);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Simulation.RunCells(cells, seed: 1, replica: 0);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private sealed record Case(string What, Parameters Economy, int Cells = 32)
    {
        public SimulationOptions? Options { get; init; }

        public Case? Against { get; init; }

        public double Best { get; private set; } = double.PositiveInfinity;

        public void Time(int replica)
        {
            var started = Environment.CpuUsage.TotalTime;
            var results = Simulation.RunCells(CellsOf(Economy, Cells), seed: 1, replica, Options);
            Best = Math.Min(
                Best,
                (Environment.CpuUsage.TotalTime - started).TotalNanoseconds
                    / Economy.FirmCount
                    / results.Sum(result => result.StepsSimulated)
            );
        }
    }
}
