using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using SupplyChain.Dashboard.Forms;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class FormTests(FormTests.IdleService service) : BrowserTest(service), IClassFixture<FormTests.IdleService>
{
    private ILocator Cost => Page.Locator("aside");

    private ILocator Threat => Field("What goes wrong");

    [Fact]
    public async Task Mistakes_are_named_while_typing_and_a_decimal_comma_is_understood()
    {
        await Page.GotoAsync("/new");
        await Field("Firms N").FillAsync("4");
        await Field("Step").FillAsync("0");
        await Field("Learning rate ω").FillAsync("fast");
        foreach (string label in new[] { "Firms N", "Step", "Learning rate ω" })
            await Expect(Field(label)).ToHaveAttributeAsync("aria-invalid", "true");
        await Expect(Cost).ToContainTextAsync("“Firms N” must be greater than inputs");
        await Expect(Button("Start the sweep")).ToBeDisabledAsync();
        await ScreenshotsAsync("form-faults");

        await Field("Firms N").FillAsync("1.000");
        await Field("Step").FillAsync("0,3");
        await Field("Learning rate ω").FillAsync("0,25");
        await Expect(Page.GetByText("4 values: 0.1; 0.4; 0.7; 1")).ToBeVisibleAsync();
        await Expect(Cost).ToContainTextAsync("What it will cost");
        await Button("curl").ClickAsync();
        await Expect(Cost.Locator("pre")).ToContainTextAsync($"curl {Service.Address}api/v1/sweeps");
        await ScreenshotsAsync("form");

        var parameters = (await StartAsync("sweep")).GetProperty("parameters");
        Assert.Equal((1000, 0.25), (parameters.GetProperty("firms").GetInt32(), parameters.GetProperty("omega").GetDouble()));
    }

    [Fact]
    public async Task Every_kind_has_a_form_with_its_own_fields()
    {
        await Page.GotoAsync("/new");
        await Page.GetByText("More settings").ClickAsync();
        var draft = new Draft(ExperimentKind.All[0]);
        foreach (var kind in ExperimentKind.All)
        {
            await Page.GetByRole(AriaRole.Radio, new() { Name = kind.Title, Exact = true }).CheckAsync();
            await Expect(Button($"Start the {kind.Title.ToLowerInvariant()}")).ToBeVisibleAsync();
            draft.ChangeKind(kind);
            foreach (var field in draft.UsableFields().SelectMany(field => field is GroupField group ? group.Fields : [field]))
                await Expect(Field(field is FirmsField ? $"{field.Label}, by number from 0" : field.Label)).ToBeVisibleAsync();
        }
    }

    [Fact]
    public async Task A_run_asks_an_analysts_questions_in_order_and_a_shock_can_follow_to_another_network()
    {
        string bikes = await ImportAsync("Bikes", Encoding.UTF8.GetString(Example.ReadFile(Example.BikeNetwork))),
            plain = await ImportAsync("Plain", "supplier,customer,flow\nmine,mill,1\nmill,households,2\n");
        await Page.GotoAsync($"/new?kind=run&network={bikes}");
        await Expect(Page.Locator("#request h2")).ToContainTextAsync(["Which network", "What goes wrong", "Whose loss"]);
        await Expect(Field("Seed")).ToBeHiddenAsync();
        await Page.GetByText("More settings").ClickAsync();
        await Expect(Field("Seed")).ToBeVisibleAsync();
        await Expect(Field("Replica").Or(Field("Restart after a crash"))).ToHaveCountAsync(0);

        await Button("Add a shock").ClickAsync();
        await Threat.GetByLabel("Or a whole region").SelectOptionAsync("East");
        await Field("Network").SelectOptionAsync(plain);
        await Expect(Cost).ToContainTextAsync("“Shock 1: Firms, region” has no use here");
        await ScreenshotsAsync("form-other-network");
        await Field("In the region").SelectOptionAsync("");
        await Threat.GetByLabel("Add a firm").SelectOptionAsync("mill");

        Assert.Equal(
            "mill",
            (await StartAsync("run")).GetProperty("parameters").GetProperty("shocks")[0].GetProperty("firms")[0].GetString()
        );
    }

    [Fact]
    public async Task A_network_that_was_told_its_units_gives_a_plan_in_days_with_shares_in_per_cent()
    {
        await Page.GotoAsync(
            $"/networks/{await ImportAsync("Mill", "supplier,customer,flow,stock\nmine,mill,1,20\nmill,households,2,\n")}"
        );
        await Field("Flows are for a").SelectOptionAsync("year");
        await Field("Flows are in").FillAsync("€ million");
        await Field("A step is a").SelectOptionAsync("day");
        await Button("Save").ClickAsync();
        await Expect(Page.GetByText("Saved.")).ToBeVisibleAsync();
        await Expect(Page.GetByText("Total output, € million a year")).ToBeVisibleAsync();
        await ScreenshotsAsync("network-units");

        await Link("Buffer plan").ClickAsync();
        await Expect(Field("Outage days")).ToHaveValueAsync("30");
        await Field("Budgets").FillAsync("5 25");
        await Expect(Page.GetByText("Read as 500% and 2,500%.")).ToBeVisibleAsync();
        await Field("Budgets").FillAsync("5% 25%");
        await ScreenshotsAsync("form-plan");

        var request = await StartAsync("buffer plan");
        Assert.Equal([0.05, 0.25], request.GetProperty("budgets").Deserialize<double[]>()!);
        Assert.Equal(365, request.GetProperty("stepsPerPeriod").GetDouble());
    }

    [Fact]
    public async Task A_dense_table_starts_from_value_added_and_needs_by_share_and_a_stake_takes_firms()
    {
        string[] sectors = ["a", "b", "c", "d"];
        string links = string.Concat(
            from seller in sectors
            from buyer in sectors.Append("households")
            select $"{seller},{buyer},{(buyer.Length == 1 ? 1 : 100)}\n"
        );
        string dense = await ImportAsync("Dense", $"supplier,customer,flow\n{links}");
        await Page.GotoAsync("/new?kind=run");
        await Field("Network").SelectOptionAsync(dense);
        await Expect(Field("What counts")).ToHaveValueAsync("valueAdded");
        await Expect(Field("What counts").Locator("option")).ToHaveTextAsync(["value added", "sales", "output of all firms"]);
        await Expect(Field("Need where none is given")).ToHaveValueAsync("byShare");
        await Field("Need where none is given").SelectOptionAsync("critical");
        await Expect(Cost).ToContainTextAsync("set “Need where none is given” to byShare");
        await Field("Need where none is given").SelectOptionAsync("byShare");
        await Field("Whose loss").GetByLabel("Add a firm").SelectOptionAsync("b");
        await ScreenshotsAsync("form-stake");

        var original = await StartAsync("run");
        var parameters = original.GetProperty("parameters");
        Assert.Equal(
            ("""{"of":"valueAdded","firms":["b"]}""", "product"),
            (parameters.GetProperty("stake").GetRawText(), parameters.GetProperty("poolBy").GetString())
        );
        await Link("Clone").ClickAsync();
        Assert.Equal(original.GetRawText(), (await StartAsync("run")).GetRawText());
    }

    [Fact]
    public async Task An_outage_on_an_imported_network_is_submitted_and_its_clone_differs_only_where_edited()
    {
        string network = await ImportAsync("Ring", "supplier,customer\nmine,mill\nmill,shop\nshop,mine\n");
        await Page.GotoAsync("/new?kind=run");
        await Field("Network").SelectOptionAsync(network);
        await Expect(Field("Firms N")).ToBeHiddenAsync();
        await Button("Add an outage").ClickAsync();
        await Threat.GetByLabel("Add a firm").SelectOptionAsync("mill");
        await Expect(Cost.Locator("pre")).ToContainTextAsync("mill");
        await ScreenshotsAsync("form-outage");
        var original = JsonObject.Create(await StartAsync("run"))!;
        Assert.Equal("mill", (string?)original["parameters"]!["outages"]![0]!["firms"]![0]);

        await Link("Clone").ClickAsync();
        await Field("Inventory buffer κ").FillAsync("3");
        var clone = JsonObject.Create(await StartAsync("run"));

        original["parameters"]!["kappa"] = 3;
        Assert.Equal(original.ToJsonString(), clone!.ToJsonString());
    }

    [Fact]
    public async Task What_was_typed_outlasts_a_visit_elsewhere_and_a_reload()
    {
        await Page.GotoAsync("/new?kind=run");
        await Field("Household demand c").FillAsync("1,500");
        await Expect(Page.GetByText("Read as 1.5.")).ToBeVisibleAsync();
        await Page.WaitForFunctionAsync("() => location.search.includes('1.5')");

        await Link("Networks").First.ClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync("Networks");
        await Page.GoBackAsync();
        await Expect(Field("Household demand c")).ToHaveValueAsync("1.5");
        await Page.ReloadAsync();

        await Expect(Field("Household demand c")).ToHaveValueAsync("1.5");
        await Expect(Button("Start the run")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_preset_fills_in_the_form()
    {
        await Page.GotoAsync("/new");
        await Field("Start from a preset").SelectOptionAsync("phase-diagram");
        await Expect(Field("Name")).ToHaveValueAsync("Phase diagram");
    }

    private async Task<string> ImportAsync(string name, string links)
    {
        var upload = await Client.PostAsync($"/api/v1/networks?name={name}", new StringContent(links, Encoding.UTF8));
        return (await upload.ReadJsonAsync(System.Net.HttpStatusCode.Created)).GetProperty("id").ToString();
    }

    private async Task<JsonElement> StartAsync(string kind)
    {
        await Button($"Start the {kind}").ClickAsync();
        await Expect(Page.GetByText("Waiting for a worker")).ToBeVisibleAsync();
        return (
            await Client.GetExperimentAsync(await Page.EvaluateAsync<string>("location.pathname.split('/').pop()"))
        ).GetProperty("request");
    }

    public sealed class IdleService : ServiceFixture
    {
        public IdleService() => Workers = 0;
    }
}
