using System.Text.Json.Nodes;
using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;

namespace SupplyChain.Model.Tests.Engine;

public class DemandLedTests
{
    private static readonly JsonNode[] Reference =
    [
        .. from file in (string[])["demand-led.json", "decisions.json"]
        from run in JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", file)))!.AsArray()
        select run!,
    ];
    private static readonly SimulationOptions ByFirm = new() { FirmOutcomes = true };

    public static TheoryData<string> ReferenceNames => [.. Reference.Select(run => (string)run!["name"]!)];

    [Theory, MemberData(nameof(ReferenceNames))]
    public void The_engine_and_the_oracle_follow_the_reference_run(string name)
    {
        var run = Reference.Single(run => (string)run!["name"]! == name)!;
        var p = Read(run);
        double[][] draws = run["draws"]
            ?.AsArray()
            .Select(step => step!.AsArray().Select(draw => (double)draw!).ToArray())
            .ToArray()
            ?? [.. Enumerable.Repeat(new double[p.FirmCount], p.Steps)];
        var oracle = new DemandLedOracle(p, p.Network!);
        var engine = Recording.Of(p, new() { Draws = draws });
        var single = Recording.Of(p with { Precision = Precision.Single }, new() { Draws = draws });

        Assert.Equal(40, engine.Steps.Count);
        foreach (var (t, step) in oracle.Steps(draws).Index())
        {
            foreach (
                var (figure, ours, oracles) in new[]
                {
                    ("consumption", engine.Steps[t].Consumption, step.Consumption),
                    ("stock", engine.Steps[t].Stock, step.Stock),
                }
            )
            {
                Near.Equal((double)run[figure]![t]!, ours);
                Near.Equal((double)run[figure]![t]!, oracles);
            }
            for (int i = 0; i < p.FirmCount; i++)
            {
                Near.Equal((double)run["production"]![t]![i]!, engine.RelativeProduction[t][i] * oracle.Normal[i]);
                Near.Equal((double)run["production"]![t]![i]!, step.Production[i]);
                Near.Equal(engine.RelativeProduction[t][i], single.RelativeProduction[t][i], 1e-4);
                Near.Equal((double)(run["sales"] ?? run["production"])![t]![i]!, step.Sales[i]);
            }
        }
        if (p.Stake is null)
            return;

        Near.Equal((double)run["lostStake"]!, engine.Run.Result.LostStake);
        var study = new OutageStudy(p with { Shocks = [] }, 1, 1, 0) { FindsShortages = true, LongestOutage = 12 };
        Assert.Equal(
            p.Network!.Labels.Select(label => (int?)run["timeToLostSale"]![label]),
            study
                .Run([.. Enumerable.Range(0, p.FirmCount).Select(firm => (int[])[firm])], new(), default)
                .Select(effect => effect.TimeToLostSale)
        );
    }

    [Theory, MemberData(nameof(DemandLedEconomies.Names), MemberType = typeof(DemandLedEconomies))]
    public void Every_step_and_figure_equals_the_oracles(string name) => AssertFollowsOracle(DemandLedEconomies.ByName[name]);

    [Fact]
    public void So_do_those_of_random_economies()
    {
        for (int seed = 0; seed < 60; seed++)
            AssertFollowsOracle(DemandLedEconomies.Random(seed));
        for (int seed = 0; seed < 60; seed++)
            AssertFollowsOracle(DemandLedEconomies.RandomCompany(seed));
    }

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void Without_shocks_the_first_state_holds_to_the_bit(Precision precision)
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var run = Recording.Of(
                (seed < 100 ? DemandLedEconomies.Random(seed) : DemandLedEconomies.RandomCompany(seed)) with
                {
                    Sigma = 0,
                    Shocks = [],
                    RestockSteps = 1,
                    Steps = 130,
                    Precision = precision,
                }
            );

