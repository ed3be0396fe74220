using Microsoft.Playwright;
using SupplyChain.Archive.Access;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class TeamPageTests(TeamService team) : TeamTest(team), IClassFixture<TeamService>
{
    [Fact]
    public async Task A_new_users_token_comes_into_view_and_outlasts_a_double_click_and_a_refusal()
    {
        for (int i = 0; i < 5; i++)
            await Team.Users.AddAsync(Caller.Local, $"member{(char)('a' + i)}", Role.Member);
        await SignInAsync(Team.AdminToken, "/admin");

        await Field("Name").FillAsync("zoe");
        await Button("Add user").DblClickAsync();
        await Expect(Field("the new token")).ToBeInViewportAsync(new() { Ratio = 1 });
        await Expect(Alert).ToHaveCountAsync(0);

        await Field("admin").GetByRole(AriaRole.Button, new() { Name = "Revoke" }).ClickAsync();
        await Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Revoke" }).ClickAsync();
        await Expect(Alert).ToContainTextAsync("Make another token first");
        await Expect(Alert).ToBeInViewportAsync();
        using var zoe = Team.CreateClient(await Field("the new token").InnerTextAsync());
        (await zoe.GetAsync("/api/v1/experiments")).EnsureSuccessStatusCode();
    }

    [Fact]
    public async Task A_removed_authors_name_is_given_out_again_only_if_the_admin_says_that_they_return()
    {
        using var ada = Team.CreateClient(await Team.Users.AddAsync(Caller.Local, "ada", Role.Member));
        await ada.SubmitAsync("runs", "{}");
        await Team.Users.RemoveAsync(Caller.Local, "ada");
        await SignInAsync(Team.AdminToken, "/admin");

        await Field("Name").FillAsync("ada");
        await Button("Add user").ClickAsync();
        await Expect(Alert).ToContainTextAsync("A removed user 'ada' left experiments");
        await Page.GetByLabel("The same person returns").CheckAsync();
        await ScreenshotsAsync("returning-user");
        await Button("Add user").ClickAsync();

        await Expect(Page.GetByText("The new token of ada")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Restore_is_offered_only_to_those_who_may()
    {
        using var admin = Team.CreateClient(Team.AdminToken);
        string others = await admin.SubmitAsync("runs", """{ "name": "Theirs" }""");
        var (api, own) = await OpenOwnRunAsync("restorer");
        await admin.DeleteAsync($"/api/v1/experiments/{others}");
        await api.DeleteAsync($"/api/v1/experiments/{own}");

        await Page.GotoAsync($"/?deleted=on&undo={others}");

        await Expect(Page.Locator("tbody .title")).ToHaveTextAsync(["First", "Theirs"]);
        await Expect(Page.Locator("tbody tr").Filter(new() { Has = Button("Restore") })).ToContainTextAsync(["First"]);
        await Expect(Button("Restore")).ToHaveCountAsync(1);
        await Expect(Button("Undo")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Signing_out_in_one_tab_leaves_another_unable_to_make_a_token()
    {
        await SignInAsync(await Team.Users.AddAsync(Caller.Local, "leaver", Role.Member), "/account");
        await Button("Make token").WaitForAsync();

        // As the menu of another tab would, and then at once, before this tab has heard of it.
        await Page.EvaluateAsync(
            """
            void fetch('logout', { method: 'POST', redirect: 'manual' })
                .then(() => document.querySelector('main form.toolbar').requestSubmit())
            """
        );

        await Expect(Page.Locator("h1")).ToHaveTextAsync("Sign in");
        Assert.Single((await Team.Users.ListAsync(new("leaver", Role.Member))).Single().Tokens);
    }
}
