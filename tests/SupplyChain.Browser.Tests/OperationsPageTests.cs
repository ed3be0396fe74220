using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class OperationsPageTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    [Fact]
    public async Task The_workers_page_follows_what_is_running()
    {
        await Page.GotoAsync("/workers");
        await Expect(Page.GetByText("0 of 2", new() { Exact = true })).ToBeVisibleAsync();

        string id = await Client.SubmitAsync(
            "sweeps",
            $$"""{ "name": "{{Markup}}", "replicas": 10000, "axes": { "sigma": [0.1] } }"""
        );
        await Expect(Link(Markup)).ToBeVisibleAsync();
        await ScreenshotsAsync("workers");

        await Client.PostAsync($"/api/v1/experiments/{id}/cancel", null);
        await Expect(Page.GetByText("idle", new() { Exact = true })).ToBeVisibleAsync();
    }

    [Theory]
    [InlineData("/docs/api", "Download OpenAPI Document")]
    [InlineData("/hangfire", "Realtime Graph")]
    public async Task A_page_from_a_library_works_under_the_content_security_policy(string path, string text)
    {
        await Page.GotoAsync(path);

        await Expect(Page.GetByText(text).First).ToBeAttachedAsync();
        await ScreenshotsAsync(path.Replace("/", ""));
    }
}
