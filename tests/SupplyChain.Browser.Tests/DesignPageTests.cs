using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using SupplyChain.Dashboard.Forms;
using SupplyChain.Experiments.Requests;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class DesignPageTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    [Theory]
    [InlineData("sweep", """{"parameters": {"kappa": 2.6, "psi": 0.2}, "axes": {"model": ["perishable", "inventory"]}}""")]
    [InlineData("sweep", """{"parameters": {"tailExponent": 2}, "axes": {"topology": ["regular", "heavyTailed"]}}""")]
    [InlineData("sweep", """{"parameters": {"outages": [{"firms": [1]}]}, "axes": {"outages[0].steps": [2, 4]}}""")]
    [InlineData(
        "sweep",
        """{"parameters": {"kappa": 3}, "points": [{"kappa": 2, "sigma": 0.1}, {"sigma": 0.2, "ordering": "mean"}]}"""
    )]
    [InlineData(
        "sensitivity",
        """{"measures": ["output"], "ranges": {"psi": {"from": 0.1, "to": 0.2, "scale": "log"}, "ordering": ["mean", "realised"]}}"""
    )]
    public async Task A_clone_asks_for_what_the_original_did(string kind, string request)
    {
        async Task<JsonObject> FilledAsync(string json) => (await RequestReader.ReadStoredAsync(kind, json, null)).Request.Json;
        var original = await FilledAsync(request);

        var draft = Draft.FromJson(JsonNode.Parse(original.ToJsonString())!.AsObject());
        draft.ForgetDefaults();

        Assert.Equal(original.ToJsonString(), (await FilledAsync(draft.ToJson().ToJsonString())).ToJsonString());
    }

    [Fact]
    public async Task The_suggested_sensitivity_names_its_winner_and_takes_more_samples()
    {
        await Page.GotoAsync("/new?kind=sensitivity");
        await Field("Firms N").FillAsync("20");
        await Field("Steps T").FillAsync("150");
        await Button("Start the sensitivity").ClickAsync();

        await Expect(Button("More samples")).ToBeVisibleAsync();
        await Expect(Page.GetByText("Shock size σ matters most for the crash probability.")).ToBeVisibleAsync();
        await ScreenshotsAsync("sensitivity");

        await Button("More samples").DblClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync("Sensitivity (512 samples)");
        var more = await Client.WaitForAsync(await Page.EvaluateAsync<string>("location.pathname.split('/').pop()"));
        Assert.Equal(256 * 5 * 4, more.GetProperty("reuse").GetProperty("reused").GetInt32());
    }

    [Fact]
    public async Task A_sensitivity_in_which_nothing_crashes_opens_on_a_measure_that_varies()
    {
        string id = await Client.RunAsync(
            "sensitivities",
            """
            { "samples": 16, "replicas": 1, "measures": ["crashProbability", "excessVolatility"], "parameters": { "firms": 20, "steps": 100 },
              "ranges": { "sigma": { "from": 0.2, "to": 0.4 }, "kappa": { "from": 2.5, "to": 3 } } }
            """
        );

        await Page.GotoAsync($"/experiments/{id}");

        await Expect(Chart("What drives it: Excess volatility R")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_file_of_points_is_run_from_the_form_and_a_point_can_be_opened()
    {
        await Page.GotoAsync(
            $"/new?request={Uri.EscapeDataString("""{"kind": "sweep", "replicas": 4, "parameters": {"firms": 20, "steps": 200}, "axes": {"sigma": [0.1]}}""")}"
        );

        await ChooseFileAsync(
            "Or run your own list of points",
            "points.csv",
            Encoding.UTF8.GetBytes("sigma,ordering\n0.2,mean\n2,realised\n")
        );
        await Expect(Page.GetByText("2 points, which set sigma, ordering.")).ToBeVisibleAsync();
        await Button("Start the sweep").ClickAsync();
        await Button("Open point 1").ClickAsync();

        await Expect(
                Page.GetByRole(AriaRole.Heading, new() { Name = "Cell point = 1, σ = 2, ordering = realised", Exact = true })
            )
            .ToBeVisibleAsync();
        await Expect(Chart("Survival at point = 1, σ = 2, ordering = realised")).ToBeVisibleAsync();
        await Expect(Chart("Against ordering")).ToContainTextAsync("realised");
    }
}
