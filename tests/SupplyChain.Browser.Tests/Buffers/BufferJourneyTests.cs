using System.Text;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests.Buffers;

public sealed class BufferJourneyTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private string ShownId => new Uri(Page.Url).Segments[^1];

    [Fact]
    public async Task The_weak_links_are_ranked_and_charted_by_firm_and_by_region_and_lead_to_a_plan()
    {
        await Page.GotoAsync("networks");
        await Button("Find its weak links").ClickAsync();
        await Expect(Field("Ranking")).ToContainTextAsync("1 to 12 of 26");
        await Expect(Chart("Loss against size")).ToContainTextAsync("Controller maker");
        await Expect(Field("Summary")).ToContainTextAsync("Earliest shortage");
        await Expect(Field("Ranking")).Not.ToContainTextAsync("Longest outage");
        await ScreenshotsAsync("weak-links");

        await Link("Find where stock pays").ClickAsync();
        await Expect(Button("Start the buffer plan")).ToBeEnabledAsync();
        await Expect(Field("Outage days")).ToHaveValueAsync("45");
        await ScreenshotsAsync("buffer-plan-form");

        await Page.GoBackAsync();
        await Link("Clone").ClickAsync();
        await Field("What goes out together").SelectOptionAsync("region");
        await Button("Start the stress test").ClickAsync();
        await Expect(Field("Ranking")).ToContainTextAsync("1 to 3 of 3");
        await Field("Ranking").GetByRole(AriaRole.Button, new() { Name = "East" }).ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToContainTextAsync("East out for 45 days");
    }

    [Fact]
    public async Task The_bicycle_makers_see_who_cannot_recover_in_time_and_how_sure_that_is()
    {
        await Page.GotoAsync("networks");
        await Button("See how long its bicycle makers last").ClickAsync();
        await Expect(Field("Ranking")).ToContainTextAsync("1 to 12 of 26");
        await Expect(Chart("Recovery against survival").Legend())
            .ToContainTextAsync(["Cannot recover in time", "Recovers in time"]);
        await Expect(Field("Summary")).ToContainTextAsync("days of the chosen firms' value added");
        await ScreenshotsAsync("time-to-survive");

        await Link("Find where stock pays").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Checkbox, new() { Name = "own time to recover" })).ToBeCheckedAsync();
        await Page.GetByRole(AriaRole.Checkbox, new() { Name = "Other assumptions" }).CheckAsync();
        await Field("Budgets").FillAsync("50%");
        await ScreenshotsAsync("holders-form");
        await Button("Start the buffer plan").ClickAsync();
        await Expect(Field("Summary")).ToContainTextAsync("Only 3 firms may buy");
        await Expect(Field("Under other assumptions")).ToContainTextAsync("Slow time scales");
        await ScreenshotsAsync("plan-how-sure");

        await Button("Store the network with this plan").ClickAsync();
        await Button("Stress test it").ClickAsync();
        await Expect(Field("Ranking")).ToContainTextAsync("1 to 12 of 26");
        await Button("How sure is this?").ClickAsync();
        await Expect(Field("How sure is this?")).ToContainTextAsync("all 4 sets of assumptions");
        await ScreenshotsAsync("stress-how-sure");
    }

    [Fact]
    public async Task A_plan_is_read_exported_and_applied_and_a_stress_test_gives_its_loss()
    {
        await Page.GotoAsync("networks");
        await Button("Find where stock pays").ClickAsync();
        await Expect(Button("Store the network with this plan")).ToBeEnabledAsync();
        await Expect(Chart("Loss against budget").Legend())
            .ToContainTextAsync(["Placed by the plan", "Spread evenly", "own loss"]);
        await Expect(Chart("Loss against budget")).ToContainTextAsync("More stops paying");
        await ScreenshotsAsync("buffer-plan");
        var plan = (await Client.GetRowsAsync(ShownId))[2];

        await Field("Disruptions a year").FillAsync("0.0001");
        await Expect(Field("Budgets")).ToContainTextAsync("None of these budgets pays");
        await Field("Budgets").GetByRole(AriaRole.Button, new() { Name = "10%" }).ClickAsync();
        await Expect(Field("Purchases")).ToContainTextAsync("What to buy with 10% more stock");
        await Expect(Field("Purchases")).ToContainTextAsync("more days of steel");
        Assert.Contains(
            "\n0.1,Motor maker,steel,",
            Encoding.UTF8.GetString(await Link("Download all purchases").DownloadAsync())
        );

        await Button("Store the network with this plan").ClickAsync();
        await Button("Stress test it").ClickAsync();
        await Expect(Field("Ranking")).ToContainTextAsync("1 to 12 of 26");
        Assert.Equal(
            plan.GetProperty("loss").GetDouble(),
            (await Client.GetRowsAsync(ShownId)).Average(row => row.GetProperty("loss").GetDouble()),
            1e-12
        );
    }
}
