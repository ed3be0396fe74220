using System.Text;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class RealEconomyTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private ILocator Chain =>
        Page.GetByRole(AriaRole.Region, new() { Name = "The source of the shortage" }).GetByRole(AriaRole.Listitem);

    [Fact]
    public async Task From_the_empty_dashboard_a_fire_is_followed_to_its_victims_and_then_changed_in_the_form()
    {
        await Page.GotoAsync("/");
        await Button("Follow a fire through a supply chain").ClickAsync();
        await Expect(Chart("The largest losses, by firm")).ToContainTextAsync("Value added lost, in € million");
        await Expect(Field("Outcome")).ToContainTextAsync("Total output was back to normal by day");
        await Expect(Field("Outcome")).ToContainTextAsync("fell on the firms that were struck");
        await Expect(Field("Assumptions")).ToContainTextAsync("links were pooled because they carry the same product");
        await Expect(Chart("Output and consumption")).ToContainTextAsync("Day");
        await Button("E-bikes").ClickAsync();

        await Expect(Chain)
            .ToContainTextAsync([
                "E-bikes ran short of motors from Motor maker",
                "Motor maker ran short of controllers",
                "Controller maker ran short of chips from East chip fab",
                "East chip fab was struck on day 20",
            ]);
        await Expect(Chart("Output of E-bikes and the firms behind its shortage").Legend())
            .ToContainTextAsync(["E-bikes", "East chip fab"]);
        await ScreenshotsAsync("who-was-hit");

        await Field("Show").SelectOptionAsync("sector");
        await Expect(Chart("The largest losses, by sector")).ToContainTextAsync("Bicycles");
        Assert.Contains("\nBicycles,,Bicycles,,750,", Encoding.UTF8.GetString(await Link("Losses as CSV").DownloadAsync()));

        await Link("Clone").ClickAsync();
        await Page.GetByRole(AriaRole.Group, new() { Name = "Shock 1" })
            .GetByLabel("Or a whole region")
            .SelectOptionAsync("East");
        await Button("Add a shock").ClickAsync();
        var second = Page.GetByRole(AriaRole.Group, new() { Name = "Shock 2" });
        await second.GetByLabel("Strikes").SelectOptionAsync("demand");
        await second.GetByLabel("Sizes", new() { Exact = true }).SelectOptionAsync("own");
        await second.GetByLabel("Firms and their sizes").FillAsync("Firm\tChange\r\nCourriers\t+25%\r\nBike rental\t−0,6\r\n");
        await Expect(second).ToContainTextAsync("Did you mean Couriers?");
        await second.GetByLabel("Firms and their sizes").FillAsync("Firm\tChange\r\nCouriers\t+25%\r\nBike rental\t−0,6\r\n");
        await Expect(Chart("Timeline of the shocks").Legend()).ToContainTextAsync(["Shock 1: capacity", "Shock 2: final demand"]);
        await Expect(Button("Start the run")).ToBeEnabledAsync();
        await ScreenshotsAsync("shocks-form");
        await Button("Start the run").ClickAsync();

        await Expect(Chart("Output and consumption").Legend()).ToContainTextAsync(["Final demand"]);
        var shocks = (await Client.GetExperimentAsync(new Uri(Page.Url).Segments[^1]))
            .GetProperty("request")
            .GetProperty("parameters")
            .GetProperty("shocks");
        Assert.Equal("East", shocks[0].GetProperty("firms").GetProperty("region").GetString());
        Assert.Equal(
            [("Couriers", 0.25), ("Bike rental", -0.6)],
            shocks[1].GetProperty("size").EnumerateObject().Select(size => (size.Name, size.Value.GetDouble()))
        );
    }
}
