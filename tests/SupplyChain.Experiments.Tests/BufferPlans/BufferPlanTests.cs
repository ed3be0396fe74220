using System.Text.Json;
using SupplyChain.Experiments.Kinds.BufferPlans;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.BufferPlans;

public class BufferPlanTests
{
    private const string OnNetwork = "\"model\": \"demandLed\", \"network\": \"00000000-0000-0000-0000-000000000001\"";

    // A smelter feeds a frame shop, which also needs a little paint; bikes take frames from it and from an importer.
    private static readonly SupplyNetwork Bikes = new SupplyNetwork(
        ["Smelter", "Paint works", "F1", "Importer", "Bikes"],
        [new(0, 2), new(1, 2), new(2, 4), new(3, 4)],
        [20, 1, 50, 5],
        [5, 5, 0, 5, 120]
    ).With(
        new() { Names = [null, null, "Frame shop", null, null] },
        new()
        {
            Products = ["aluminium", null, "frames", "frames"],
            Stock = [3, 3, 2, 4],
            LeadTimes = [2, 0, 1, 5],
        }
    );

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory, MemberData(nameof(Seeds))]
    public async Task A_plan_comes_within_two_percent_of_the_best_of_an_exhaustive_search(int seed)
    {
        const int Units = 8;
        var network = SmallNetwork(seed);
        double budget = 0.25 * (1 + seed % 4);
        var (planner, analysis) = await RunAsync(
            $$"""{ "budgets": [{{Format.Exact(budget)}}], "outage": { "steps": 10 }, "objective": "{{(seed % 3 == 0 ? "lostDemand" : "lostOutput")}}", "parameters": { {{OnNetwork}}, "steps": 50, "restockSteps": 4, "spareCapacity": 0.5 } }""",
            network
        );

        double unit = budget * analysis.TotalStock!.Value / Units;
        double best = Splits(Units, network.Links.Count)
            .Min(units =>
            {
                var stocked = network.With(
                    links: network.LinkAttributes with
                    {
                        Stock =
                        [
                            .. units.Select(
                                (count, link) => network.LinkAttributes.Stock![link] + count * unit / network.Flows![link]
                            ),
                        ],
                    }
                );
                var outages = Enumerable
                    .Range(0, network.Firms)
                    .Select(firm => planner.Request.Parameters with { Network = stocked, Outages = [new([firm], 0, 10, 0)] });
                return Simulation
                    .RunCells([.. outages], 1, 0)
                    .Average(result => (seed % 3 == 0 ? result.LostDemand : result.LostOutput)!.Value);
            });
        Assert.True(best < 0.98 * analysis.Plans[0].Loss, "The budget must matter.");
        Assert.InRange(analysis.Plans[1].Loss!.Value, 0, 1.02 * best);
    }

    [Fact]
    public async Task Inputs_that_run_out_together_are_raised_together()
    {
        var network = new SupplyNetwork(["Mine", "Plant"], [new(0, 1), new(0, 1), new(0, 1)], [1, 5, 2], [1, 100]).With(
            links: new() { Products = ["a", "b", "c"] }
        );
        var (_, analysis) = await RunAsync(
            $$"""{ "budgets": [1], "outage": { "steps": 20 }, "firms": ["Mine"], "parameters": { {{OnNetwork}}, "kappa": 5, "steps": 100 } }""",
            network
        );

        Assert.Equal(3, analysis.Plans[1].Inputs.Count);
        Assert.All(analysis.Plans[1].Inputs, input => Assert.Equal(10, input.Stock, 0.1));
    }

    [Theory]
    [InlineData("\"outage\": { \"steps\": 12, \"capacity\": 0.1 }", OnNetwork + ", \"stockScale\": 1.5")]
    [InlineData(
        "\"outage\": { \"steps\": 8 }",
        "\"model\": \"demandLed\", \"firms\": 9, \"inputs\": 2, \"kappa\": 3, \"topology\": \"heavyTailed\""
    )]
    [InlineData(
        "\"objective\": \"lostDemand\"",
        OnNetwork
            + ", \"shocks\": [{ \"kind\": \"supply\", \"firms\": [\"Smelter\"], \"size\": 0.9, \"from\": 3, \"steps\": 12, \"recovery\": 6 }]"
    )]
    [InlineData("\"replicas\": 8", "\"model\": \"demandLed\", \"firms\": 9, \"inputs\": 2, \"kappa\": 1.5, \"sigma\": 0.5")]
    [InlineData(
        "\"seed\": 4",
        "\"model\": \"demandLed\", \"firms\": 9, \"inputs\": 2, \"kappa\": 3, \"outages\": [{ \"firms\": [0, 4], \"steps\": 9 }]"
    )]
    public async Task Plans_keep_their_budgets_never_get_worse_and_give_their_loss_on_the_applied_network(
        string fields,
        string parameters
    )
    {
        string request =
            $$"""{ "budgets": [0.5, 0.1, 0.11, 0, 50], {{fields}}, "parameters": { {{parameters}}, "steps": 60 } }""";
        var (planner, analysis) = await RunAsync(request, Bikes);
        var plans = analysis.Plans;

        Assert.True(analysis.IsFinal);
        Assert.Equal([0, 0.1, 0.11, 0.5, 50], plans.Select(plan => plan.Budget));
        Assert.Equal(plans.Select(plan => plan.Loss).OrderDescending(), plans.Select(plan => plan.Loss));
        Assert.True(plans[3].Loss < plans[3].UniformLoss && plans[4].ExtraStock < 25);
        Assert.All(plans, plan => Assert.InRange(plan.Inputs.Sum(input => input.ExtraStock), 0, plan.Budget));

        var trial = JsonSerializer.SerializeToElement(planner.Trial(Guid.AllBitsSet, "Applied"));
        var check = await RequestReader.ReadAsync(
            RequestReader.KindOf(trial),
            trial,
            new(),
            new SingleNetwork(planner.Apply(plans[3]))
        );
        var results = await LocalExperiment.RunAsync(check);
        double? loss = check.Request.Kind.Name switch
        {
            "stress-test" => results.Rows.Average(row => row.Number("loss")),
            "sweep" => results.Rows.Single().Number("lostOutput"),
            _ => (double)(await check.AnalyseAsync(results, default))[planner.Request.Word(Kinds.StressTests.CountedLoss.Field)]!,
        };
        Assert.Equal(plans[3].Loss!.Value, loss!.Value, 1e-12);
    }

    [Fact]
    public async Task Purchases_are_in_plain_words_and_a_holding_cost_ends_them()
    {
        var (planner, analysis) = await RunAsync(
            $$"""{ "budgets": [0.1, 2, 5], "outage": { "steps": 15 }, "firms": ["Smelter", "Paint works"], "stepsPerPeriod": 365, "holdingCost": 0.2, "disruptionsPerYear": 0.02, "parameters": { {{OnNetwork}}, "steps": 150 } }""",
            Bikes
        );
        string[] words = [.. analysis.Plans[1].Inputs.Select(new Purchases(planner).InWords)];

        Assert.Contains(words, text =>
            text.StartsWith("Frame shop: 1", StringComparison.Ordinal)
            && text.EndsWith(" more days of supplies from Paint works", StringComparison.Ordinal)
        );
        Assert.Equal(0.1, analysis.BestBudget);
        Assert.True(analysis.Best(0.2, 10)!.Budget > 0.1);
        Assert.Equal(0, analysis.Best(0.2, 1e-6)!.Budget);
    }

    [Theory]
    [InlineData("\"outage\": { \"steps\": 5 }", "\"firms\": 9", "parameters.model")]
    [InlineData("\"seed\": 1", OnNetwork, "outage.steps")]
    [InlineData("\"outage\": { \"steps\": 5 }", OnNetwork + ", \"sigma\": 0.1", "parameters.sigma")]
    [InlineData("\"firms\": [\"Bikes\"]", OnNetwork + ", \"sigma\": 0.1", "firms")]
    [InlineData("\"outage\": { \"steps\": 5 }", OnNetwork + ", \"stockScale\": 0", "parameters.stockScale")]
    [InlineData("\"outage\": { \"steps\": 5 }, \"budgets\": [0]", OnNetwork, "budgets")]
    public async Task A_request_that_cannot_be_planned_for_is_refused_by_name(string fields, string parameters, string fault)
    {
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() =>
            RunAsync($$"""{ {{fields}}, "parameters": { {{parameters}} } }""", Bikes)
        );
        Assert.Equal([fault], refusal.Errors.Keys);
    }

    private static async Task<(BufferPlanner Planner, BufferAnalysis Analysis)> RunAsync(string json, SupplyNetwork network)
    {
        var planner = (BufferPlanner)
            await RequestReader.ReadAsync(new BufferPlanKind(), JsonElement.Parse(json), new(), new SingleNetwork(network));
        return (planner, await planner.Report.ReadAsync(await LocalExperiment.RunAsync(planner), default));
    }

    // Four firms and five inputs, with loops, lead times and needs.
    private static SupplyNetwork SmallNetwork(int seed)
    {
        var random = new Random(seed);
        Link[] pairs =
        [
            .. from supplier in Enumerable.Range(0, 4)
            from customer in Enumerable.Range(0, 4)
            where supplier != customer
            select new Link(supplier, customer),
        ];
        random.Shuffle(pairs);
        T[] Each<T>(int count, Func<T> value) => [.. Enumerable.Range(0, count).Select(_ => value())];
        return new SupplyNetwork(
            ["A", "B", "C", "D"],
            pairs[..5],
            Each(5, () => 1 + 9 * random.NextDouble()),
            Each(4, () => 2 + 40 * random.NextDouble())
        ).With(
            links: new()
            {
                Stock = Each<double?>(5, () => random.Next(2, 6)),
                LeadTimes = Each(5, () => random.Next(3)),
                Needs = Each(5, () => random.Next(4) == 0 ? Need.Important : Need.Critical),
            }
        );
    }

    private static IEnumerable<int[]> Splits(int units, int among) =>
        among == 1
            ?
            [
                [units],
            ]
            : from first in Enumerable.Range(0, units + 1)
              from rest in Splits(units - first, among - 1)
              select (int[])[first, .. rest];
}
