using System.Net;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class ComparePageTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private ILocator Differing => Page.GetByRole(AriaRole.Region, new() { Name = "Settings that differ" });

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

        await Expect(Differing.GetByRole(AriaRole.Rowheader)).ToHaveTextAsync(["Inventory buffer κ", "Ordering"]);
        await Expect(Chart("Boundaries").Legend()).ToHaveTextAsync(["A: Plain", $"B: {Markup}"]);
        var curves = Chart("Crash probability at κ = 2.6");
        await curves.PressAsync("ArrowRight");
        await curves.PressAsync("ArrowUp");
        await Expect(curves.Tip()).ToContainTextAsync($"B: {Markup}");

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
    public async Task An_edited_network_shows_what_changed_and_the_answers_can_be_taken_away()
    {
        async Task<string> StressAsync(int stock)
        {
            using var links = new StringContent(
                $"supplier,customer,flow,stock\nMine,Mill,100,{stock}\nMill,Shop,150,5\nFarm,Shop,20,10"
            );
            var network = await (await Client.PostAsync("/api/v1/networks?name=Mills", links)).ReadJsonAsync(
                HttpStatusCode.Created
            );
            return await Client.RunAsync(
                "stress-tests",
                $$"""{ "name": "Stock of {{stock}}", "outage": { "steps": 20 }, "parameters": { "model": "demandLed", "steps": 120, "network": "{{network.GetProperty("id")}}" } }"""
            );
        }
        await Page.GotoAsync($"/compare?ids={await StressAsync(5)},{await StressAsync(25)}");

        var changed = Page.GetByRole(AriaRole.Region, new() { Name = "What changed" });
        await Expect(changed.GetByRole(AriaRole.Listitem)).ToHaveTextAsync(["Mine → Mill: stock from 5 to 25"]);
        await Expect(changed.GetByRole(AriaRole.Row, new() { Name = "Mean loss" })).ToContainTextAsync("(−");
        await Expect(
                changed.GetByRole(AriaRole.Table, new() { Name = "Firms that moved most" }).GetByRole(AriaRole.Rowheader).First
            )
            .ToHaveTextAsync("Mine");
        await Expect(changed).Not.ToContainTextAsync("e-1");
        await ScreenshotsAsync("compare-changes");
        Assert.StartsWith("firm,name,lossBefore", await TakeAsync("Changes as CSV"));

        await Link("B: Stock of 25").ClickAsync();
        foreach (var (link, start) in new[] { ("Workbook", "PK"), ("Report", "<!DOCTYPE html>") })
        {
            await Page.Locator("summary", new() { HasText = "Export" }).ClickAsync();
            Assert.StartsWith(start, (await TakeAsync(link)).TrimStart());
        }

        async Task<string> TakeAsync(string link)
        {
            var download = await Page.RunAndWaitForDownloadAsync(() =>
                Page.GetByRole(AriaRole.Link, new() { Name = link }).ClickAsync()
            );
            return await File.ReadAllTextAsync(await download.PathAsync());
        }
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

        await Expect(Chart("Boundaries at ψ = 0.1").Legend()).ToHaveTextAsync(["A: Sweep", "B: Boundary"]);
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

    [Fact]
    public async Task A_sweep_that_lacks_the_chosen_value_or_axis_is_drawn_where_it_is_and_says_so()
    {
        string[] ids =
        [
            await TinyAsync("Fixed", """ "axes": { "sigma": [0.2, 2] } """),
            await TinyAsync("Both", """ "axes": { "sigma": [0.2, 2], "kappa": [2, 3] } """),
            await TinyAsync("Other", """ "axes": { "kappa": [2, 3], "ordering": ["mean", "realised"] } """),
        ];

        await Page.GotoAsync($"/compare?ids={string.Join(',', ids)}&kappa=3");

        await Expect(Chart("Crash probability at ordering = realised").Legend())
            .ToHaveTextAsync(["A (κ = 2.6): Fixed", "B (κ = 3): Both", "C (κ = 3): Other"]);
        await Expect(Page.GetByText("A has no results at κ = 3, and is shown at κ = 2.6.")).ToBeVisibleAsync();
        await Expect(Page.GetByText("C does not vary σ, and is drawn only at σ = 0.5.")).ToBeVisibleAsync();
        await ScreenshotsAsync("compare-unlike");
    }

    [Fact]
    public async Task Lists_that_read_alike_are_told_apart()
    {
        static string Axes(double second) =>
            FormattableString.Invariant(
                $$""" "axes": { "sigma": [0.1, {{second}}, 0.4, 0.6, 0.8, 1, 1.2], "kappa": [2, {{2 + second}}, {{string.Join(", ", Enumerable.Range(3, 40))}}] } """
            );

        await Page.GotoAsync($"/compare?ids={await TinyAsync("One", Axes(0.25))},{await TinyAsync("Two", Axes(0.375))}");

        await Expect(Differing.GetByRole(AriaRole.Cell))
            .ToHaveTextAsync([
                "0.1; 0.25; 0.4; 0.6; 0.8; 1; 1.2",
                "0.1; 0.375; 0.4; 0.6; 0.8; 1; 1.2",
                "2 to 42 (42 values); number 2 is 2.25",
                "2 to 42 (42 values); number 2 is 2.375",
            ]);
    }

    [Fact]
    public async Task Points_are_overlaid_by_their_values_and_not_by_their_places_in_the_list()
    {
        string rising = await TinyAsync("Rising", """ "points": [{ "sigma": 0.1 }, { "sigma": 3 }] """),
            falling = await TinyAsync("Falling", """ "points": [{ "sigma": 2.5 }, { "sigma": 0.2 }] """);

        await Page.GotoAsync($"/compare?ids={rising},{falling}");

        var chart = Chart("Crash probability");
        await chart.PressAsync("ArrowRight");
        Assert.Equal((0.1, 0), (await chart.TipValueAsync("Shock size σ"), await chart.TipValueAsync("Crash probability")));
        await Expect(Differing.GetByRole(AriaRole.Cell)).ToHaveTextAsync(["sigma 0.1; sigma 3", "sigma 2.5; sigma 0.2"]);
        await ScreenshotsAsync("compare-points");
    }

    [Fact]
    public async Task Firms_that_share_a_name_keep_a_bar_each()
    {
        async Task<string> PostAsync(string path, string csv) =>
            (await (await Client.PostAsync(path, new StringContent(csv))).ReadJsonAsync(HttpStatusCode.Created))
                .GetProperty("id")
                .ToString();
        string plain = await PostAsync("/api/v1/networks?name=Twins", "supplier,customer\na1,shop\na2,shop\n"),
            network = await PostAsync($"/api/v1/networks/{plain}/firms", "firm,name\na1,Acme\na2,Acme\nshop,Shop\n");
        Task<string> TestAsync(int steps) =>
            Client.RunAsync(
                "stress-tests",
                $$"""{ "outage": { "steps": {{steps}} }, "parameters": { "model": "demandLed", "network": "{{network}}", "steps": 40 } }"""
            );

        await Page.GotoAsync($"/compare?ids={await TestAsync(2)},{await TestAsync(4)}");

        await Expect(Chart("The largest losses").Locator("tspan", new() { HasText = "Acme" })).ToHaveCountAsync(4);
        await Expect(Chart("The largest losses").Locator("tspan", new() { HasText = "Acme (a2) (B)" })).ToBeVisibleAsync();
    }

    private Task<string> TinyAsync(string name, string cells) =>
        Client.RunAsync(
            "sweeps",
            $$"""{ "name": "{{name}}", "replicas": 2, "parameters": { "firms": 12, "steps": 60 }, {{cells}} }"""
        );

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
