using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class ScrollTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private ILocator LastLink => Link("Change an assumption").Last;

    [Fact]
    public async Task Going_back_returns_to_a_place_that_was_left_in_the_instant_it_was_reached()
    {
        await Page.GotoAsync("/paper");
        await LastLink.EvaluateAsync("link => { link.scrollIntoView({ block: 'center' }); link.click(); }");
        await Expect(Page.Locator("h1")).ToHaveTextAsync("New experiment");

        await Page.GoBackAsync();

        await Expect(LastLink).ToBeInViewportAsync();
    }

    [Fact]
    public async Task Going_back_returns_to_the_same_place_however_late_the_page_arrives()
    {
        await Page.Clock.InstallAsync();
        await LeaveTheLongPageAsync();

        await WhileTheWayBackIsSlowAsync(() => Page.Clock.FastForwardAsync(10_000));

        await Expect(LastLink).ToBeInViewportAsync();
    }

    [Fact]
    public async Task A_visitor_who_scrolls_before_the_page_arrives_is_left_in_charge()
    {
        await LeaveTheLongPageAsync();

        await WhileTheWayBackIsSlowAsync(() => Page.Keyboard.PressAsync("Home"));

        await LastLink.WaitForAsync();
        await Page.EvaluateAsync(
            "async () => { for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame); }"
        );
        await Expect(LastLink).Not.ToBeInViewportAsync();
    }

    private async Task LeaveTheLongPageAsync()
    {
        await Page.GotoAsync("/paper");
        await LastLink.ClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync("New experiment");
    }

    /// <summary>Goes back, and keeps the page empty until the action is done.</summary>
    private async Task WhileTheWayBackIsSlowAsync(Func<Task> action)
    {
        var main = await Page.EvaluateHandleAsync("document.querySelector('main')");
        await main.EvaluateAsync("main => main.style.display = 'none'");
        await Page.GoBackAsync();
        await action();
        await main.EvaluateAsync("main => main.style.display = ''");
    }
}
