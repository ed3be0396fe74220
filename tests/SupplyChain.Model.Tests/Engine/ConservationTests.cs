using SupplyChain.Model.Engine;
using SupplyChain.Model.Kernels;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Tests.Engine;

/// <summary>Audits the kernel's own state, good by good.</summary>
public unsafe class ConservationTests
{
    [Fact]
    public void In_every_step_each_good_that_is_made_is_consumed_used_up_stored_or_perishes()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            var p = new Parameters
            {
                Firms = random.Next(5, 30),
                Inputs = random.Next(1, 5),
                Steps = 30,
                Productivity = 30,
                Sigma = 1.5 * random.NextDouble(),
                Kappa = 6 * random.NextDouble(),
                Psi = 0.9 * random.NextDouble(),
                Omega = 1 - random.NextDouble(),
                Ordering = (Ordering)random.Next(2),
                Labour = random.Next(3) == 0 ? 0.3 : null,
                Fear = random.Next(2) * 0.1,
                Outages = [new([random.Next(5)], random.Next(20), 5, random.NextDouble())],
            };
            Audit(trial % 3 == 0 ? p : p with { Network = Worlds.Irregular(p.Firms, trial, flows: trial % 3 == 1) }, trial);
        }
    }

    private static void Audit(Parameters p, int replica)
    {
        var economy = new Economy(p, new(1, replica), new() { Lanes = 1 }, default);
        var (cell, graph) = (new Cell(p, economy), economy.Graph);
        using var noise = new Noise<Wide64>(economy, 1, switchesAtRandom: false);
        using var pack = new Pack<Wide64>(Batch.Of(economy, [cell], traced: true), acrossCells: true);
        pack.Start(cell, 0);

        double[] expected = [];
        for (int step = 0; step < p.Steps; step++)
        {
            double[] held = [.. Enumerable.Range(0, graph.Firms).Select(firm => Read(Field.Unsold, firm))];
            double[] used = new double[graph.Firms];
            noise.Draw(step, step + 1);
            pack.Step(noise, step);
            for (int firm = 0; firm < graph.Firms; firm++)
            {
                for (int input = graph.FirstInput[firm]; input < graph.FirstInput[firm + 1]; input++)
                {
                    double goods = cell.Lane.Coupling.Value * (economy.Table?.Weights[input] ?? 1);
                    Assert.True(Read(Field.Stock, input) >= 0);
                    held[graph.Suppliers[input]] += goods * Read(Field.Stock, input);
                    used[graph.Suppliers[input]] += goods * Read(Field.Made, firm) / pack.Shocks.Factors[firm];
                }
            }

            foreach (var (left, found) in expected.Zip(held))
                Near.Equal(left, found, 1e-11);
            expected =
            [
                .. held.Select(
                    (amount, good) =>
                        (1 - p.Psi) * (amount + Read(Field.Made, good) - used[good] - p.Demand * Read(Field.Fill, good))
                ),
            ];
        }

        double Read(Field field, int index) => pack[field][index].Value;
    }
}
