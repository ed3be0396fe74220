using SupplyChain.Archive.Access;

namespace SupplyChain.Browser.Tests.SignIn;

public sealed class OpenIdTests(CompanyService company) : SignInTest(company), IClassFixture<CompanyService>
{
    [Fact]
    public async Task A_colleague_signs_in_keeps_their_user_through_changes_and_is_signed_out_by_removal()
    {
        await Page.GotoAsync("/account");
        await ScreenshotsAsync("login-provider");
        await SignInAtProviderAsync(
            """{"sub": "1", "preferred_username": "Ada", "email": "ada@example.org", "email_verified": true, "groups": ["x", "risk"]}"""
        );
        await Expect(UserMenu).ToHaveTextAsync("ada");
        await Expect(Page.Locator("h1")).ToHaveTextAsync("Your tokens");
        await ScreenshotsAsync("account-provider");
        Assert.Equal(Role.Member, (await FindAsync("ada")).Role);

        await SignOutAsync();
        await SignInAtProviderAsync(
            """{"sub": "1", "preferred_username": "owner", "email": "lovelace@example.org", "email_verified": true}"""
        );
        await Expect(UserMenu).ToHaveTextAsync("ada");
        var ada = await FindAsync("ada");
        Assert.Equal((Role.Viewer, 1), (ada.Role, ada.Tokens.Count));

        await Company.Users.RemoveAsync(Caller.Local, "ada");
        await Expect(Page.Locator("h1")).ToHaveTextAsync("Sign in");
    }

    [Fact]
    public async Task Those_who_are_not_allowed_or_give_up_are_told_so_and_get_no_user()
    {
        await Page.GotoAsync("/");

        await SignInAtProviderAsync("""{"sub": "2", "email": "eve@example.org", "email_verified": false}""");
        await Expect(Page.GetByText("is not among those who may use this service")).ToBeVisibleAsync();
        await ScreenshotsAsync("login-refused");
        await SignInAtProviderAsync("");
        await Expect(Page.GetByText("was cancelled or refused at Example Inc.")).ToBeVisibleAsync();
        await Page.GotoAsync("/signin-oidc?code=stale&state=stale");
        await Expect(Page.GetByText("did not work")).ToBeVisibleAsync();

        Assert.DoesNotContain(await Company.Users.ListAsync(Caller.Local), user =>
            user.Name.StartsWith("eve", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_role_that_only_the_access_token_has_is_given()
    {
        await Page.GotoAsync("/");

        await SignInAtProviderAsync(
            """{"sub": "3", "preferred_username": "kay", "email": "kay@example.org", "email_verified": true, "access": {"groups": ["risk"]}}"""
        );

        await Expect(UserMenu).ToHaveTextAsync("kay");
        Assert.Equal(Role.Member, (await FindAsync("kay")).Role);
    }

    private async Task<User> FindAsync(string name) =>
        (await Company.Users.ListAsync(Caller.Local)).Single(user => user.Name == name);
}
