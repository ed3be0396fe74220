using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;
using SupplyChain.Model.PaperModels;

namespace SupplyChain.Model.Tests.Engine;

/// <summary>Audits the kernel's own state, good by good.</summary>
public class ConservationTests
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
                Rationing = (Rationing)random.Next(3),
                Fear = random.Next(2) * 0.1,
                Outages = [new([random.Next(5)], random.Next(20), 5, random.NextDouble())],
            };
            Audit(trial % 3 == 0 ? p : p with { Network = Worlds.Irregular(p.Firms, trial, flows: trial % 3 == 1) }, trial);
        }
    }

    [Fact]
    public void In_the_demand_led_model_all_that_is_made_is_consumed_used_stored_or_in_transit()
    {
        for (int trial = 0; trial < 300; trial++)
        {
            var p = trial < 150 ? DemandLedEconomies.Random(trial) : DemandLedEconomies.RandomCompany(trial);
            var economy = new World(p, new(1, trial), new() { VectorBits = 0 }, default);
            var (life, graph) = (new CellLife(p, economy), economy.Graph);
            double[] flows = economy.Flows!.ByLink(graph);
            using var batch = new Batch<OneLane<double>>(economy, [life], traced: true);
            using var noise = new Noise<OneLane<double>>(batch, 1);
            var pack = batch.NewPack(acrossCells: true);
            pack.Start(life, 0);

            double? expected = null;
            double goodsGap = 0;
            for (int step = 0; step < p.Steps; step++)
            {
                noise.Draw(step, step + 1);
                pack.Step(noise, step);
                var totals = pack.Record(0, step);
                double held = 0,
                    used = 0,
                    fromOutside = 0,
                    lastGap = goodsGap;
                goodsGap = Enumerable
                    .Range(0, graph.Firms)
                    .Sum(firm => Read(Arrays.GoodsGap, firm) * life.StationaryOutput(firm));
                for (int firm = 0; firm < graph.Firms; firm++)
                {
                    for (int input = graph.FirstInput[firm]; input < graph.FirstInput[firm + 1]; input++)
                    {
                        double stock = pack[StateArrays.Stock].Read(input);
                        Assert.True(stock >= 0);
                        for (int link = graph.FirstLinkOf(input); link < graph.FirstLinkOf(input + 1); link++)
                        {
                            held += flows[link] * stock;
                            fromOutside += flows[link] * Read(Arrays.Backup, input);
                            used += flows[link] * Math.Min(stock, pack[StateArrays.Used].Read(firm));
                            for (int leg = 0; leg < graph.LeadTimes?[link]; leg++)
                                held +=
                                    flows[link]
                                    * pack[Arrays.Shipments]
                                        .Read(
                                            pack.Wiring.Routes![link].FirstShipment
                                                + leg * graph.LinksByLeadTime[graph.LeadTimes[link]]
                                        );
                        }
                    }
                }
                Near.Equal(expected + fromOutside ?? held, held, 1e-11);
                expected = held + totals.Output + (goodsGap - lastGap) - totals.Consumption - used;
            }

            double Read(StateArray array, int index) => pack[array].Exists ? pack[array].Read(index) : 0;
        }
    }

    private static void Audit(Parameters p, int replica)
    {
        var economy = new World(p, new(1, replica), new() { VectorBits = 0 }, default);
        var (cell, graph) = (new CellLife(p, economy), economy.Graph);
        using var batch = new Batch<OneLane<double>>(economy, [cell], traced: true);
        using var noise = new Noise<OneLane<double>>(batch, 1);
        var pack = batch.NewPack(acrossCells: true);
        pack.Start(cell, 0);

        double[] expected = [];
        for (int step = 0; step < p.Steps; step++)
        {
            double[] held = [.. Enumerable.Range(0, graph.Firms).Select(firm => Read(PaperModel.Unsold, firm))];
            double[] used = new double[graph.Firms];
            noise.Draw(step, step + 1);
            pack.Step(noise, step);
            for (int firm = 0; firm < graph.Firms; firm++)
            {
                for (int input = graph.FirstInput[firm]; input < graph.FirstInput[firm + 1]; input++)
                {
                    double goods = cell.Lane.Coupling * (economy.Flows?.Coefficients[input] ?? 1);
                    Assert.True(Read(StateArrays.Stock, input) >= 0);
                    held[graph.Suppliers[input]] += goods * Read(StateArrays.Stock, input);
                    used[graph.Suppliers[input]] += goods * Read(StateArrays.Made, firm) / pack.Productivity.Factors.Read(firm);
                }
            }

            foreach (var (left, found) in expected.Zip(held))
                Near.Equal(left, found, 1e-11);
            expected =
            [
                .. held.Select(
                    (amount, good) => (1 - p.Psi) * (amount + Read(StateArrays.Made, good) - used[good] - Consumed(good))
                ),
            ];
        }

        // What was sold, less what other firms were sent.
        double Consumed(int good)
        {
            double served = Read(StateArrays.Served, good),
                toFirms = Read(StateArrays.Fill, good);
            return p.Rationing switch
            {
                Rationing.Proportional => p.Demand * toFirms,
                _ => served * (Ordered(good) + p.Demand) - toFirms * Ordered(good),
            };
        }

        double Ordered(int good) =>
            Enumerable
                .Range(0, graph.Firms)
                .SelectMany(
                    firm => Enumerable.Range(graph.FirstInput[firm], graph.InputsOf(firm)),
                    (firm, input) => (firm, input)
                )
                .Where(link => graph.Suppliers[link.input] == good)
                .Sum(link =>
                    cell.Lane.Coupling
                    * (economy.Flows?.Coefficients[link.input] ?? 1)
                    * Math.Max(0, Read(StateArrays.Level, link.firm) - Read(StateArrays.Stock, link.input))
                );

        double Read(StateArray array, int index) => pack[array][index].Value;
    }
}
