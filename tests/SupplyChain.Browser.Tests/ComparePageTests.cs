using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class ComparePageTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    [Fact]
    public async Task Two_sweeps_are_overlaid_and_subtracted_and_their_names_stay_text()
    {
        string plain = await Client.RunAsync("sweeps", Sweep("Plain", "realised", "[2, 2.6, 3]"));
        string marked = await Client.RunAsync("sweeps", Sweep(Markup, "mean", "[4, 3, 2.6]"));
        await Page.GotoAsync("/");
        await Field("Compare Plain").CheckAsync();
        await Field($"Compare {Markup}").CheckAsync();
        await Expect(Page.GetByText("2 of at most 6 chosen")).ToBeVisibleAsync();
        await Link("Compare these").ClickAsync();

        await Expect(Page.GetByRole(AriaRole.Rowheader)).ToHaveTextAsync(["Inventory buffer κ", "Ordering"]);
        await Expect(Chart("Boundaries").Legend()).ToHaveTextAsync(["A: Plain", $"B: {Markup}"]);
        var curves = Chart("Crash probability");
        await curves.PressAsync("ArrowRight");
        await curves.PressAsync("ArrowUp");
        await Expect(curves.Tip()).ToContainTextAsync($"B (κ = 2.6): {Markup}");

        var difference = Chart("Crash probability: B − A");
        await difference.HoverAsync(0.5, 0.25);
        Assert.Equal(
            (0.7, 2.6),
            (await difference.TipValueAsync("Shock size σ"), await difference.TipValueAsync("Inventory buffer κ"))
        );
        double expected = await ProbabilityAsync(marked) - await ProbabilityAsync(plain);
        Assert.NotEqual(0, expected);
        Assert.Equal(expected, await difference.TipValueAsync("Crash probability, B − A"));
        await Expect(difference.Tip()).ToContainTextAsync(Markup);
        await ScreenshotsAsync("compare");
    }

    [Fact]
    public async Task Runs_are_added_by_search_and_overlaid_and_a_lost_one_is_reported()
    {
        string calm = await Client.RunAsync(
            "runs",
            """{ "name": "Calm", "parameters": { "firms": 20, "steps": 100, "sigma": 0.1 } }"""
        );
        await Client.RunAsync("runs", """{ "name": "Rough", "parameters": { "firms": 20, "steps": 100, "sigma": 0.6 } }""");
        await Page.GotoAsync($"/compare?ids={calm},{Guid.NewGuid()}");
        await Expect(Page.GetByText("1 experiment in this link could not be found")).ToBeVisibleAsync();

        await Page.GetByRole(AriaRole.Searchbox).FillAsync("sigma>0.5 rough");
        await Button("Add Rough").ClickAsync();

        await Expect(Chart("Total output").Legend()).ToHaveTextAsync(["A: Calm", "B: Rough"]);
    }

    [Fact]
    public async Task Different_kinds_are_compared_in_what_they_share()
    {
        const string Small = """ "replicas": 4, "parameters": { "firms": 20, "steps": 100 } """;
        string[] ids =
        [
            await Client.RunAsync("sweeps", $$"""{ {{Small}}, "axes": { "sigma": [0.2, 2] } }"""),
            await Client.RunAsync("boundaries", $$"""{ {{Small}}, "tolerance": 0.05, "axes": { "kappa": [2, 3] } }"""),
            await Client.RunAsync("scalings", """{ "replicas": 16, "axes": { "firms": [10, 20], "steps": [40, 80] } }"""),
            await Client.RunAsync("stability-maps", """{ "axes": { "psi": [0.1, 0.2], "kappa": [2, 12] } }"""),
        ];

        await Page.GotoAsync($"/compare?ids={string.Join(',', ids)}");

        await Expect(Chart("Boundaries").Legend()).ToHaveTextAsync(["A: Sweep", "B: Boundary"]);
        await Expect(Page.GetByRole(AriaRole.Row, new() { Name = "Kind" })).ToContainTextAsync("Finite-size scaling");
        await Expect(Chart("Midpoint against the horizon").Legend())
            .ToHaveTextAsync(["C (N = 10): Finite-size scaling", "C (N = 20): Finite-size scaling"]);
        await Expect(Chart("D: Stability diagram")).ToBeVisibleAsync();
        await ScreenshotsAsync("compare-kinds");
    }

    [Fact]
    public async Task Stress_tests_are_compared_firm_by_firm()
    {
        Task<string> TestAsync(string name, int steps) =>
            Client.RunAsync(
                "stress-tests",
                $$"""{ "name": "{{name}}", "outage": { "steps": {{steps}} }, "maxOutageSteps": 1, "parameters": { "firms": 12, "steps": 80 } }"""
            );

        await Page.GotoAsync($"/compare?ids={await TestAsync("Short", 1)},{await TestAsync("Long", 2)}");

        await Expect(Chart("The largest losses").Legend()).ToHaveTextAsync(["A: Short", "B: Long"]);
        await Expect(Chart("The largest losses").Locator("tspan", new() { HasText = "Firm 11 (B)" })).ToBeVisibleAsync();
        await ScreenshotsAsync("compare-stress");
    }

    private static string Sweep(string name, string ordering, string kappas) =>
        $$"""
            { "name": "{{name}}", "replicas": 8, "parameters": { "firms": 40, "steps": 300, "ordering": "{{ordering}}" },
              "axes": { "sigma": { "from": 0.1, "to": 1.3, "step": 0.1 }, "kappa": {{kappas}} } }
            """;

    private async Task<double> ProbabilityAsync(string id) =>
        (await Client.GetRowsAsync(id))
            .Single(row => row.GetProperty("sigma").GetDouble() == 0.7 && row.GetProperty("kappa").GetDouble() == 2.6)
            .GetProperty("crashProbability")
            .GetDouble();
}
