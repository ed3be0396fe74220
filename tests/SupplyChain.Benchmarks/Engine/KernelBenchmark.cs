using System.Diagnostics;
using SupplyChain.Model;

namespace SupplyChain.Benchmarks.Engine;

internal sealed class KernelBenchmark : IBenchmark
{
    private static readonly Parameters Calm = new() { Sigma = 0.4, Steps = 500 };
    private static readonly Parameters Perishable = Parameters.Perishable with { Sigma = 0.2, Steps = 500 };

    public string Name => "kernel";

    public string Description => "The library on one thread, best of five, in ns a firm-step.";

    public Task RunAsync(Report report)
    {
        Measure("inventory model, 32 cells", Calm);
        Measure("  with 256-bit vectors", Calm, new() { VectorBits = 256 });
        Measure("  with 128-bit vectors", Calm, new() { VectorBits = 128 });
        Measure("  with single-firm statistics", Calm, new() { FirmStatistics = true });
        Measure("  with buffers that firms choose", Calm with { Trim = 0.0005, Fear = 0.02 });
        Measure("  on a heavy-tailed network", Calm with { Topology = Topology.HeavyTailed });
        Measure("  one cell", Calm with { Steps = 4000 }, cells: 1);
        Measure("perishable model, 32 cells", Perishable);
        Measure("  with four suppliers an input", Perishable with { SuppliersPerInput = 4, Steps = 200 });

        const int MoreSteps = 2000;
        long extra = Allocated(Calm with { Steps = Calm.Steps + MoreSteps }) - Allocated(Calm);
        report.AtMost("memory allocated by a step", (double)Math.Max(0, extra) / MoreSteps, "bytes", 0);
        return Task.CompletedTask;

        void Measure(string what, Parameters p, SimulationOptions? options = null, int cells = 32) =>
            report.Figure(
                what,
                Enumerable
                    .Range(0, 5)
                    .Min(replica =>
                    {
                        long started = Stopwatch.GetTimestamp();
                        var results = Simulation.RunCells(Cells(p, cells), seed: 1, replica, options);
                        return Stopwatch.GetElapsedTime(started).TotalNanoseconds
                            / p.Firms
                            / results.Sum(result => result.StepsSimulated);
                    }),
                "ns"
            );
    }

    private static Parameters[] Cells(Parameters p, int count) =>
        [.. Enumerable.Range(0, count).Select(cell => p with { Kappa = p.Kappa + 0.01 * cell })];

    private static long Allocated(Parameters p)
    {
        Parameters[] cells = Cells(p, 9);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Simulation.RunCells(cells, seed: 1, replica: 0);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
