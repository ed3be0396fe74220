using System.Text.Json;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Tests.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests;

/// <summary>What checking a request may cost, and what it must refuse.</summary>
public class RehearsalTests
{
    private const string OnNetwork = "\"model\": \"demandLed\", \"network\": \"00000000-0000-0000-0000-000000000000\"";

    private static readonly CancellationToken Left = new(canceled: true);

    [Theory]
    [InlineData(
        """{ "kind": "stress-test", "outage": { "steps": 30 }, "parameters": { "model": "demandLed", "firms": 1000000 } }"""
    )]
    [InlineData("""{ "kind": "stress-test", "outage": { "steps": 6 }, "parameters": { "firms": 1000000 } }""")]
    [InlineData(
        """{ "kind": "buffer-plan", "outage": { "steps": 6 }, "firms": [0], "parameters": { "model": "demandLed", "firms": 160000 } }"""
    )]
    public async Task Reading_a_request_and_judging_its_size_builds_no_economy(string request)
    {
        await Requested.PlanAsync(request);

        long before = GC.GetAllocatedBytesForCurrentThread();
        var reading = Requested.PlanAsync(request);
        Assert.True(reading.IsCompleted);
        var plan = await reading;
        Assert.All([plan.Work, plan.PeakBytes, plan.MostWorkers], size => Assert.True(size > 0));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Fact]
    public async Task Only_what_simulates_waits_at_the_gate_and_it_leaves_with_its_caller()
    {
        using var leaving = new CancellationTokenSource();
        var stressTest = await Requested.PlanAsync("""{ "kind": "stress-test", "outage": { "steps": 6 } }""");
        var onNetwork = await Requested.PlanAsync($$"""{ "parameters": { {{OnNetwork}} } }""", network: Ring(4));
        var plain = await Requested.PlanAsync("{}");

        await Rehearsal.InTurnAsync(
            () =>
            {
                Task[] waiting =
                [
                    .. new[] { stressTest, onNetwork }.Select(plan => Rehearsal.RunAsync(plan, new(), leaving.Token)),
                ];
                Assert.True(Rehearsal.RunAsync(plain, new()).IsCompletedSuccessfully);
                Assert.Equal(-1, Task.WaitAny(waiting, 500));
                leaving.Cancel();
                return waiting.Select(task => Assert.ThrowsAny<OperationCanceledException>(task.GetAwaiter().GetResult)).Count();
            },
            default
        );
    }

