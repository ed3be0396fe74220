using System.Text.RegularExpressions;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests.Buffers;

public sealed class RiskJourneyTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private string ShownId => new Uri(Page.Url).Segments[^1];

    [Fact]
    public async Task One_click_shows_a_risk_and_its_plan_and_both_keep_their_word()
    {
        await Page.GotoAsync("/");
        await Expect(Button("See the risk and its best protection")).ToBeEnabledAsync();
        await ScreenshotsAsync("welcome");
        await Button("See the risk and its best protection").ClickAsync();
        await Expect(Page).ToHaveURLAsync(new Regex("/experiments/"));
        string plan = ShownId;
        await Client.WaitForAsync(plan);
        await Expect(Field("Summary")).ToContainTextAsync("Today the expected loss of value added");
        await Expect(Chart("How likely is a bad year?").Legend()).ToContainTextAsync(["Today", "Spending"]);
        await Field("Plans by spend").GetByRole(AriaRole.Button, new() { Name = "3", Exact = true }).ClickAsync();
        await Expect(Field("Purchases")).ToContainTextAsync("What to buy for 3 € million a year");
        await Expect(Page.Locator(".settings")).Not.ToContainTextAsync("Budgets");
        await ScreenshotsAsync("protection");
        double[] promised = [.. (await Client.GetRowsAsync(plan)).Select(row => row.GetProperty("loss").GetDouble())];

        await Button("Store the network with this plan").ClickAsync();
        await Button("Run it as a risk").ClickAsync();
        string after = await RiskWithLossAsync(promised[1]);

        await Page.GotoAsync($"/experiments/{plan}");
        await Button("Look into today's risk").ClickAsync();
        string before = await RiskWithLossAsync(promised[0]);
        await Expect(Button("Find the best protection")).ToBeEnabledAsync();
        await ScreenshotsAsync("risk");

        var worst = (await Client.GetRowsAsync(before)).MaxBy(row => row.GetProperty("loss").GetDouble());
        await Button($"Follow {worst.GetProperty("replica")}").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToContainTextAsync("(replica ");
        await Client.WaitForAsync(ShownId);
        var run = Experiments.Json.Leaves(await Client.GetAnalysisAsync(ShownId));
        double lost = run.First(field => field.Path.EndsWith("lostStakeValue", StringComparison.Ordinal)).Value.GetDouble();
        Assert.Equal(1, lost / worst.GetProperty("lostValue").GetDouble(), 1e-3);
        await ScreenshotsAsync("bad-year");

        string badYear = Page.Url;
        await Page.GoBackAsync();
        await Button($"Follow {worst.GetProperty("replica")}").DblClickAsync();
        await Expect(Page).ToHaveURLAsync(badYear);

        await Page.GoBackAsync();
        await Chart("How likely is a bad year?").ClickAsync(worst.GetProperty("lostValue").GetDouble() / 800, 0.25);
        await Expect(Page).ToHaveURLAsync(badYear);

        await Page.GotoAsync($"/experiments/{before}");
        await Button("How sure is this?").ClickAsync();
        await Expect(Field("Other assumptions")).ToContainTextAsync(new Regex(@"[\d.]+ ± "));
        await ScreenshotsAsync("risk-how-sure");
        await Button("Find the best protection").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToContainTextAsync("Protection: ");
        await Client.PostAsync($"/api/v1/experiments/{ShownId}/cancel", null);

        await Page.GotoAsync($"/compare?ids={before},{after}");
        await Expect(Field("Differences in the same replicas")).ToContainTextAsync(new Regex(@"[-−][\d.]+ ± "));
        await ScreenshotsAsync("risks-compared");

        await Page.GotoAsync($"/new?from={before}");
        await Expect(Page.GetByText("Each region loses 60% of its capacity once in 33 years")).ToBeVisibleAsync();
        await Expect(Button("Start the risk")).ToBeEnabledAsync();
        await ScreenshotsAsync("risk-form");
    }

    private async Task<string> RiskWithLossAsync(double expected)
    {
        await Expect(Chart("What contributes most")).ToBeVisibleAsync();
        Assert.Equal(expected, (await Client.GetAnalysisAsync(ShownId)).GetProperty("mean").GetDouble());
        return ShownId;
    }
}
