using System.Net.Http.Json;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Components;
using Microsoft.Playwright;
using SupplyChain.Dashboard.Views;
using SupplyChain.Experiments;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

/// <summary>Runs axe-core on every page that has a route, and on the form and the page of every kind.</summary>
public sealed class AccessibilityTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private static readonly string Axe = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "axe.min.js"));

    private readonly List<string> _violations = [];

    [Fact]
    public async Task Every_page_passes_axe_in_both_themes()
    {
        AllowError("404");
        await CheckAsync("/");
        using var uploaded = await Client.PostAsync(
            "/api/v1/networks?name=Bicycles",
            new ByteArrayContent(Example.ReadFile(Example.BikeNetwork))
        );
        string network = (await uploaded.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("id").GetString()!;
        var experiments = new List<string>();
        foreach (var kind in ExperimentKind.All.Except(Example.OnBikes.Select(example => example.Kind)))
            experiments.Add(await Client.RunAsync(kind.Route, await SmallRequestAsync(kind)));
        foreach (var example in Example.OnBikes)
        {
            var request = JsonObject.Create(example.Request)!;
            (request["parameters"] ??= new JsonObject())["network"] = network;
            experiments.Add(await Client.RunAsync(example.Kind.Route, request.ToJsonString()));
        }
        (await Client.PostAsync("/api/v1/paper/stationary-state", null)).EnsureSuccessStatusCode();

        foreach (
            var route in typeof(ResultsView).Assembly.GetTypes().SelectMany(type => type.GetCustomAttributes<RouteAttribute>())
        )
        {
            IEnumerable<string> addresses = route.Template switch
            {
                "/" => ["/", "/?view=pictures"],
                "/new" => experiments.Select(id => $"/new?from={id}"),
                "/compare" => experiments.Chunk(6).Select(ids => $"/compare?ids={string.Join(',', ids)}"),
                "/experiments/{Id:guid}" => experiments.Select(id => $"/experiments/{id}?cell=open"),
                var path when path.StartsWith("/networks/", StringComparison.Ordinal) =>
                [
                    path.Replace("{Id:guid}", network, StringComparison.Ordinal),
                ],
                var path => [path],
            };
            foreach (string address in addresses)
                await CheckAsync(address);
        }

        Assert.True(_violations.Count == 0, string.Join('\n', _violations));
    }

    private async Task CheckAsync(string address)
    {
        Assert.False(address.Contains('{', StringComparison.Ordinal), $"Tell this test how to fill in {address}.");
        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Light, ReducedMotion = ReducedMotion.Reduce });
        await OpenAsync(address);
        await Expect(Page.Locator("h1").First).ToBeVisibleAsync();
        await Expect(Page.Locator(".loading, .chart-plot:not([data-drawn])")).ToHaveCountAsync(0);
        if (!await Page.EvaluateAsync<bool>("'axe' in window"))
            await Page.EvaluateAsync(Axe);
        await RunAxeAsync(address, "light", new { });

        // A theme changes only colours.
        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await RunAxeAsync(
            address,
            "dark",
            new
            {
                runOnly = new[] { "cat.color" },
                rules = new Dictionary<string, object> { ["color-contrast-enhanced"] = new { enabled = false } },
            }
        );
    }

    /// <summary>Goes from one experiment's page to the next as a link does, so that the browser compiles axe and the charts only once.</summary>
    private async Task OpenAsync(string address)
    {
        // Only pages of experiments have a query here. Some of the others, such as the sign-in page, are not interactive.
        if (!Page.Url.Contains('?', StringComparison.Ordinal) || !address.Contains('?', StringComparison.Ordinal))
        {
            await Page.GotoAsync(address);
            return;
        }

        // By way of another page, so that nothing of the last one is taken for this one.
        await Page.EvaluateAsync("Blazor.navigateTo('/workers')");
        await Expect(Page.Locator("h1").First).ToHaveTextAsync("Workers");
        await Page.EvaluateAsync("address => Blazor.navigateTo(address)", address);
        await Expect(Page.Locator("h1").First).Not.ToHaveTextAsync("Workers");
    }

    private async Task RunAxeAsync(string address, string theme, object options)
    {
        await Page.WaitForFunctionAsync(
            "theme => document.documentElement.dataset.theme === theme && !document.querySelector(`.chart-plot:not([data-drawn=${theme}])`)",
            theme
        );
        string[] found = await Page.EvaluateAsync<string[]>(
            """
            async options => (await axe.run(document, { ...options, resultTypes: ['violations'] })).violations
              .map(({ id, nodes }) => `${id}, ${nodes.length} times: ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`)
            """,
            options
        );
        _violations.AddRange(found.Select(violation => $"{address} ({theme}) {violation}"));
    }

    /// <summary>The first of the kind's examples, or else its form's suggestion, that is still valid on a small economy.</summary>
    private async Task<string> SmallRequestAsync(ExperimentKind kind)
    {
        string[] requests =
        [
            .. Example.All.Where(example => example.Kind == kind).Select(example => example.Request.GetRawText()),
            kind.Suggestion,
        ];
        foreach (string text in requests)
            foreach (var (name, value) in new[] { ("firms", 12), ("steps", 80) })
            {
                var request = JsonNode.Parse(text)!.AsObject();
                var parameters = request["parameters"] ??= new JsonObject();
                (parameters["steps"], parameters[name]) = (80, value);
                parameters.AsObject().Remove("burnIn");
                if (request.ContainsKey("replicas"))
                    request["replicas"] = 8;
                foreach (var (_, range) in request["axes"]?.AsObject() ?? [])
                {
                    if (range is JsonObject steps && steps.Remove("step"))
                        steps["count"] = 4;
                }
                foreach (
                    var (axis, small) in new[] { ("firms", 12), ("steps", 80) }.Where(size =>
                        request["axes"]?[size.Item1] is not null
                    )
                )
                {
                    request["axes"]![axis] = new JsonArray(small, 2 * small);
                    parameters.AsObject().Remove(axis);
                }
                using var estimate = await Client.PostAsJsonAsync($"/api/v1/{kind.Route}?dryRun=true", request);
                if (estimate.IsSuccessStatusCode)
                    return request.ToJsonString();
            }
        throw new InvalidOperationException($"No example of {kind.Name} is valid on a small economy.");
    }
}
