using System.Net;
using System.Net.ServerSentEvents;
using System.Text.Json;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests.SignIn;

public sealed class NginxAtTheRootTests(NginxAtTheRootTests.AtRoot site)
    : NginxTests(site),
        IClassFixture<NginxAtTheRootTests.AtRoot>
{
    public sealed class AtRoot() : Site("");
}

public sealed class NginxUnderASubPathTests(NginxUnderASubPathTests.Under site)
    : NginxTests(site),
        IClassFixture<NginxUnderASubPathTests.Under>
{
    public sealed class Under() : Site("/tools/supplychain");
}

public abstract class NginxTests(NginxTests.Site site) : SignInTest(site)
{
    private Nginx Proxy
    {
        get
        {
            Prerequisite.Require(Nginx.Program is not null, "nginx");
            return ((Site)Service).Proxy;
        }
    }

    [Fact]
    public async Task The_api_takes_uploads_names_what_it_made_and_sends_events_as_they_happen()
    {
        using var client = Proxy.CreateClient(Company.AdminToken);

        // Past nginx's usual limit of a megabyte.
        var links = Enumerable
            .Range(0, 6000)
            .Select(firm => FormattableString.Invariant($"f{firm:D100},f{(firm + 1) % 6000:D100}"));
        var upload = await client.PostAsync(
            "api/v1/networks?name=ring",
            new StringContent($"supplier,customer\n{string.Join('\n', links)}")
        );
        await upload.ReadJsonAsync(HttpStatusCode.Created);
        Assert.Equal(6000, (await client.GetJsonAsync($"{upload.Headers.Location}")).GetProperty("firms").GetInt32());

        var submitted = await client.PostJsonAsync(
            "api/v1/runs",
            """{ "every": 100000, "parameters": { "firms": 20000, "steps": 10000000, "sigma": 0.1 } }"""
        );
        string experiment = $"{submitted.Headers.Location}";
        Assert.StartsWith($"{Proxy.Address.AbsolutePath}api/v1/experiments/", experiment);

        // The run goes on until its first event has come through.
        await using var stream = await client.GetStreamAsync($"{experiment}/events");
        var states = new List<string?>();
        using var patience = new CancellationTokenSource(Wait.Patience);
        await foreach (var each in SseParser.Create(stream).EnumerateAsync(patience.Token))
        {
            states.Add(JsonElement.Parse(each.Data).GetProperty("state").GetString());
            if (states.Count == 1)
                await (await client.PostAsync($"{experiment}/cancel", null)).ReadJsonAsync();
        }
        Assert.Equal("cancelled", states[^1]);

        string server = (await client.GetJsonAsync("openapi/v1.json")).GetProperty("servers")[0].GetProperty("url").GetString()!;
        Assert.Equal(Proxy.Address.AbsoluteUri.TrimEnd('/'), server.TrimEnd('/'));
    }

    [Fact]
    public async Task People_sign_in_both_ways_and_use_the_dashboard()
    {
        string root = Proxy.Address.AbsoluteUri;
        using var client = Proxy.CreateClient(Company.AdminToken);
        var sweep = await client.PostJsonAsync(
            "api/v1/sweeps",
            """{ "name": "Proxied", "replicas": 2, "parameters": { "firms": 20, "steps": 60, "burnIn": 0 }, "axes": { "sigma": [0.2, 0.9] } }"""
        );
        await sweep.ReadJsonAsync(HttpStatusCode.Accepted);

        await Page.GotoAsync(root);
        await SignInAtProviderAsync("""{"sub": "1", "email": "ada@example.org", "email_verified": true}""");
        await Link("Proxied").ClickAsync();
        await Page.Locator("[data-drawn]").First.WaitForAsync();
        var cookie = (await Page.Context.CookiesAsync()).Single(cookie => cookie.Name == "supplychain");
        Assert.Equal((true, Proxy.Address.AbsolutePath.TrimEnd('/')), (cookie.Secure, cookie.Path.TrimEnd('/')));
        await AssertLinksStayUnderAsync(root);

        await SignOutAsync();
        await Expect(Page.Locator("#token")).ToBeVisibleAsync();
        Assert.StartsWith($"{root}login", Page.Url);

        // The open page may notice the sign-out first, and then asks to be returned to.
        await Page.GotoAsync(root);
        await Page.Locator("#token").FillAsync(Company.AdminToken);
        await Button("Sign in").ClickAsync();
        await Expect(UserMenu).ToHaveTextAsync("owner");
        await Expect(Page).ToHaveURLAsync(root);

        await Page.GotoAsync($"{root}hangfire");
        await AssertLinksStayUnderAsync(root);
        await Page.GotoAsync($"{root}docs/api");
        await Expect(Page.GetByText("Download OpenAPI Document").First).ToBeVisibleAsync();
    }

    private async Task AssertLinksStayUnderAsync(string root)
    {
        string[] links = await Page.EvaluateAsync<string[]>(
            "[...document.links].filter(a => a.host === location.host).map(a => a.href)"
        );
        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.StartsWith(root, link));
    }

    public abstract class Site : CompanyService
    {
        protected Site(string pathBase) => Settings["PathBase"] = pathBase;

        public Nginx Proxy { get; } = new();

        protected override string ProviderHost => "127.0.0.1";

        public override async ValueTask DisposeAsync()
        {
            GC.SuppressFinalize(this);
            Proxy.Dispose();
            await base.DisposeAsync();
        }

        protected override async Task<Uri> PublishAsync()
        {
            if (Nginx.Program is null)
                return Address;
            await Proxy.StartAsync(Address, Settings["PathBase"]!);
            return Proxy.Address;
        }
    }
}
