using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class SweepPageTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private const string NeverCrashes = "#440154",
        AlwaysCrashes = "#fde725",
        Blank = "#e8ebf0";

    // The edges of the cells are at σ = 0.1, 0.3, 1.2 and 2.8.
    private const string Uneven = """
        { "name": "Uneven", "replicas": 8, "parameters": { "firms": 40, "steps": 200 },
          "axes": { "sigma": [0.2, 0.4, 2], "kappa": [2.6, 3] } }
        """;

    private ILocator Diagram => Chart("Phase diagram");

    [Fact]
    public async Task A_sweep_submitted_in_the_form_is_drawn_from_its_data_and_true_to_scale()
    {
        await Page.GotoAsync($"/new?request={Uri.EscapeDataString(Uneven)}");
        await Page.GetByText("More settings").ClickAsync();
        await Field("Seed").FillAsync("7");
        await Button("Start the sweep").ClickAsync();
        await Expect(Page.Locator("[data-state=succeeded]")).ToBeVisibleAsync();
        await Page.ReloadAsync();

        string[] colours = await Diagram.ColoursAcrossAsync(0.25);
        Assert.Equal([NeverCrashes, AlwaysCrashes], colours.Distinct());
        Assert.Equal((1.2 - 0.1) / (2.8 - 0.1), (double)Array.IndexOf(colours, AlwaysCrashes) / colours.Length, 0.005);
        await Expect(Diagram).ToContainTextAsync("Measured boundary");

        var cell = (await Client.GetRowsAsync(Page.Url.Split('/')[^1])).First();
        var curves = Chart("Excess volatility R");
        await curves.PressAsync("ArrowRight");
        Assert.Equal(0.2, await curves.TipValueAsync("Shock size σ"));
        Assert.Equal(cell.GetProperty("excessVolatility").GetDouble(), await curves.TipValueAsync("Excess volatility R"), 1e-5);
        await Expect(curves.Locator(".apexcharts-area-series .apexcharts-series")).ToHaveCountAsync(2);

        // The keyboard's cursor must be where ApexCharts has put the point.
        var cursor = (await curves.Locator(".chart-cursor").BoundingBoxAsync())!;
        var dot = (await curves.Locator(".apexcharts-marker").First.BoundingBoxAsync())!;
        Assert.Equal(cursor.X + cursor.Width / 2, dot.X + dot.Width / 2, 1f);
        Assert.Equal(cursor.Y + cursor.Height / 2, dot.Y + dot.Height / 2, 1f);
    }

    [Fact]
    public async Task A_curve_is_read_picked_zoomed_and_saved_with_the_pointer()
    {
        await Page.GotoAsync($"/experiments/{await Client.RunAsync("sweeps", Uneven)}");
        var curves = Chart("Crash probability");

        await curves.HoverAsync(0.97, 0.97);
        Assert.Equal((2, 1), (await curves.TipValueAsync("Shock size σ"), await curves.TipValueAsync("Crash probability")));
        await curves.ClickAsync(0.97, 0.97);
        await Expect(Page.Locator("aside")).ToContainTextAsync("Cell σ = 2,");
        await Expect(Chart("Crash times at σ = 2, κ = 2.6").Or(Chart("Crash times at σ = 2, κ = 3"))).ToBeVisibleAsync();

        await curves.HoverAsync(0.05, 0.5);
        await Page.Mouse.DownAsync();
        await curves.HoverAsync(0.3, 0.5);
        await Page.Mouse.UpAsync();
        await Expect(curves.Locator(".apexcharts-xaxis-label tspan").Last)
            .ToHaveTextAsync(new System.Text.RegularExpressions.Regex("^0"));
        await Button("Zoom out").ClickAsync();
        await Expect(Button("Zoom out")).ToBeHiddenAsync();

        var saved = XDocument.Load(new MemoryStream(await Button("Save Crash probability as SVG").DownloadAsync()));
        Assert.Contains(saved.Descendants(), element => element is { Name.LocalName: "text", Value: "κ = 2.6" });
        Assert.Equal("PNG"u8.ToArray(), (await Button("Save Crash probability as PNG").DownloadAsync())[1..4]);
    }

    [Fact]
    public async Task A_cell_opens_its_statistics_and_a_replica_opens_that_very_run()
    {
        string id = await Client.RunAsync("sweeps", Uneven);
        await Page.GotoAsync($"/experiments/{id}");
        await Diagram.ClickAsync(0.9, 0.25);

        await Expect(Page.Locator("aside")).ToContainTextAsync("Cell σ = 2, κ = 2.6");
        await Expect(Page.Locator("aside")).ToContainTextAsync("8 of 8 crashed");
        await Expect(Chart("Crash times at σ = 2, κ = 2.6")).ToBeVisibleAsync();
        await Expect(Chart("Along κ at σ = 2")).ToBeVisibleAsync();
        await ScreenshotsAsync("cell");

        var replica = Page.Locator(".replica").Nth(3);
        string crashTime = (await replica.InnerTextAsync()).Split(' ')[^1];
        await replica.ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Name = $"The economy crashed at step {crashTime}", Exact = true }))
            .ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_link_shows_the_same_measure_axes_slice_and_cell_chosen_with_the_keyboard()
    {
        string id = await Client.RunAsync(
            "sweeps",
            """
            { "replicas": 2, "parameters": { "firms": 20, "steps": 50 },
                "axes": { "sigma": [0.1, 0.2], "kappa": [2, 3], "psi": [0.1, 0.2] } }
            """
        );
        await Page.GotoAsync($"/experiments/{id}");
        await Field("Measure").SelectOptionAsync("output");
        await Expect(Chart("Mean output of a firm at ψ = 0.1")).ToBeVisibleAsync();
        await Field("Up").SelectOptionAsync("psi");
        await Field("Inventory buffer κ").SelectOptionAsync("2");
        var slice = Chart("Phase diagram at κ = 2");
        await Expect(slice).ToContainTextAsync("Perishing rate ψ");
        foreach (string key in new[] { "ArrowUp", "ArrowUp", "ArrowLeft", "Enter" })
            await slice.PressAsync(key);
        await Expect(Page.Locator("aside")).ToContainTextAsync("Cell σ = 0.1, κ = 2, ψ = 0.2");

        await Page.ReloadAsync();

        await Expect(Page.Locator("aside")).ToContainTextAsync("Cell σ = 0.1, κ = 2, ψ = 0.2");
        await slice.HoverAsync(0.25, 0.75);
        double stored = (await Client.GetRowsAsync(id))[1].GetProperty("output").GetDouble();
        Assert.Equal(stored, await slice.TipValueAsync("Mean output of a firm"), 1e-3);
    }

    [Fact]
    public async Task Cells_without_shocks_survivors_or_a_stationary_state_and_runaways_break_no_chart()
    {
        string id = await Client.RunAsync(
            "sweeps",
            """
            { "replicas": 2, "parameters": { "firms": 20, "steps": 4000 },
                "axes": { "sigma": [0, 0.001, 3], "kappa": [2.6, 15, 25] } }
            """
        );
        Assert.Contains(await Client.GetRowsAsync(id), row => row.GetProperty("runaways").GetInt32() > 0);

        await Page.GotoAsync($"/experiments/{id}?measure=excessVolatility&log=on&cell=open&sigma=0&kappa=25&x=nonsense");

        await Expect(Diagram.Locator(".chart-legend")).ToContainTextAsync("No stationary state");
        await Expect(Diagram.Locator(".chart-legend")).ToContainTextAsync("Output ran away");
        await Expect(Page.Locator("aside")).ToContainTextAsync("cannot run even without shocks");
        await Expect(Chart("Excess volatility R at κ = 2.6")).ToBeVisibleAsync();
        await ScreenshotsAsync("marked-cells");
    }

    [Fact]
    public async Task The_perishable_model_has_its_theory_on_top_until_that_is_switched_off()
    {
        string id = await Client.RunAsync(
            "sweeps",
            """
            { "replicas": 4, "parameters": { "model": "perishable", "firms": 30, "steps": 100 },
              "axes": { "sigma": { "from": 0.1, "to": 1.1, "step": 0.1 },
                  "kappa": { "from": 1.2, "to": 24, "count": 9, "scale": "log" } } }
            """
        );
        await Page.GotoAsync($"/experiments/{id}");
        await Expect(Diagram).ToContainTextAsync("Critical σ in theory");
        await Expect(Diagram).ToContainTextAsync("σₘₐₓ");
        await ScreenshotsAsync("perishable");

        await Field("Theory").ClickAsync();

        await Expect(Diagram).Not.ToContainTextAsync("σₘₐₓ");
    }

    [Fact]
    public async Task A_running_sweep_shows_the_whole_diagram_and_can_be_cancelled_and_resumed()
    {
        // Far more than any machine finishes during the test.
        string id = await Client.SubmitAsync(
            "sweeps",
            """
            { "replicas": 1000, "parameters": { "firms": 300, "steps": 2000 },
              "axes": { "sigma": { "from": 0.1, "to": 1.2, "count": 100 }, "kappa": { "from": 1.5, "to": 3, "count": 100 } } }
            """
        );
        await Page.GotoAsync($"/experiments/{id}");

        string[] colours = await Diagram.ColoursAcrossAsync(0.5);
        Assert.DoesNotContain(Blank, colours);
        Assert.Equal((NeverCrashes, AlwaysCrashes), (colours[0], colours[^1]));
        await Expect(Page.GetByRole(AriaRole.Region, new() { Name = "Progress" })).ToContainTextAsync("left");
        await ScreenshotsAsync("running");

        await Button("Cancel").ClickAsync();
        await Expect(Page.GetByText("so its results are partial")).ToBeVisibleAsync();
        await Wait.UntilAsync(async () => (await Diagram.ColoursAcrossAsync(0.5)).Contains(Blank));
        await Button("Resume").ClickAsync();
        await Button("Cancel").ClickAsync();
        await Client.WaitForAsync(id, "cancelled");
    }

    [Fact]
    public async Task Adding_replicas_and_refining_reuse_what_is_stored()
    {
        await Page.GotoAsync($"/experiments/{await Client.RunAsync("sweeps", Uneven)}");
        await Field("Replicas in all").FillAsync("10");
        await Button("Add replicas").ClickAsync();
        var more = await OpenedAsync("Uneven (10 replicas)");
        var reuse = more.GetProperty("reuse");
        Assert.Equal((48, 12), (reuse.GetProperty("reused").GetInt32(), reuse.GetProperty("computed").GetInt32()));

        await Button("Refine near the boundary").ClickAsync();
        var refined = await OpenedAsync("Uneven (10 replicas) (refined)");
        var sigmas = refined.GetProperty("request").GetProperty("axes").GetProperty("sigma");
        Assert.Equal([0.2, 0.4, 0.8, 1.2, 1.6, 2], sigmas.Deserialize<double[]>()!);
        await Expect(Page.GetByText("60 reused")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_chart_is_saved_as_plain_svg_with_its_axes_and_as_png()
    {
        await Page.GotoAsync($"/experiments/{await Client.RunAsync("sweeps", Uneven)}");
        await Diagram.WaitForAsync();

        var svg = XDocument.Parse(Encoding.UTF8.GetString(await Button("Save Phase diagram as SVG").DownloadAsync()));
        string[] texts =
        [
            .. svg.Descendants().Where(element => element.Name.LocalName == "text").Select(element => element.Value),
        ];
        Assert.Superset(
            new HashSet<string> { "Shock size σ", "Inventory buffer κ", "Crash probability", "Measured boundary" },
            texts.ToHashSet()
        );
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "foreignObject");

        byte[] png = await Button("Save Phase diagram as PNG").DownloadAsync();
        Assert.Equal("PNG", Encoding.ASCII.GetString(png, 1, 3));
        Assert.Equal(
            3 * (int)svg.Root!.Attribute("width")!,
            System.Buffers.Binary.BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16))
        );
    }

    private async Task<JsonElement> OpenedAsync(string name)
    {
        await Expect(Page.Locator("h1")).ToHaveTextAsync(name);
        var experiment = await Client.WaitForAsync(await Page.EvaluateAsync<string>("location.pathname.split('/').pop()"));
        await Page.ReloadAsync();
        return experiment;
    }
}
