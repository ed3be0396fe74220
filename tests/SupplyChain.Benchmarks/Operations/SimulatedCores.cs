using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Host.Hosting;
using SupplyChain.Model;

namespace SupplyChain.Benchmarks.Operations;

/// <summary>
/// A worker process that is real in everything but its cores. In place of simulating a cell, it gives a recorded result of the
/// nearest cell of the standard sweep, after waiting as long as that result takes on one core of this machine.
/// </summary>
/// <param name="Recorded">By replica, and then by cell.</param>
internal sealed record SimulatedCores(double SecondsPerFirmStep, ReplicaResult[][] Recorded)
{
    /// <summary>The first argument with which the benchmarks' program becomes such a worker.</summary>
    public const string Command = "simulated-cores";

    private const int Sigmas = 19,
        Kappas = 8,
        Replicas = 8;

    public double SecondsPerReplicaOfACell =>
        Recorded.SelectMany(cells => cells).Average(result => result.StepsSimulated)
        * Parameters.Inventory.Firms
        * SecondsPerFirmStep;

    public static SimulatedCores Record()
    {
        Parameters[] cells =
        [
            .. from sigma in Enumerable.Range(0, Sigmas)
            from kappa in Enumerable.Range(0, Kappas)
            select Parameters.Inventory with
            {
                Sigma = 0.1 + 0.05 * sigma,
                Kappa = 1.5 + 0.5 * kappa,
            },
        ];
        Simulation.RunCells(cells, seed: 1, replica: Replicas);

        // Processor time, since other work on the machine would lengthen the waits and so flatter the service.
        var before = Environment.CpuUsage.TotalTime;
        ReplicaResult[][] recorded =
        [
            .. Enumerable.Range(0, Replicas).Select(replica => Simulation.RunCells(cells, seed: 1, replica)),
        ];
        double seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        return new(
            seconds / recorded.SelectMany(all => all).Sum(result => (double)result.StepsSimulated * cells[0].Firms),
            recorded
        );
    }

    public static async Task WorkAsync(string recording, string database, string cores)
    {
        var simulated = JsonSerializer.Deserialize<SimulatedCores>(await File.ReadAllTextAsync(recording))!;

        // The memory that the cores would need is as imaginary as they are.
        var settings = Settings.Load(
            new Dictionary<string, string?> { ["Workers"] = cores, ["Queue:MemoryBytes"] = $"{1L << 42}" }
        );
        using var host = Apps.BuildWorker(settings, database, services =>
            services.AddSingleton<Simulator>(
                (cells, _, replicas, _, stop) => [.. replicas.Select(replica => simulated.Wait(cells, replica, stop))]
            )
        );
        await host.StartAsync();
        Console.WriteLine("Working for the benchmark");
        await host.WaitForShutdownAsync();
    }

    private ReplicaResult[] Wait(IReadOnlyList<Parameters> cells, int replica, CancellationToken cancellation)
    {
        var results = new ReplicaResult[cells.Count];
        double firmSteps = 0;
        for (int i = 0; i < results.Length; i++)
        {
            int nearest = (int)Math.Round((cells[i].Sigma - 0.1) / 0.05) * Kappas + (int)Math.Round((cells[i].Kappa - 1.5) / 0.5);
            results[i] = Recorded[replica % Replicas][nearest];
            firmSteps += (double)results[i].StepsSimulated * cells[i].Firms;
        }

        // Rounded up, and only the true length counts as busy.
        cancellation.WaitHandle.WaitOne((int)Math.Ceiling(1000 * firmSteps * SecondsPerFirmStep));
        cancellation.ThrowIfCancellationRequested();
        return results;
    }
}
