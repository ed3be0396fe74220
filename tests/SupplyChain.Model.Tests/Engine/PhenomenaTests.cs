using System.Text.Json.Nodes;

namespace SupplyChain.Model.Tests.Engine;

public class PhenomenaTests
{
    /// <remarks><c>.ci/check-service</c> holds a running service to every case; these two keep the library's own tests quick.</remarks>
    [Theory]
    [InlineData("baseline near the boundary")]
    [InlineData("perishable")]
    public void Crashes_and_output_agree_with_the_plain_reference(string name)
    {
        const int Replicas = 24;
        var reference = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", "statistics.json")))!;
        var expected = reference.AsArray().Single(entry => (string)entry!["name"]! == name)!["cells"]!.AsArray();
        var p = name == "perishable" ? Parameters.Perishable : Parameters.Inventory;

        var results = Replicate([.. expected.Select(cell => p with { Sigma = (double)cell!["sigma"]! })], Replicas);

        foreach (var (cell, replicas) in expected.Zip(results))
        {
            double theirs = (int)cell!["replicas"]!,
                probability = ((int)cell["crashes"]! + 0.5) / (theirs + 1);
            Assert.Equal(
                probability,
                CrashShare(replicas),
                4 * Math.Sqrt(probability * (1 - probability) * (1.0 / Replicas + 1 / theirs)) + 0.03
            );

            double[] outputs = [.. replicas.Select(result => result.Output).OfType<double>()];
            if (outputs.Length < 10)
                continue;
            double mean = (double)cell["output"]!["mean"]!,
                spread = (double)cell["output"]!["sd"]!;
            Assert.Equal(mean, outputs.Average(), 5 * spread / Math.Sqrt(outputs.Length) + 1e-5 * mean);
        }
    }

    [Theory]
    [InlineData(ModelKind.Inventory, 0.6, 0.95)]
    [InlineData(ModelKind.Perishable, 0.2, 0.4)]
    [InlineData(ModelKind.DemandLed, 0.3, 3)]
    public void A_replica_meets_the_same_fate_in_single_precision(ModelKind model, double calm, double fatal)
    {
        var p = Parameters.DefaultsOf(model) with { Firms = 100, Steps = 400 };
        Parameters[] cells = [p with { Sigma = calm }, p with { Sigma = fatal }];

        var exact = Replicate(cells, 6);
        var rounded = Replicate([.. cells.Select(cell => cell with { Precision = Precision.Single })], 6);

        Assert.All(exact[0].Zip(rounded[0]), pair => Assert.Equal(1, (pair.Second.Output / pair.First.Output)!.Value, 1e-4));
        Assert.All(exact[1].Zip(rounded[1]), pair => Assert.Equal(pair.First.CrashTime!.Value, pair.Second.CrashTime));
    }

    [Fact]
    public void The_inventory_model_at_psi_099_has_nearly_the_perishable_boundary()
    {
        const double Epsilon = 0.01;
        var perishable = Parameters.Perishable with { Firms = 200, Steps = 600 };
        var inventory = perishable with
        {
            Model = ModelKind.Inventory,
            Psi = 1 - Epsilon,
            Kappa = perishable.Kappa / Epsilon,
            Productivity = perishable.Inputs * perishable.Productivity / Epsilon,
        };

        double limit = CriticalSigma(perishable);

        Assert.InRange(limit, 0.25, 0.3);
        Assert.Equal(limit, CriticalSigma(inventory), 0.01);
    }

    [Theory]
    [InlineData(0.02, 2.62)]
    [InlineData(0.01, 2.25)]
    [InlineData(0.005, 1.98)]
    public void Buffers_that_firms_choose_settle_lower_the_less_they_fear(double fear, double settled)
    {
        var p = new Parameters
        {
            Firms = 300,
            Kappa = 3,
            Trim = 0.0005,
            Fear = fear,
            KappaMax = 4.5,
            Steps = 8000,
        };

        Assert.Equal(settled, Recording.Of(p, every: 100).Steps[^20..].Average(step => step.MeanKappa), 0.03);
    }

    // The area above a curve of crash probability that rises from 0 to 1 is the mean σ at which a replica starts to crash.
    private static double CriticalSigma(Parameters p) =>
        0.195
        + 0.01
            * Replicate([.. Enumerable.Range(20, 16).Select(i => p with { Sigma = i / 100.0 })], 16)
                .Sum(cell => 1 - CrashShare(cell));

    private static double CrashShare(ReplicaResult[] replicas) =>
        replicas.Average(result => result.Outcome == Outcome.Crashed ? 1.0 : 0);

    private static ReplicaResult[][] Replicate(Parameters[] cells, int replicas)
    {
        ReplicaResult[][] byReplica =
        [
            .. Enumerable.Range(0, replicas).Select(replica => Simulation.RunCells(cells, 1, replica)),
        ];
        return [.. cells.Select((_, cell) => byReplica.Select(results => results[cell]).ToArray())];
    }
}