    [Fact]
    public async Task The_search_for_a_stationary_state_stops_when_the_caller_has_left()
    {
        var body = JsonElement.Parse($$"""{ "parameters": { {{OnNetwork}} } }""");
        var withoutFlows = new SupplyNetwork(["a", "b"], [new(0, 1), new(1, 0)]);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            RequestReader.ReadAsync(RequestReader.KindOf(body), body, new(), new SingleNetwork(withoutFlows), Left)
        );
    }

    [Fact]
    public async Task Too_much_work_is_refused_by_arithmetic_or_else_by_the_pilot()
    {
        Assert.Contains(
            "Limits:MaxWork",
            Assert.Single(
                (
                    await Requested.FaultsAsync(
                        """{ "kind": "stress-test", "outage": { "steps": 9 }, "maxOutageSteps": 50, "parameters": { "model": "demandLed", "firms": 1000000 } }"""
                    )
                )["body"]
            )
        );

        var plan = await Requested.PlanAsync(
            """{ "kind": "stress-test", "outage": { "steps": 6 }, "parameters": { "firms": 1000000 } }"""
        );
        Assert.Contains(
            "Limits:MaxWork",
            (await Assert.ThrowsAsync<InvalidRequestException>(() => Rehearsal.RunAsync(plan, new()))).Message
        );
    }

    [Fact]
    public async Task A_pilot_of_ten_million_steps_ends_with_its_budget()
    {
        var plan = await Requested.PlanAsync(
            """{ "kind": "stress-test", "outage": { "steps": 5000000 }, "parameters": { "model": "demandLed", "firms": 3000, "steps": 10000000, "kappa": 10000000 } }""",
            Limits.None
        );
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));

        await Rehearsal.RunAsync(plan, Limits.None, patience.Token);

        Assert.InRange(plan.Work / 3000, 1e8, 1e12);
    }

    [Fact]
    public async Task Lead_times_that_would_fill_the_memory_are_not_simulated_and_are_named()
    {
        var network = Ring(102_000);
        network = network.With(links: new() { LeadTimes = [.. network.Links.Select(_ => 365)] });
        var run = await Requested.PlanAsync($$"""{ "parameters": { {{OnNetwork}} } }""", network: network);
        var stressTest = await Requested.PlanAsync(
            $$"""{ "kind": "stress-test", "outage": { "steps": 9 }, "parameters": { {{OnNetwork}} } }""",
            network: network
        );

        // Whatever simulated would notice that the caller has left.
        Assert.Empty(await Rehearsal.RunAsync(run, new(), Left));
        Assert.Contains(await Rehearsal.RunAsync(stressTest, new()), warning => warning.Contains("too large to try"));
        Assert.Equal("parameters.network", run.WhatTakesMemory().Field);
        Assert.Contains("lead times that keep 37,230,000 shipments", run.WhatTakesMemory().Cause);
    }

    [Theory]
    [InlineData("""{ "parameters": { "firms": 900000 } }""", "parameters.firms")]
    [InlineData("""{ "axes": { "firms": [10, 900000] } }""", "axes.firms")]
    [InlineData("""{ "points": [{ "firms": 10 }, { "firms": 900000 }] }""", "points")]
    [InlineData(
        """{ "kind": "buffer-plan", "budgets": [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20], "outage": { "steps": 3 }, "firms": [0], "parameters": { "model": "demandLed", "firms": 20000, "steps": 8 } }""",
        "budgets"
    )]
    [InlineData(
        """{ "kind": "buffer-plan", "outage": { "steps": 3 }, "parameters": { "model": "demandLed", "firms": 1000, "steps": 40000 } }""",
        "parameters.steps"
    )]
    public async Task The_field_that_takes_the_memory_is_named(string request, string field)
    {
        var blamed = (await Requested.PlanAsync(request)).WhatTakesMemory();

        Assert.Equal(field, blamed.Field);
        Assert.StartsWith(field, blamed.Cause);
    }

    [Theory]
    [InlineData("link", 1e7, "", true)]
    [InlineData("firm", 1e7, "", true)]
    [InlineData("output", 1e7, "", true)]
    [InlineData("link", 1e5, "", false)]
    [InlineData("link", 1e5, """ "axes": { "stockScale": [1, 2] }, """, true)]
    [InlineData("link", 1e5, """ "points": [{ "stockScale": 1 }, { "stockScale": 2 }], """, true)]
    [InlineData("link", 1e5, """ "kind": "buffer-plan", "budgets": [50], "outage": { "steps": 3 }, """, true)]
    public async Task Single_precision_refuses_a_new_request_whose_stocks_it_cannot_count_but_opens_an_old_one(
        string of,
        double stock,
        string fields,
        bool isRefused
    )
    {
        double?[] stocks = [null, stock, 3];
        var network = of switch
        {
            "link" => Ring(3).With(links: new() { Stock = stocks }),
            "firm" => Ring(3).With(new() { Stock = stocks }),
            _ => Ring(3).With(new() { OutputStock = stocks }),
        };
        string request = $$"""{ {{fields}} "parameters": { {{OnNetwork}}, "precision": "single" } }""";
        var kind = RequestReader.KindOf(JsonElement.Parse(request));

        var refusal = await Record.ExceptionAsync(() => Requested.PlanAsync(request, network: network));

        Assert.Equal(
            isRefused,
            refusal?.Message.StartsWith("parameters.precision must be double", StringComparison.Ordinal) ?? false
        );
        await Requested.PlanAsync(request.Replace("single", "double", StringComparison.Ordinal), network: network);
        await RequestReader.ReadStoredAsync(kind.Name, request, new SingleNetwork(network));
        await RequestReader.ReadImportedAsync(kind, JsonElement.Parse(request), new(), new SingleNetwork(network), default);
    }

    private static SupplyNetwork Ring(int firms) =>
        new(
            Enumerable.Range(0, firms).Select(firm => FormattableString.Invariant($"f{firm}")),
            Enumerable.Range(0, firms).Select(firm => new Link(firm, (firm + 1) % firms)),
            Enumerable.Repeat(1.0, firms),
            Enumerable.Repeat(1.0, firms)
        );
}
