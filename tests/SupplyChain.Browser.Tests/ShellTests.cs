using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class ShellTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private const string SmallSweep = """
        { "replicas": 2, "parameters": { "firms": 10, "steps": 20 }, "axes": { "sigma": [0.2, 2], "kappa": [2, 3] } }
        """;

    [Fact]
    public async Task The_dark_theme_reaches_the_charts_and_is_remembered()
    {
        await Page.GotoAsync($"/experiments/{await Client.RunAsync("sweeps", SmallSweep)}");
        var frame = Chart("Phase diagram").Locator(".chart-box").First;
        await Expect(frame).ToHaveAttributeAsync("stroke", "#1b2230");

        await Button("Switch between the light and dark themes").ClickAsync();
        await Expect(frame).ToHaveAttributeAsync("stroke", "#dfe4ec");

        await Page.ReloadAsync();
        await Expect(Page.Locator("html")).ToHaveAttributeAsync("data-theme", "dark");
    }

    [Fact]
    public async Task No_page_is_wider_than_a_narrow_window()
    {
        string id = await Client.RunAsync("sweeps", SmallSweep);
        await Page.SetViewportSizeAsync(360, 800);
        foreach (
            var (path, last) in new[]
            {
                ("/", ".title"),
                ("/new", ".axis"),
                ($"/experiments/{id}?cell=open", ".replica"),
                ($"/compare?ids={id}", "[data-drawn]"),
            }
        )
        {
            await Page.GotoAsync(path);
            await Page.Locator(last).First.WaitForAsync();
            Assert.Equal(
                (path, 0),
                (
                    path,
                    await Page.EvaluateAsync<int>("document.documentElement.scrollWidth - document.documentElement.clientWidth")
                )
            );
        }
    }

    [Fact]
    public async Task A_wrong_address_says_so_and_leads_back()
    {
        AllowError("status of 404");
        var response = await Page.GotoAsync("/no/such/page");
        Assert.Equal(404, response!.Status);
        await Expect(Page.Locator("main")).ToContainTextAsync("/no/such/page");
        await ScreenshotsAsync("not-found");
        await Link("See all experiments").ClickAsync();
        await Expect(Link("New experiment")).ToBeVisibleAsync();

        await Page.GotoAsync($"/experiments/{Guid.NewGuid()}");
        await Expect(Page.GetByText("There is no such experiment")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_lost_connection_is_announced_and_the_page_goes_on_where_it_was()
    {
        AllowError("ERR_FAILED");
        AllowError("_framework/blazor.web");
        IWebSocketRoute? socket = null;
        await Page.RouteWebSocketAsync("**/_blazor*", route => (socket = route).ConnectToServer());
        await Page.GotoAsync("/new");
        await Field("Name").FillAsync("Half done");
        await Expect(Page.Locator("pre")).ToContainTextAsync("Half done");

        await Page.RouteAsync("**/_blazor/negotiate*", route => route.AbortAsync());
        await socket!.CloseAsync(new() { Code = 4000 });
        await Expect(Page.GetByText("Reconnecting…")).ToBeVisibleAsync();
        await ScreenshotsAsync("reconnecting");
        await Page.UnrouteAllAsync();

        await Expect(Page.GetByText("Reconnecting…")).ToBeHiddenAsync();
        await Field("Tags").FillAsync("afterwards");
        await Expect(Page.Locator("pre")).ToContainTextAsync("afterwards");
        await Expect(Field("Name")).ToHaveValueAsync("Half done");
    }
}
