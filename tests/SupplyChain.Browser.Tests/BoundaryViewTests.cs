using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public class BoundaryViewTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private ILocator Search => Page.GetByRole(AriaRole.Region, new() { Name = "Search", Exact = true });

    [Fact]
    public async Task A_boundary_shows_its_curves_says_where_there_is_no_crossing_and_opens_a_run()
    {
        string id = await Client.RunAsync(
            "boundaries",
            """
            { "replicas": 16, "parameters": { "firms": 40, "steps": 600 }, "axes": { "kappa": [0.5, 1.5, 2, 2.6, 3, 4], "rampSteps": [0, 200] } }
            """
        );
        var row = (await Client.GetRowsAsync(id))[4];

        await Page.GotoAsync($"experiments/{id}");
        await Expect(Chart("Critical shock size")).ToBeVisibleAsync();
        await Expect(Page.GetByRole(AriaRole.Cell, new() { Name = "No crossing: most crash even without shocks" }))
            .ToBeVisibleAsync();

        await Button("2").ClickAsync();
        await Expect(Search).ToContainTextAsync("The search at κ = 2, rampSteps = 0");
        await Expect(Search)
            .ToContainTextAsync($"{row.GetProperty("criticalSigmaLow")} to {row.GetProperty("criticalSigmaHigh")}");
        await Expect(Chart("Crash probability where the search looked at κ = 2, rampSteps = 0")).ToBeVisibleAsync();
        await ScreenshotsAsync("boundary");

        await Button("Open a run at the boundary").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToContainTextAsync("kappa 2, rampSteps 0, replica 0");
    }

    [Theory]
    [InlineData("point", "Crash probability where the search looked", """{ "parameters": { "firms": 20, "steps": 300 } }""")]
    [InlineData(
        "theory",
        "Critical shock size",
        """
            { "replicas": 8, "parameters": { "model": "perishable", "firms": 40, "steps": 300 }, "axes": { "kappa": [1.5, 2, 3, 5] } }
            """
    )]
    [InlineData(
        "plane",
        "Critical shock size",
        """
            { "replicas": 4, "tolerance": 0.05, "parameters": { "firms": 12, "steps": 300 },
              "axes": { "kappa": [1.5, 2.5, 3.5, 4.5], "psi": { "from": 0.1, "to": 0.9, "step": 0.1 } } }
            """
    )]
    public async Task Every_shape_of_boundary_is_drawn(string shape, string chart, string request)
    {
        await Page.GotoAsync($"experiments/{await Client.RunAsync("boundaries", request)}");

        await Expect(Chart(chart)).ToBeVisibleAsync();
        await ScreenshotsAsync($"boundary-{shape}");
    }
}
