using System.Net;
using SupplyChain.Host.Access;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Access;

/// <summary>A service without users. A foreign name is only ever a header, sent to the test's own server.</summary>
public sealed class LoopbackTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private const string DryRun = "/api/v1/runs?dryRun=true";

    [Theory]
    [InlineData("GET", "/api/v1/experiments", "Host", "localhost:1234", HttpStatusCode.OK)]
    [InlineData("GET", "/api/v1/experiments", "Host", "[::1]", HttpStatusCode.OK)]
    [InlineData("GET", "/api/v1/experiments", "Host", "elsewhere.invalid", HttpStatusCode.Forbidden)]
    [InlineData("GET", "/", "Host", "127.0.0.1.elsewhere.invalid", HttpStatusCode.Forbidden)]
    [InlineData("GET", "/api/v1/experiments", "X-Forwarded-For", "192.0.2.1", HttpStatusCode.Forbidden)]
    [InlineData("POST", DryRun, "Origin", "own", HttpStatusCode.OK)]
    [InlineData("POST", DryRun, "Origin", "https://elsewhere.invalid", HttpStatusCode.Forbidden)]
    [InlineData("POST", DryRun, "Origin", "http://127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("POST", DryRun, "Origin", "null", HttpStatusCode.Forbidden)]
    [InlineData("POST", DryRun, "Sec-Fetch-Site", "cross-site", HttpStatusCode.Forbidden)]
    [InlineData("GET", "/_blazor", "Origin", "https://elsewhere.invalid", HttpStatusCode.Forbidden)]
    [InlineData("GET", "/", "Sec-Fetch-Site", "cross-site", HttpStatusCode.OK)]
    public async Task Only_its_own_machine_and_pages_are_answered(
        string method,
        string path,
        string header,
        string value,
        HttpStatusCode expected
    )
    {
        using var request = new HttpRequestMessage(new(method), path)
        {
            Content = method == "POST" ? new StringContent("{}") : null,
        };
        request.Headers.Add(header, value == "own" ? service.Address.GetLeftPart(UriPartial.Authority) : value);

        Assert.Equal(expected, (await service.Client.SendAsync(request)).StatusCode);
    }

    [Theory]
    [InlineData("http://127.0.0.1:5080;http://localhost:1;http://[::1]:1", true)]
    [InlineData("http://127.0.0.1:5080;http://0.0.0.0:1", false)]
    [InlineData("http://*:1", false)]
    [InlineData("http://[::]:1", false)]
    [InlineData("http://lab.invalid:1", false)]
    public void Any_other_address_needs_users(string urls, bool loopbackOnly) =>
        Assert.Equal(loopbackOnly, new Loopback(urls.Split(';')).IsOnlyAddress);

    [Fact]
    public async Task Pages_may_run_no_inline_script_and_cannot_be_framed()
    {
        string policy = (await service.Client.GetAsync("/")).Headers.GetValues("Content-Security-Policy").Single();

        Assert.Contains("script-src 'self'", policy.Split("; "));
        Assert.Contains("frame-ancestors 'none'", policy.Split("; "));
    }
}
