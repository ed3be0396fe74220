using Microsoft.Playwright;

namespace SupplyChain.Browser.Tests.SignIn;

public abstract class SignInTest(CompanyService service) : BrowserTest(service)
{
    protected CompanyService Company => (CompanyService)Service;

    protected ILocator UserMenu => Page.Locator("header summary");

    /// <summary>From the sign-in page, as whoever has these claims at the provider.</summary>
    protected async Task SignInAtProviderAsync(string claims)
    {
        // The provider would remember the last person, and not ask.
        await Page.Context.ClearCookiesAsync(new() { NameRegex = new("^_session") });
        await Link("Sign in with Example Inc.").ClickAsync();
        await Field("Claims").FillAsync(claims);
        await Button("Continue").ClickAsync();
    }

    protected async Task SignOutAsync()
    {
        // A page that is being signed out may still try its connection.
        AllowError("401");
        AllowError("Connection disconnected");
        await UserMenu.ClickAsync();
        await Button("Sign out").ClickAsync();
    }
}
