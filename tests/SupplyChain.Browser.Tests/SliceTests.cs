using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

/// <summary>Figures and tables say which slice they show, and what in it is easily misread.</summary>
public sealed class SliceTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private const string ThreeAxes = """
        { "name": "Three <axes>", "replicas": 4, "parameters": { "firms": 20, "steps": 200 },
          "axes": { "sigma": [0.2, 0.6, 1, 2], "kappa": [1.5, 3], "omega": [0.02, 0.3] } }
        """;

    private const string Unstable = """
        { "replicas": 4, "parameters": { "firms": 60, "steps": 300 }, "axes": { "sigma": [0.01, 0.3, 2], "kappa": [3, 12, 16] } }
        """;

    private ILocator Aside => Page.Locator("aside");

    [Fact]
    public async Task The_boundary_table_names_and_offers_the_value_that_the_map_does_not_hold()
    {
        string id = await Client.RunAsync("sweeps", ThreeAxes);
        await Page.GotoAsync($"/experiments/{id}?x=kappa&y=omega");
        await Expect(Aside.GetByRole(AriaRole.Heading)).ToHaveTextAsync("The boundary at ω = 0.02");

        await Aside.GetByRole(AriaRole.Combobox).SelectOptionAsync("0.3");

        await Expect(Aside.GetByRole(AriaRole.Heading)).ToHaveTextAsync("The boundary at ω = 0.3");
        double critical = (await Client.GetAnalysisAsync(id)).GetProperty("boundary")[3].GetProperty("criticalSigma").GetDouble();
        await Expect(Aside.GetByRole(AriaRole.Row).Last).ToContainTextAsync(FormattableString.Invariant($"{critical:0.000}"));
        await Expect(Field("Boundary")).ToBeHiddenAsync();
        await ScreenshotsAsync("slice-table");
    }

    [Fact]
    public async Task A_saved_figure_has_its_title_slice_experiment_and_caption()
    {
        const string Title = "Phase diagram at ω = 0.3";
        await Page.GotoAsync($"/experiments/{await Client.RunAsync("sweeps", ThreeAxes)}?omega=0.3");
        await Chart(Title).WaitForAsync();

        var download = await Page.RunAndWaitForDownloadAsync(() => Button($"Save {Title} as SVG").ClickAsync());

        Assert.Equal("three-axes-phase-diagram-at-ω-0-3.svg", download.SuggestedFilename);
        string text = XDocument.Load(await download.PathAsync()).Root!.Value;
        Assert.StartsWith($"{Title}Three <axes> · σ 0.2, 0.6, 1, 2", text);
        Assert.Contains("Replicas: 4", text);
        Assert.Contains("Each cell is one setting of the economy.", text);
    }

    [Fact]
    public async Task A_critical_sigma_is_marked_where_survivors_explode_in_a_search_as_in_a_sweep()
    {
        await Page.GotoAsync($"/experiments/{await Client.RunAsync("sweeps", Unstable)}");
        await Expect(Aside.GetByRole(AriaRole.Row).Filter(new() { HasText = "†" }).Last).ToContainTextAsync("16");
        await Expect(Aside.GetByRole(AriaRole.Row).Nth(1)).Not.ToContainTextAsync("†");

        string search = await Client.RunAsync(
            "boundaries",
            """{ "replicas": 8, "tolerance": 0.05, "parameters": { "firms": 60, "steps": 300 }, "axes": { "kappa": [3, 16, 19] } }"""
        );
        await Page.GotoAsync($"/experiments/{search}");

        await Expect(Chart("Critical shock size").Legend()).ToHaveTextAsync(["Measured", "† Survivors explode"]);
        await Expect(Page.GetByRole(AriaRole.Row).Filter(new() { HasText = "grew without limit" }).GetByRole(AriaRole.Button))
            .ToHaveTextAsync(["16", "19"]);
        await ScreenshotsAsync("slice-exploding");
    }

    [Fact]
    public async Task A_negative_loss_is_explained_and_has_no_colour_on_a_log_scale()
    {
        string id = await Client.RunAsync("sweeps", Unstable);
        Assert.True((await Client.GetRowsAsync(id))[1].GetProperty("lostOutput").GetDouble() < 0);

        await Page.GotoAsync($"/experiments/{id}?measure=lostOutput&log=on&cell=open&sigma=0.01&kappa=12");

        Assert.Equal("#e8ebf0", (await Chart("Phase diagram").ColoursAcrossAsync(0.6))[0]);
        await Expect(Page.Locator("figcaption").First)
            .ToContainTextAsync(new Regex("A negative loss means.*A log scale cannot show"));
        await Expect(Aside).ToContainTextAsync("A negative loss means");
        await ScreenshotsAsync("slice-negative");
    }

    [Fact]
    public async Task Against_words_the_boxes_draw_each_words_boundary_and_theory()
    {
        string id = await Client.RunAsync(
            "sweeps",
            """
            { "replicas": 4, "parameters": { "firms": 30, "steps": 200 },
              "axes": { "sigma": [0.1, 0.5, 0.9, 1.3], "model": ["inventory", "perishable"] } }
            """
        );
        await Page.GotoAsync($"/experiments/{id}");
        var chart = Chart("Crash probability");
        foreach (
            string label in new[] { "inventory: critical σ = ", "perishable: critical σ = ", "perishable: Critical σ in theory" }
        )
            await Expect(chart).ToContainTextAsync(label);
        await ScreenshotsAsync("slice-words");

        await Field("Boundary").ClickAsync();
        await Expect(chart).Not.ToContainTextAsync("critical σ = ");
        await Field("Theory").ClickAsync();
        await Expect(chart).Not.ToContainTextAsync("in theory");
    }

    [Fact]
    public async Task A_word_keeps_its_colour_in_a_chart_that_lacks_the_word_before_it()
    {
        // Every perishable economy crashes here, and so has no volatility.
        string id = await Client.RunAsync(
            "sweeps",
            """
            { "replicas": 2, "parameters": { "firms": 30, "steps": 400, "kappa": 2.6 },
              "axes": { "sigma": [0.55, 0.6], "model": ["perishable", "inventory"] } }
            """
        );
        await Page.GotoAsync($"/experiments/{id}");

        foreach (string title in new[] { "Crash probability", "Excess volatility R at model = inventory" })
            await Expect(Chart(title).Locator(".apexcharts-line[stroke*='230,159,0']")).Not.ToHaveCountAsync(0);
    }

    [Fact]
    public async Task The_boundary_table_fits_a_laptop_with_long_words()
    {
        string id = await Client.RunAsync(
            "sweeps",
            """
            { "replicas": 8, "parameters": { "firms": 20, "steps": 200, "outages": [{ "firms": [0], "steps": 2 }] },
              "axes": { "sigma": [0.125, 0.875, 1.125], "outages[0].capacity": [0, 0.5], "topology": ["regular", "heavyTailed"] } }
            """
        );
        await Page.SetViewportSizeAsync(1280, 800);

        foreach (string axis in new[] { "topology", "outages[0].capacity" })
        {
            await Page.GotoAsync($"/experiments/{id}?y={Uri.EscapeDataString(axis)}");
            Assert.Equal(
                0,
                await Aside.Locator(".table-wrap").EvaluateAsync<int>("table => table.scrollWidth - table.clientWidth")
            );
        }
        await ScreenshotsAsync("slice-laptop");
    }
}
