using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

/// <summary>A page shows a round trip before Blazor has finished setting it up, and a visitor may begin in between.</summary>
public sealed class SlowConnectionTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private const int Latency = 500;

    [Fact]
    public async Task A_new_page_gives_its_heading_the_focus_unless_the_visitor_is_already_typing()
    {
        await SlowTheConnectionAsync(Latency);
        await Page.GotoAsync("/networks");
        await Expect(Page.Locator("h1")).ToBeFocusedAsync();

        await Link("New").ClickAsync();
        await Field("Tags").FillAsync("early");

        await Expect(Page.Locator("pre")).ToContainTextAsync("early");
        await Expect(Field("Tags")).ToBeFocusedAsync();
    }

    [Fact]
    public async Task A_file_chosen_at_the_first_chance_is_read()
    {
        await SlowTheConnectionAsync(Latency);
        await Page.GotoAsync("/");

        await ChooseFileAsync("Import a bundle", "empty.zip", []);

        await Expect(Page.GetByText("The file is empty.")).ToBeVisibleAsync();
    }
}
