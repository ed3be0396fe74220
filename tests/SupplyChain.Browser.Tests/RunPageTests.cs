using System.Globalization;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class RunPageTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private ILocator Output => Chart("Output and consumption");

    [Fact]
    public async Task A_run_marks_its_outage_and_its_crash_and_shows_the_firms()
    {
        string id = await Client.RunAsync(
            "runs",
            """
            { "parameters": { "firms": 60, "sigma": 0.2, "steps": 2000,
                "outages": [{ "firms": [0, 1], "from": 40, "steps": 60, "capacity": 0 }] } }
            """
        );
        int crash = (await Client.GetAnalysisAsync(id)).GetProperty("crashTime").GetInt32();

        await Page.GotoAsync($"/experiments/{id}");

        await Expect(Output).ToContainTextAsync(FormattableString.Invariant($"Crash at step {crash:#,0}"));
        await Expect(Output.Legend()).ToContainTextAsync(["Outage"]);
        await Expect(Chart("Stock of inputs")).ToBeVisibleAsync();
        await Expect(Chart("Share of firms rationing")).ToBeVisibleAsync();
        var firms = Chart("Each firm's production");
        await firms.HoverAsync(0.96, 0.5);
        Assert.Equal(0, await firms.TipValueAsync("Share of production without shocks"));
        await firms.HoverAsync(0.01, 0.5);
        Assert.InRange(await firms.TipValueAsync("Share of production without shocks"), 0.8, 1.2);
        await ScreenshotsAsync("run");
    }

    [Fact]
    public async Task A_long_run_keeps_its_deepest_dip_and_zooming_shows_every_step()
    {
        string id = await Client.RunAsync(
            "runs",
            """
            { "parameters": { "firms": 10, "sigma": 0.05, "steps": 20000,
                "outages": [{ "firms": [0], "from": 10007, "steps": 1, "capacity": 0 }] } }
            """
        );
        var rows = await Client.GetRowsAsync(id);
        await Page.GotoAsync($"/experiments/{id}");

        var stock = Chart("Stock of inputs");
        var lowest = rows.MinBy(row => row.GetProperty("stock").GetDouble());
        await stock.HoverAsync(lowest.GetProperty("step").GetDouble() / 19999, 0.01);
        Assert.Equal(lowest.GetProperty("stock").GetDouble(), await stock.TipValueAsync("Stock of inputs"), 1e-3);

        await stock.HoverAsync(0.2, 0.5);
        await Page.Mouse.DownAsync();
        await stock.HoverAsync(0.4, 0.5);
        await Page.Mouse.UpAsync();
        await Expect(Button("Show the whole run")).ToBeVisibleAsync();
        Assert.InRange(int.Parse(await Field("From step").InputValueAsync(), CultureInfo.InvariantCulture), 3900, 4100);

        await Field("From step").FillAsync("10,000");
        await Button("Zoom").ClickAsync();
        await Expect(Page.GetByText("the earlier one first")).ToBeVisibleAsync();
        await Field("To step").FillAsync("10,020");
        await Button("Zoom").ClickAsync();
        await Expect(Page).ToHaveURLAsync($"/experiments/{id}?from=10000&to=10020");
        await Wait.UntilAsync(async () =>
        {
            await Output.PressAsync("Escape");
            await Output.PressAsync("ArrowRight");
            await Output.PressAsync("Shift+ArrowRight");
            return await Output.Tip().IsVisibleAsync() && await Output.TipValueAsync("Step") == 10010;
        });
        Assert.Equal(rows[10010].GetProperty("output").GetDouble(), await Output.TipValueAsync("Goods in a step"), 1e-3);
    }
}
