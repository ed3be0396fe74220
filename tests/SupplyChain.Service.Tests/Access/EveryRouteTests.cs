using System.Net;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.AspNetCore.StaticAssets;
using Microsoft.Extensions.DependencyInjection;

namespace SupplyChain.Service.Tests.Access;

/// <summary>Walks the endpoints that the running service really has, so a new one is covered without being listed.</summary>
public sealed class EveryRouteTests(Team team) : IClassFixture<Team>
{
    private static readonly string[] Public =
    [
        "/docs/api/favicon.svg",
        "/docs/api/scalar.aspnetcore.js",
        "/docs/api/scalar.js",
        "/error",
        "/health/live",
        "/health/ready",
        "/login",
    ];

    [Fact]
    public async Task Every_route_refuses_a_caller_without_a_valid_token()
    {
        var requests = Requests().Where(request => !Public.Contains(request.Path)).ToList();
        foreach (
            string expected in new[]
            {
                "/_blazor",
                "/hangfire",
                "/metrics",
                "/openapi",
                "/docs/api",
                "/api/v1/experiments",
                "/admin",
            }
        )
            Assert.Contains(requests, request => request.Path.StartsWith(expected, StringComparison.Ordinal));
        Assert.Contains(requests, request => request.Path.EndsWith("/events", StringComparison.Ordinal));

        using var forger = team.CreateClient("sct_" + new string('0', 48));
        foreach (var client in new[] { team.Client, forger })
        {
            foreach (var (method, path) in requests)
                Assert.Equal(
                    (method, path, HttpStatusCode.Unauthorized),
                    (method, path, (await client.SendAsync(new(method, path))).StatusCode)
                );
        }
    }

    [Fact]
    public void Only_static_files_health_and_the_sign_in_page_are_public() =>
        Assert.Equal(
            Public,
            Endpoints()
                .Where(endpoint => endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null)
                .Select(PathOf)
                .Distinct()
                .Order()
        );

    [Fact]
    public async Task A_viewer_can_write_to_no_route_of_the_api()
    {
        var writes = Requests()
            .Where(request => request.Method != HttpMethod.Get && request.Path.StartsWith("/api", StringComparison.Ordinal))
            .ToList();
        Assert.Contains((HttpMethod.Post, "/api/v1/sweeps"), writes);

        foreach (var (method, path) in writes)
            Assert.Equal(
                (method, path, HttpStatusCode.Forbidden),
                (method, path, (await team.Viewer.SendAsync(new(method, path))).StatusCode)
            );
    }

    [Theory]
    [InlineData("/hangfire")]
    [InlineData("/hangfire/jobs/enqueued")]
    [InlineData("/admin")]
    public async Task Only_admins_see(string path)
    {
        Assert.Equal(HttpStatusCode.Forbidden, (await team.Member.GetAsync(path)).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await team.Admin.GetAsync(path)).StatusCode);
    }

    private IEnumerable<RouteEndpoint> Endpoints() =>
        team
            .Services.GetRequiredService<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(endpoint => endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is null && endpoint.Order != int.MaxValue);

    private IEnumerable<(HttpMethod Method, string Path)> Requests() =>
        (
            from endpoint in Endpoints()
            from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"]
            where method != "HEAD"
            select (new HttpMethod(method), PathOf(endpoint))
        ).Distinct();

    private static string PathOf(RouteEndpoint endpoint) =>
        "/"
        + string.Join(
            '/',
            endpoint.RoutePattern.PathSegments.Select(segment =>
                string.Concat(
                    segment.Parts.Select(part =>
                        part switch
                        {
                            RoutePatternLiteralPart literal => literal.Content,
                            RoutePatternSeparatorPart separator => separator.Content,
                            _ => Guid.Empty.ToString(),
                        }
                    )
                )
            )
        );
}
