using System.Net;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Operations;

public sealed class LimitSettingTests(LimitSettingTests.Strict service) : IClassFixture<LimitSettingTests.Strict>
{
    [Theory]
    [InlineData("MaxJsonDepth", "runs", """{ "notes": [[[[[[1]]]]]] }""")]
    [InlineData("MaxCells", "sweeps", """{ "axes": { "sigma": { "from": 0.1, "to": 1, "count": 11 } } }""")]
    [InlineData("MaxReplicas", "sweeps", """{ "replicas": 101, "axes": { "sigma": [0.1] } }""")]
    [InlineData("MaxCellReplicas", "sweeps", """{ "replicas": 100, "axes": { "sigma": [0.1, 0.2, 0.3] } }""")]
    [InlineData("MaxLinks", "runs", """{ "parameters": { "firms": 2000 } }""")]
    [InlineData("MaxRunRows", "runs", """{ "parameters": { "steps": 5001 } }""")]
    [InlineData("MaxWork", "sweeps", """{ "replicas": 100, "parameters": { "steps": 100000 }, "axes": { "sigma": [0.1] } }""")]
    public async Task A_request_past_a_limit_is_refused_by_its_name(string limit, string route, string request)
    {
        var problem = await (await service.Client.PostJsonAsync($"/api/v1/{route}", request)).ReadJsonAsync(
            HttpStatusCode.BadRequest
        );

        Assert.Contains($"Limits:{limit})", problem.GetRawText());
    }

    [Fact]
    public async Task A_body_past_its_limit_is_refused_by_name()
    {
        var response = await service.Client.PostJsonAsync("/api/v1/runs", $$"""{ "notes": "{{new string('x', 1000)}}" }""");

        Assert.Contains("Limits:MaxBodyBytes", (await response.ReadJsonAsync(HttpStatusCode.RequestEntityTooLarge)).GetRawText());
    }

    [Fact]
    public async Task Concurrent_submissions_fill_a_users_queue_exactly()
    {
        var responses = await Task.WhenAll(
            Enumerable.Range(0, 10).Select(_ => service.Client.PostJsonAsync("/api/v1/runs", "{}"))
        );

        Assert.Equal(3, responses.Count(response => response.StatusCode == HttpStatusCode.Accepted));
        foreach (var refused in responses.Where(response => response.StatusCode != HttpStatusCode.Accepted))
            Assert.Contains(
                "Limits:MaxQueuedPerUser",
                (await refused.ReadJsonAsync(HttpStatusCode.TooManyRequests)).GetRawText()
            );
    }

    [Fact]
    public async Task Too_many_requests_are_refused_but_health_checks_never()
    {
        await using var slow = await new ServiceFixture
        {
            Workers = 0,
            Settings = { ["Limits:MaxRequestsPerMinute"] = "2" },
        }.StartAsync();

        // Even if a new minute begins among them, one of five is over.
        var responses = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => slow.Client.GetAsync("/api/v1/experiments")));

        var refused = responses.First(response => !response.IsSuccessStatusCode);
        Assert.Contains(
            "Limits:MaxRequestsPerMinute",
            (await refused.ReadJsonAsync(HttpStatusCode.TooManyRequests)).GetRawText()
        );
        Assert.NotNull(refused.Headers.RetryAfter);
        for (int probe = 0; probe < 5; probe++)
            Assert.Equal(HttpStatusCode.OK, (await slow.Client.GetAsync("/health/ready")).StatusCode);
    }

    public sealed class Strict : ServiceFixture
    {
        public Strict()
        {
            Workers = 0;
            foreach (
                string limit in new[]
                {
                    "MaxBodyBytes=1000",
                    "MaxJsonDepth=5",
                    "MaxCells=10",
                    "MaxReplicas=100",
                    "MaxCellReplicas=200",
                    "MaxLinks=10000",
                    "MaxRunRows=5000",
                    "MaxWork=1e9",
                    "MaxQueuedPerUser=3",
                }
            )
            {
                Settings[$"Limits:{limit.Split('=')[0]}"] = limit.Split('=')[1];
            }
        }
    }
}