            Assert.Equal((0, 0, 1), (run.Run.Result.LostOutput, run.Run.Result.LostDemand, run.Run.Result.LowestOutput));
            Assert.Equal(seed < 100 ? null : 0, run.Run.Result.LostStake);
            Assert.Single(run.Steps.DistinctBy(step => step with { Step = 0 }));
        }
    }

    [Theory]
    [InlineData(1e-25, Precision.Double, 1e-9)]
    [InlineData(7e40, Precision.Double, 1e-9)]
    [InlineData(7e40, Precision.Single, 1e-4)]
    public void The_unit_of_the_table_changes_no_share(double unit, Precision precision, double tolerance)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var p = DemandLedEconomies.Random(seed) with { Precision = precision };
            if (p.Network is not { Flows: { } flows } network)
                continue;
            var scaled = new SupplyNetwork(
                network.Labels,
                network.Links,
                flows.Select(flow => flow * unit),
                network.FinalDemand?.Select(c => c * unit)
            );

            var (before, after) = (
                Simulation.Run(p),
                Simulation.Run(p with { Network = scaled.With(network.FirmAttributes, network.LinkAttributes) })
            );

            Assert.Equal(before.Outcome, after.Outcome);
            Near.Equal(before.LostOutput!.Value, after.LostOutput, tolerance);
            Near.Equal(before.LostDemand!.Value, after.LostDemand, tolerance);
            Near.Equal(before.LowestOutput!.Value, after.LowestOutput, tolerance);
        }
    }

    [Fact]
    public void A_cell_keeps_its_digits_beside_cells_with_finished_goods_and_customers_who_wait()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var p = DemandLedEconomies.Random(seed);
            Assert.Equal(
                Simulation.Run(p),
                Simulation.RunCells([p, p with { OutputStock = 2, PatienceSteps = 3, ShockBase = ShockBase.Capacity }], 1, 0)[0]
            );
        }
    }

    [Theory]
    [InlineData(StakeKind.Margin, "has a margin")]
    [InlineData(StakeKind.Jobs, "has jobs")]
    [InlineData(StakeKind.ValueAdded, "any value added")]
    public void A_stake_that_counts_nothing_is_refused(StakeKind of, string cause)
    {
        var network = new SupplyNetwork(["Mill", "Trader"], [new(0, 1)], [10], [0, 9]);
        var p = Parameters.DemandLed with
        {
            Network = network,
            Stake = new(of) { Firms = [1] },
        };

        Assert.Contains(cause, Assert.Single(ParameterRules.Check(p)).Message);
        Assert.Equal([10, 0], new Stake().WeightsIn(p));
    }

    [Fact]
    public void A_small_second_supplier_matters_less_than_the_main_one_and_the_main_one_is_blamed()
    {
        var network = new SupplyNetwork(["Large mill", "Small mill", "Plant"], [new(0, 2), new(1, 2)], [99, 1], [0, 0, 300]).With(
            links: new() { Products = ["steel", "steel"] }
        );
        RunResult Without(int mill) =>
            Recording
                .Of(
                    Parameters.DemandLed with
                    {
                        Network = network,
                        Kappa = 5,
                        Steps = 100,
                        Outages = [new([mill], 0, 30, 0)],
                    },
                    ByFirm
                )
                .Run;

        Assert.Equal(new FirmOutcome(300, 0, 1, null) { LostSales = 0 }, Without(1).Firms[2]);
        Assert.Equal(new InputShortage(5, "steel", 0), Without(0).Firms[2].FirstShortage);
    }

    private static void AssertFollowsOracle(Parameters p)
    {
        var graph = p.Network is null ? RandomGraphs.Draw(p, new(1, 0), default) : Graph.Of(p.Network);
        var oracle = new DemandLedOracle(p, Simulation.NetworkOf(p));
        DemandLedStep[] steps = [.. oracle.Steps(Worlds.Noise(p, new(1, 0), graph))];
        var engine = Recording.Of(p, ByFirm);
        double total = oracle.Normal.Sum();

        Assert.Equal(p.Steps, engine.Steps.Count);
        foreach (var (expected, actual, relative) in steps.Zip(engine.Steps, engine.RelativeProduction))
        {
            Assert.All(Enumerable.Range(0, p.FirmCount), i => Near.Equal(expected.Production[i], relative[i] * oracle.Normal[i]));
            Near.Equal(expected.Production.Sum(), actual.Output);
            Near.Equal(expected.Consumption, actual.Consumption);
            Near.Equal(expected.FinalDemand, actual.FinalDemand);
            Near.Equal(expected.Stock, actual.Stock);
        }
        Near.Equal(steps.Sum(step => 1 - step.Production.Sum() / total), engine.Run.Result.LostOutput);
        Near.Equal(
            steps.Sum(step => step.FinalDemand - step.Consumption) / oracle.Households.Sum(),
            engine.Run.Result.LostDemand
        );
        if (p.Stake is not null)
            Near.Equal(oracle.LostStake(steps), engine.Run.Result.LostStake);
        Near.Equal(steps.Min(step => step.Production.Sum()) / total, engine.Run.Result.LowestOutput);
        Assert.Equal(steps[^1].Production.Sum() < 0.1 * total, engine.Run.Result.Outcome == Outcome.Crashed);

        foreach (var (i, firm) in engine.Run.Firms.Index().Where(firm => oracle.Normal[firm.Index] > 0))
        {
            Near.Equal(steps.Sum(step => 1 - step.Production[i] / oracle.Normal[i]), firm.LostOutput);
            Near.Equal(steps.Sum(step => 1 - step.Sales[i] / oracle.Normal[i]), firm.LostSales);
            Near.Equal(steps.Min(step => step.Production[i] / oracle.Normal[i]), firm.LowestOutput);
            int first = Array.FindIndex(steps, step => step.Limits[i].Values.Any(limit => limit < 0.99 * oracle.Normal[i]));
            Assert.Equal(first, firm.FirstShortage?.Step ?? -1);
            if (firm.FirstShortage is not { Supplier: var blamed } shortage)
                continue;
            Near.Equal(steps[first].Limits[i].Values.Min(), steps[first].Limits[i][shortage.Input]);
            Near.Equal(
                Math.Max(0, steps[..first].Sum(step => 1 - step.Production[blamed] / oracle.Normal[blamed])),
                firm.SupplierLoss
            );
        }
    }

    private static Parameters Read(JsonNode run)
    {
        List<string> labels = [.. run["finalDemand"]!.AsObject().Select(firm => firm.Key)];
        JsonNode[] links = [.. run["links"]!.AsArray()!];
        int Firm(JsonNode? label) => labels.IndexOf((string)label!);
        T[] OfFirms<T>(string name, Func<JsonNode?, T> read) => [.. labels.Select(label => read(run["firms"]?[label]?[name]))];
        T[] OfLinks<T>(string name, Func<JsonNode?, T> read) => [.. links.Select(link => read(link[name]))];
        T Word<T>(JsonNode? word)
            where T : struct, Enum => word is null ? default : Enum.Parse<T>((string)word!, ignoreCase: true);

        var p = Parameters.DemandLed with
        {
            Network = new SupplyNetwork(
                labels,
                links.Select(link => new Link(Firm(link["supplier"]), Firm(link["customer"]))),
                OfLinks("flow", flow => (double)flow!),
                labels.Select(label => (double)run["finalDemand"]![label]!)
            ).With(
                new()
                {
                    Sectors = OfFirms("sector", v => (string?)v),
                    Stock = OfFirms("stock", v => (double?)v),
                    SpareCapacity = OfFirms("spareCapacity", v => (double?)v),
                    OutputStock = OfFirms("outputStock", v => (double?)v),
                    PatienceSteps = OfFirms("patienceSteps", v => (double?)v),
                    Margin = OfFirms("margin", v => (double?)v),
                    Jobs = OfFirms("jobs", v => (double?)v),
                },
                new()
                {
                    Products = OfLinks("product", v => (string?)v),
                    Stock = OfLinks("stock", v => (double?)v),
                    Needs = OfLinks("need", Word<Need>),
                    LeadTimes = OfLinks("leadTime", v => (int?)v ?? 0),
                    Backup = OfLinks("backup", v => (double?)v),
                }
            ),
        };
        foreach (var (name, value) in run["parameters"]!.AsObject())
        {
            p = name switch
            {
                _ when ParameterCatalog.Find(name) is ChoiceParameter word => word.Set(
                    p,
                    word.Choices.ToList().IndexOf((string)value!)
                ),
                "stake" => p with
                {
                    Stake = new(Word<StakeKind>(value!["of"])) { Firms = value["firms"]?.AsArray().Select(Firm).ToArray() },
                },
                "shocks" => p with { Shocks = [.. value!.AsArray().Select(shock => ReadShock(shock!))] },
                _ => ParameterCatalog.FindNumber(name)!.Set(p, (double)value!),
            };
        }
        return p;

        Shock ReadShock(JsonNode shock) =>
            new(Word<ShockKind>(shock["kind"]), (int)shock["steps"]!)
            {
                Firms = shock["firms"]?.AsArray().Select(Firm).ToArray()
                    ?? (shock["size"] as JsonObject)?.Select(size => labels.IndexOf(size.Key)).ToArray(),
                Size = (double?)(shock["size"] as JsonValue) ?? 0,
                Sizes = (shock["size"] as JsonObject)?.Select(size => (double)size.Value!).ToArray(),
                Scale = (double?)shock["scale"] ?? 1,
                From = (int?)shock["from"] ?? 0,
                Onset = (int?)shock["onset"] ?? 0,
                Recovery = (int?)shock["recovery"] ?? 0,
                Curve = Word<RecoveryCurve>(shock["curve"]),
                Remains = (double?)shock["remains"] ?? 0,
            };
    }
}
