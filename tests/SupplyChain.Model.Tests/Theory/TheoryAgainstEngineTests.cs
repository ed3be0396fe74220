using SupplyChain.Model.Theory;

namespace SupplyChain.Model.Tests.Theory;

public class TheoryAgainstEngineTests
{
    // An outage of every firm for one step is a uniform push, which the whole network must follow as one firm would.
    [Theory]
    [InlineData(8)]
    [InlineData(9.5)]
    public void The_engine_follows_the_cone_matrices_after_a_small_uniform_push(double kappa)
    {
        const int Firms = 12;
        const double Push = 1e-6;
        var p = Parameters.Inventory with
        {
            Firms = Firms,
            Sigma = 0,
            Kappa = kappa,
            Steps = 60,
            Outages = [new([.. Enumerable.Range(0, Firms)], From: 0, Steps: 1, Capacity: 1 - Push)],
        };
        double rest = InventoryTheory.StationaryState(p)!.Value.Output;
        var path = new OutputPath();
        Simulation.Trace(p, seed: 1, replica: 0, path);
        double[] deviations = [.. path.Totals.Select(total => (total / Firms - rest) / (Push * rest))];

        var cones = new HashSet<bool>();
        for (int t = 1; t < deviations.Length - 2; t++)
        {
            // The matrix's second row gives the gap away, and its first then predicts the next one.
            double gap = (deviations[t] - deviations[t + 1]) / p.Omega,
                next = (deviations[t + 1] - deviations[t + 2]) / p.Omega;
            var cone = gap > 0 ? InventoryTheory.DemandLimitedCone(p) : InventoryTheory.SupplyLimitedCone(p);
            Assert.Equal(cone.A * gap + cone.B * deviations[t], next, 1e-4);
            if (Math.Abs(gap) > 0.01)
                cones.Add(gap > 0);
        }
        Assert.Equal(2, cones.Count);
    }

    private sealed class OutputPath : IRunObserver
    {
        public List<double> Totals { get; } = [];

        public bool Wants(int step) => true;

        public void OnStep(in StepRecord record, ReadOnlySpan<double> relativeProduction) => Totals.Add(record.Output);
    }
}
