using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class FirstVisitTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    [Fact]
    public async Task One_button_on_the_empty_dashboard_leads_to_a_phase_diagram()
    {
        await Page.GotoAsync("/");
        await Expect(Button("Draw the phase diagram")).ToBeVisibleAsync();
        await ScreenshotsAsync("empty");
        await Button("Draw the phase diagram").ClickAsync();

        await Expect(Chart("Phase diagram")).ToContainTextAsync("Inventory buffer κ");
        var stored = Assert.Single((await Client.GetJsonAsync("/api/v1/experiments")).GetProperty("items").EnumerateArray());
        Assert.EndsWith($"/experiments/{stored.GetProperty("id")}", Page.Url, StringComparison.Ordinal);
        Assert.Equal("single", stored.GetProperty("request").GetProperty("parameters").GetProperty("precision").GetString());
    }
}
