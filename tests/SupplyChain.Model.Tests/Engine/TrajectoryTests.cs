using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Tests.Engine;

public class TrajectoryTests
{
    private static readonly JsonArray Reference = JsonNode
        .Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", "trajectories.json")))!
        .AsArray();

    public static TheoryData<string> ReferenceNames => [.. Reference.Select(run => (string)run!["name"]!)];

    [Theory, MemberData(nameof(ReferenceNames))]
    public void The_engine_and_the_oracle_follow_the_reference_run(string name)
    {
        var run = Reference.Single(run => (string)run!["name"]! == name)!;
        var (p, options) = Read(run);
        var world = Worlds.Of(p, options: options);
        var engine = Recording.Of(p, options);
        OracleStep[] oracle = [.. Oracle.Steps(p, world)];

        Assert.Equal(25, engine.Steps.Count);
        for (int t = 0; t < p.Steps; t++)
        {
            Near.Equal((double)run["consumption"]![t]!, engine.Steps[t].Consumption);
            Near.Equal((double)run["consumption"]![t]!, oracle[t].Consumption);
            for (int i = 0; i < p.FirmCount; i++)
            {
                Near.Equal((double)run["production"]![t]![i]!, engine.RelativeProduction[t][i] * world.Stationary[i]);
                Near.Equal((double)run["production"]![t]![i]!, oracle[t].Production[i]);
            }
        }
    }

    [Theory, MemberData(nameof(Economies.Names), MemberType = typeof(Economies))]
    public void Every_step_equals_the_oracles(string name)
    {
        var p = Economies.All[name];
        var world = Worlds.Of(p);
        var engine = Recording.Of(p);

        Assert.Equal(p.Steps, engine.Steps.Count);
        foreach (var (expected, actual, relative) in Oracle.Steps(p, world).Zip(engine.Steps, engine.RelativeProduction))
        {
            double[] share = [.. expected.Production.Zip(world.Stationary, (y, yStar) => y / yStar)];
            Assert.All(share.Zip(relative), pair => Near.Equal(pair.First, pair.Second));
            Near.Equal(expected.Production.Sum(), actual.Output);
            Near.Equal(expected.Productivity.Sum(), actual.Productivity);
            Near.Equal(expected.Consumption, actual.Consumption);
            Near.Equal(expected.Stock, actual.Stock ?? 0);
            Near.Equal(expected.MeanKappa, actual.MeanKappa);
            Near.Equal(expected.Fill.Average(fill => fill < 0.999 ? 1.0 : 0), actual.RationedShare);

            double worst = world
                .Inputs.Zip(expected.Supplier)
                .GroupBy(link => link.First.Customer)
                .Average(links => links.Min(link => share[link.Second]));
            Near.Equal(
                worst / expected.Target.Zip(world.Stationary, (y, yStar) => y / yStar).Average(),
                actual.WorstSupplierRatio
            );
        }
    }

    [Theory, MemberData(nameof(Economies.Names), MemberType = typeof(Economies))]
    public void Every_figure_equals_its_definition_over_the_oracles_steps(string name)
    {
        var p = Economies.All[name];
        var world = Worlds.Of(p);
        OracleStep[] all = [.. Oracle.Steps(p, world)],
            settled = all[p.EffectiveBurnIn..];
        double[] output = [.. settled.Select(step => step.Production.Sum())];
        double[] variances =
        [
            .. Enumerable.Range(0, p.FirmCount).Select(i => settled.Select(step => step.Production[i]).PopulationVariance()),
        ];

        var result = Simulation.Run(p, options: new() { FirmStatistics = true, AcrossCells = true });

        Assert.Equal(Outcome.Survived, result.Outcome);
        Near.Equal(world.Stationary.Sum(), StationaryState.TotalOutput(p));
        Near.Equal(all.Sum(step => 1 - step.Production.Sum() / world.Stationary.Sum()), result.LostOutput);
        Near.Equal(all.Sum(step => 1 - step.Consumption / world.Households.Sum()), result.LostDemand);
        Near.Equal(all.Min(step => step.Production.Sum()) / world.Stationary.Sum(), result.LowestOutput);
        Near.Equal(output.Average() / p.FirmCount, result.Output);
        Near.Equal(ExcessVolatility(all), result.ExcessVolatility);
        Near.Equal(ExcessVolatility(settled), result.SettledExcessVolatility);
        Near.Equal(output.PopulationSkewness(), result.Skewness);
        Near.Equal(settled.Average(step => step.Consumption) / world.Households.Sum(), result.HouseholdFill);
        Near.Equal(
            variances.Zip(world.Stationary, (variance, yStar) => variance / (yStar * yStar)).Average(),
            result.FirmVolatility
        );
        Near.Equal(output.PopulationVariance() / variances.Sum(), result.Comovement);

        static double ExcessVolatility(OracleStep[] steps) =>
            Spread([.. steps.Select(step => step.Production.Sum())]) / Spread([.. steps.Select(step => step.Productivity.Sum())]);

        static double Spread(double[] series) => series.PopulationStandardDeviation() / series.Average();
    }

    [Fact]
    public void A_crash_comes_at_the_oracles_first_step_in_which_every_firm_has_stopped()
    {
        var p = Economies.ByName["plain"] with { Sigma = 1.5, Steps = 600 };
        OracleStep[] alive = [.. Oracle.Steps(p, Worlds.Of(p)).TakeWhile(step => step.Production.Max() >= 1e-10)];

        var result = Simulation.Run(p);

        Assert.Equal(
            (Outcome.Crashed, alive.Length, alive.Length + 1),
            (result.Outcome, result.CrashTime, result.StepsSimulated)
        );
        Near.Equal(p.Steps - alive.Sum(step => step.Production.Sum()) / StationaryState.TotalOutput(p), result.LostOutput);
        Assert.Null(result.Output);
    }

    private static (Parameters, SimulationOptions) Read(JsonNode run)
    {
        int firms = (int)run["firms"]!;
        Link[] links = [.. run["links"]!.AsArray().Select(link => new Link((int)link![0]!, (int)link[1]!))];
        var p = new Parameters();
        foreach (var (name, value) in run["parameters"]!.AsObject())
        {
            p = name switch
            {
                "model" => p with { Model = Enum.Parse<ModelKind>((string)value!, ignoreCase: true) },
                "ordering" => p with { Ordering = Enum.Parse<Ordering>((string)value!, ignoreCase: true) },
                _ => ParameterCatalog.FindNumber(name)!.Set(p, (double)value!),
            };
        }

        var options = new SimulationOptions { Draws = run["draws"]?.AsArray().Select(step => Numbers(step)!).ToArray() };
        if (p.Model == ModelKind.Perishable)
            return (p with { Firms = firms, Inputs = links.Length / firms }, options with { Graph = Graph.Sorted(firms, links) });

        return (
            p with
            {
                Network = Worlds.Network(firms, links, Numbers(run["flows"]), Numbers(run["households"])),
                Outages =
                [
                    .. (run["outages"]?.AsArray() ?? []).Select(outage => new Outage(
                        [.. Numbers(outage!["firms"])!.Select(firm => (int)firm)],
                        (int)outage["from"]!,
                        (int)outage["steps"]!,
                        (double)outage["capacity"]!
                    )),
                ],
            },
            options
        );
    }

    private static double[]? Numbers(JsonNode? list) => list?.AsArray().Select(number => (double)number!).ToArray();
}
