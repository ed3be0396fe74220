using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using SupplyChain.Archive.Access;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

/// <summary>A service with one admin and no workers.</summary>
public sealed class TeamService : ServiceFixture
{
    public TeamService() => Workers = 0;

    public UserService Users => Services.GetRequiredService<UserService>();

    public string AdminToken { get; private set; } = "";

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        AdminToken = await Users.AddAsync(Caller.Local, "admin", Role.Admin);
    }
}

public abstract class TeamTest(TeamService service) : BrowserTest(service)
{
    protected TeamService Team => (TeamService)Service;

    protected async Task SignInAsync(string token, string path)
    {
        // A page that is being signed out may still try its connection.
        AllowError("401");
        AllowError("Connection disconnected");
        await Page.GotoAsync($"/login?returnUrl={Uri.EscapeDataString(path)}");
        await Page.Locator("#token").FillAsync(token);
        await Button("Sign in").ClickAsync();
        await Expect(Page.Locator("header summary")).ToBeVisibleAsync();
    }

    /// <summary>Adds a member, and signs in on the page of a run of theirs.</summary>
    protected async Task<(HttpClient Api, string Id)> OpenOwnRunAsync(string user)
    {
        string token = await Team.Users.AddAsync(Caller.Local, user, Role.Member);
        var api = Team.CreateClient(token);
        string id = await api.SubmitAsync("runs", """{ "name": "First", "tags": ["old"], "notes": "As submitted." }""");
        await SignInAsync(token, $"/experiments/{id}");
        return (api, id);
    }

    protected ILocator Alert => Page.Locator("main").GetByRole(AriaRole.Alert);
}
