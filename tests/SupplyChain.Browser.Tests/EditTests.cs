using System.Net.Http.Json;
using Microsoft.Playwright;
using SupplyChain.Archive.Access;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class EditTests(TeamService team) : TeamTest(team), IClassFixture<TeamService>
{
    private ILocator Notes => Page.GetByRole(AriaRole.Textbox, new() { Name = "Notes" });

    [Fact]
    public async Task Saving_one_field_leaves_what_a_colleague_saved_in_the_others()
    {
        var (api, id) = await OpenOwnRunAsync("tagger");
        await Button("Edit").ClickAsync();
        await Field("Tags").FillAsync("old, mine");

        await api.PatchAsJsonAsync($"/api/v1/experiments/{id}", new { name = "Theirs", notes = "Their notes." });
        await Button("Save").ClickAsync();

        await Expect(Page.Locator(".tag")).ToHaveTextAsync(["old", "mine"]);
        var stored = await api.GetExperimentAsync(id);
        Assert.Equal(
            ("Theirs", "Their notes."),
            (stored.GetProperty("name").GetString(), stored.GetProperty("notes").GetString())
        );
    }

    [Fact]
    public async Task A_field_that_both_changed_is_saved_only_after_a_choice()
    {
        var (api, id) = await OpenOwnRunAsync("rival");
        await Button("Edit").ClickAsync();
        await Field("Name").FillAsync("Mine");
        await Notes.FillAsync("My notes.");
        await Button("Edit").ClickAsync();
        await Expect(Page.GetByText("Your changes are not saved yet")).ToBeVisibleAsync();
        await Button("Edit").ClickAsync();
        await Expect(Notes).ToHaveValueAsync("My notes.");

        // Sent whether or not the page has heard of the other change, and so has disabled its button.
        await api.PatchAsJsonAsync($"/api/v1/experiments/{id}", new { name = Markup, notes = "Their notes." });
        await Page.EvaluateAsync("document.querySelector('form[data-draft]').requestSubmit()");

        await Expect(Page.GetByText("nothing was saved")).ToBeVisibleAsync();
        await Expect(Page.Locator("blockquote")).ToHaveTextAsync([Markup, "Their notes."]);
        await ScreenshotsAsync("edit-conflict");
        await Button("Keep my name").ClickAsync();
        await Button("Take their notes").ClickAsync();
        await Button("Save").ClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync("Mine");
        await Expect(Page.Locator(".notes")).ToHaveTextAsync("Their notes.");
    }

    [Fact]
    public async Task A_draft_outlasts_closing_a_link_and_a_change_of_role_until_it_is_discarded()
    {
        await OpenOwnRunAsync("drafter");
        await Button("Edit").ClickAsync();
        await Notes.FillAsync("Half a thought");

        await Button("Edit").ClickAsync();
        await Expect(Page.GetByText("Your changes are not saved yet")).ToBeVisibleAsync();
        await Button("Edit").ClickAsync();
        await Expect(Notes).ToHaveValueAsync("Half a thought");

        await Link("Workers").ClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync("Workers");
        await Page.GoBackAsync();
        await Expect(Notes).ToHaveValueAsync("Half a thought");

        await Team.Users.SetRoleAsync(Caller.Local, "drafter", Role.Viewer);
        await Expect(Page.GetByText("You may no longer change this experiment")).ToBeVisibleAsync();
        await Expect(Notes).ToHaveValueAsync("Half a thought");
        await ScreenshotsAsync("edit-viewer");

        await Button("Discard changes").ClickAsync();
        await Expect(Notes).ToHaveCountAsync(0);
        await Page.WaitForFunctionAsync("() => !Object.keys(sessionStorage).some(key => key.startsWith('draft'))");
    }

    [Fact]
    public async Task What_is_typed_while_the_server_hears_nothing_is_there_after_the_reload()
    {
        await OpenOwnRunAsync("unheard");
        await Button("Edit").ClickAsync();
        await Notes.WaitForAsync();
        await Page.EvaluateAsync("void (WebSocket.prototype.send = () => {})");

        await Notes.FillAsync("Typed during a restart");
        await Page.ReloadAsync();

        await Expect(Notes).ToHaveValueAsync("Typed during a restart");
        await Button("Save").ClickAsync();
        await Expect(Page.Locator(".notes")).ToHaveTextAsync("Typed during a restart");
    }
}
