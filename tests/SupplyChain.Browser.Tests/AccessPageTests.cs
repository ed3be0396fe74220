using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using SupplyChain.Archive.Access;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class AccessPageTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    [Fact]
    public async Task An_owner_turns_on_sign_in_adds_a_member_and_revoking_signs_the_open_page_out()
    {
        // A page that is being signed out may still try its connection.
        AllowError("401");
        AllowError("Connection disconnected");

        await Page.GotoAsync("/admin");
        await Field("Your name").FillAsync("owner");
        string ownersToken = await Field("your token").InnerTextAsync();
        await Page.GetByLabel("I have saved this token").CheckAsync();
        await ScreenshotsAsync("first-user");
        await Button("Turn on sign-in").ClickAsync();

        await SignInAsync("not a token");
        await Expect(Page.GetByText("That token is not known")).ToBeVisibleAsync();
        await ScreenshotsAsync("login");
        await SignInAsync(ownersToken);
        await Field("Role of owner").SelectOptionAsync("Viewer");
        await Expect(Page.GetByText("Make somebody an admin first")).ToBeVisibleAsync();
        await Expect(Field("Role of owner")).ToHaveValueAsync("Admin");
        await Field("Name").FillAsync("colleague");
        await Button("Add user").ClickAsync();
        string colleaguesToken = await Field("the new token").InnerTextAsync();
        await ScreenshotsAsync("admin");

        await Page.Locator("header summary").ClickAsync();
        await Button("Sign out").ClickAsync();
        await SignInAsync(colleaguesToken);
        await Expect(Page.Locator("header summary")).ToHaveTextAsync("colleague");
        await Expect(Link("Admin")).ToHaveCountAsync(0);
        await Page.GotoAsync("/account");
        await Field("What a new token is for").FillAsync(Markup);
        await Button("Make token").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Cell, new() { Name = Markup })).ToBeVisibleAsync();

        var users = Service.Services.GetRequiredService<UserService>();
        await users.RevokeTokenAsync(Caller.Local, (await users.ListAsync(Caller.Local))[0].Tokens[0].Id);
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Name = "Sign in" })).ToBeVisibleAsync();
    }

    private async Task SignInAsync(string token)
    {
        await Page.Locator("#token").FillAsync(token);
        await Button("Sign in").ClickAsync();
    }
}
