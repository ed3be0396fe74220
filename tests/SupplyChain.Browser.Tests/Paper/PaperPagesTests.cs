using System.Text.RegularExpressions;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests.Paper;

public partial class PaperPagesTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private ILocator Stat(string label) =>
        Page.Locator(".stat", new() { Has = Page.GetByText(label, new() { Exact = true }) }).Locator(".value");

    private ILocator Region(string name) => Page.GetByRole(AriaRole.Region, new() { Name = name, Exact = true });

    private async Task OpenAsync(string route, string request) =>
        await Page.GotoAsync($"experiments/{await Client.RunAsync(route, request)}");

    [Fact]
    public async Task The_theory_page_follows_what_is_typed_and_keeps_it_in_the_address()
    {
        await Page.GotoAsync("theory");
        await Expect(Stat("Output y*")).ToHaveTextAsync("10.34");
        await Expect(Chart("Eigenvalues against the buffer")).ToBeVisibleAsync();

        await Field("Inventory buffer κ").FillAsync("10,5");
        await Expect(Stat("After a small push")).ToHaveTextAsync("Oscillates");
        await Expect(Page.GetByText("outside the linearly stable region")).ToBeVisibleAsync();
        await Expect(Page).ToHaveURLAsync("/theory?kappa=10.5");

        await Field("Perishing rate ψ").FillAsync(Markup);
        await Expect(Page.Locator(".field-error")).ToContainTextAsync(Markup);
        await Expect(Stat("After a small push")).ToHaveTextAsync("Oscillates");

        await Link("Perishable").ClickAsync();
        await Expect(Stat("Critical shock")).ToHaveTextAsync("0.2589");
        await Field("Shock size σ").FillAsync("0.3");
        await Expect(Page.GetByText("This economy is fragile")).ToBeVisibleAsync();
        await Expect(Chart("Mean-field map")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_card_is_measured_at_the_press_of_a_button()
    {
        await Page.GotoAsync("paper");
        var card = Page.GetByRole(AriaRole.Article, new() { Name = "The flows through a firm" });
        await Expect(card).ToContainTextAsync("has not been run");

        await card.GetByRole(AriaRole.Button, new() { Name = "Run the quick preset" }).ClickAsync();

        await Expect(card.Locator("tbody tr")).ToContainTextAsync(["6.977"]);
        await Expect(card.Locator("header .badge")).ToHaveTextAsync("Agrees");
        await Expect(Chart("A firm's flows without shocks")).ToBeVisibleAsync();
        await Expect(Page.GetByText("the paper is right about the state in which an economy rests.")).ToBeVisibleAsync();
        await card.GetByRole(AriaRole.Link, new() { Name = "Change an assumption" }).ClickAsync();
        await Expect(Field("Name")).ToHaveValueAsync("Paper: the stationary state (quick)");
    }

    [Fact]
    public async Task A_card_with_two_readings_opens_either_in_the_form()
    {
        await Page.GotoAsync("paper");
        var presets = Page.Locator("#scaling .preset");
        await Expect(presets).ToContainTextAsync(["at L₀ = 6 has not been run", "at L₀ = 1 has not been run"]);

        await presets.First.GetByRole(AriaRole.Link).ClickAsync();

        await Expect(Field("Labour cap L₀")).ToHaveValueAsync("6");
    }

    [Fact]
    public async Task The_form_names_the_time_scales_of_the_belgian_replay_and_sets_them_together()
    {
        await Page.GotoAsync("new?kind=risk");
        await Expect(Field("Time scales")).ToHaveValueAsync("default");

        await Field("Time scales").SelectOptionAsync("slow");
        await Expect(Field("Hiring time")).ToHaveValueAsync("56");
        await ScreenshotsAsync("time-scales");
        await Field("Firing time").FillAsync("5");
        await Expect(Field("Time scales")).ToHaveValueAsync("own");

        await Field("Time scales").SelectOptionAsync("default");
        await Expect(Field("Hiring time")).ToHaveValueAsync("");
    }

    [Fact]
    public async Task A_cell_of_a_stability_map_opens_its_theory()
    {
        await OpenAsync("stability-maps", """{ "axes": { "psi": [0.08, 0.1, 0.12], "kappa": [6, 10, 14] } }""");

        await Chart("Stability diagram").ClickAsync();

        await Expect(Page).ToHaveURLAsync(TheoryOfTheMiddleCell());
        await Expect(Stat("After a small push")).ToHaveTextAsync("Oscillates");
    }

    [Fact]
    public async Task A_scaling_shows_its_collapses_and_what_is_not_pinned_down()
    {
        await OpenAsync("scalings", """{ "replicas": 12, "axes": { "firms": [15, 20, 30], "steps": [150, 200, 300] } }""");

        foreach (
            string chart in (string[])
                ["Collapse of the crash probability", "Collapse of the crash-time variance", "Shift s(v)", "Width w(v)"]
        )
            await Expect(Chart(chart)).ToBeVisibleAsync();
        await Expect(Region("Fit")).ToContainTextAsync("Not pinned down");
        await Expect(Region("Transitions").Locator("tbody tr")).ToHaveCountAsync(9);
    }

    [Fact]
    public async Task A_sweep_shows_the_volatility_fits_of_the_line_chosen()
    {
        await OpenAsync(
            "sweeps",
            """
            { "replicas": 6, "parameters": { "model": "perishable", "firms": 40, "steps": 200 },
              "axes": { "kappa": [2, 20], "sigma": { "from": 0.1, "to": 0.4, "step": 0.02 } } }
            """
        );
        var section = Region("Excess volatility");
        await Expect(section.Locator("tbody th")).ToHaveTextAsync(["Whole-run R", "Settled R"]);
        await Expect(Chart("Against the distance to the boundary at κ = 2")).ToBeVisibleAsync();

        await section.GetByLabel("Inventory buffer κ").SelectOptionAsync("20");

        await Expect(section).ToContainTextAsync("does not cross ½");
    }

    [Fact]
    public async Task A_boundary_over_suppliers_is_drawn_beside_the_square_root_law()
    {
        await OpenAsync(
            "boundaries",
            """
            { "replicas": 4, "tolerance": 0.05, "parameters": { "model": "perishable", "firms": 20, "steps": 150 }, "axes": { "suppliersPerInput": [1, 2] } }
            """
        );

        await Expect(Chart("Critical σ against the number of suppliers")).ToContainTextAsync("√M through the point at M = 1");
    }

    [Fact]
    public async Task A_run_with_chosen_buffers_can_measure_its_critical_buffer()
    {
        await OpenAsync(
            "runs",
            """{ "restartAfterCrash": true, "parameters": { "firms": 20, "steps": 400, "kappa": 3, "trim": 0.01 } }"""
        );
        await Expect(Region("Chosen buffers")).ToContainTextAsync("one every");

        await Button("Measure the critical buffer").ClickAsync();

        await Expect(Stat("Critical buffer")).ToHaveTextAsync(ABuffer());
        await Expect(Chart("Mean buffer against the critical buffer")).ToContainTextAsync("Measured critical buffer");
    }

    [GeneratedRegex(@"theory\?.*kappa=10&psi=0\.1&")]
    private static partial Regex TheoryOfTheMiddleCell();

    [GeneratedRegex(@"^[12]\.\d+$")]
    private static partial Regex ABuffer();
}
