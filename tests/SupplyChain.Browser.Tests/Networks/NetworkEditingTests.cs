using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests.Networks;

public class NetworkEditingTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private const string Mill = """
        supplier,customer,flow,product,stock,need
        Mine,Mill,30,ore,10,optional
        Pit,Mill,10,ore,,critical
        Well,Mill,5,,,
        Mill,Shop,100,,,
        Shop,households,150,,,
        """;

    private ILocator Firm => Field("The firm");

    private ILocator Unsaved => Field("Unsaved edits");

    [Fact]
    public async Task A_wrong_figure_is_corrected_run_again_compared_and_reported()
    {
        string first = await ImportAsync("Loop", "supplier,customer,flow,stock\nMine,Mill,50,10\nMill,households,120,");
        string test = await Client.RunAsync(
            "stress-tests",
            $$$"""{"name": "Outages", "outage": {"steps": 30}, "parameters": {"model": "demandLed", "network": "{{{first}}}"}}"""
        );
        await Page.GotoAsync($"experiments/{test}");
        await Page.Locator(".page-header").GetByRole(AriaRole.Link, new() { Name = "Loop" }).ClickAsync();
        await Field("Firms").GetByRole(AriaRole.Button, new() { Name = "Mill" }).ClickAsync();

        await Firm.GetByLabel("Stock", new() { Exact = true }).FillAsync("25");
        await Firm.GetByRole(AriaRole.Button, new() { Name = "Use it there too" }).ClickAsync();
        await Expect(Firm).ToContainTextAsync("the firm's: 25");
        await Button("Save as a new version").DblClickAsync();
        await Expect(Field("History")).ToContainTextAsync("Mill: stock set to 25");
        await Expect(Field("History").GetByRole(AriaRole.Listitem)).ToHaveCountAsync(2);
        await ScreenshotsAsync("network-history");

        await Button("Run again on this version").ClickAsync();
        await Expect(Page).ToHaveURLAsync(new Regex($"compare\\?ids={test}"));
        string comparison = Page.Url;
        await Expect(Field("What changed")).ToContainTextAsync("Mine → Mill: stock cleared (it was 10)");
        await Expect(Field("Firms that moved most").GetByRole(AriaRole.Rowheader).First).ToHaveTextAsync("Mine");
        await ScreenshotsAsync("loop-compare");

        await Page.GetByRole(AriaRole.Link, new() { Name = "Outages (on version 2)" }).First.ClickAsync();
        await Page.GetByText("Export", new() { Exact = true }).ClickAsync();
        string report = Encoding.UTF8.GetString(
            await Page.GetByRole(AriaRole.Link, new() { Name = "Report One page" }).DownloadAsync()
        );
        Assert.Contains("Loop, version 2", report);
        Assert.Contains("The network gave the stock of all 1 input", report);

        await Page.GotoAsync($"experiments/{test}");
        await Expect(Field("Newer network")).ToContainTextAsync("Loop, version 2");
        await ScreenshotsAsync("newer-network");
        await Button("Run again on the new version").ClickAsync();
        await Expect(Page).ToHaveURLAsync(comparison);
    }

    [Fact]
    public async Task Values_are_edited_in_place_or_for_a_selection_and_a_bad_one_loses_nothing()
    {
        await Page.GotoAsync($"networks/{await ImportAsync("Mill", Mill)}?firm=1");
        await Expect(Firm).ToContainTextAsync("overridden: the model uses critical");
        await Expect(Firm).ToContainTextAsync("assumed: 30");

        await Field("Lead time of Well → Mill").FillAsync("soon");
        await Expect(Firm).ToContainTextAsync("It must be a whole number from 0 to 365");
        await Field("Select Pit").First.CheckAsync();
        await Field("Select Well").First.CheckAsync();
        await Field("To the value").FillAsync("12");
        await Button("Set").ClickAsync();
        await Field("New supplier").FillAsync(Markup);
        await Field("With a flow of").FillAsync("7");
        await Button("Add the supplier").ClickAsync();
        await Expect(Unsaved).ToContainTextAsync("was not in the network");
        await ScreenshotsAsync("network-editing");
        await Expect(Button("Save as a new version")).ToBeDisabledAsync();

        await Button("Remove Mine → Mill (ore)").ClickAsync();
        await Field("Firms").GetByRole(AriaRole.Button, new() { Name = "Shop" }).ClickAsync();
        await Expect(Field("Flow of Mill → Shop")).ToHaveValueAsync("100");
        await Firm.GetByRole(AriaRole.Button, new() { Name = "Mill", Exact = true }).ClickAsync();
        await Expect(Field("Lead time of Well → Mill")).ToHaveValueAsync("soon");
        await Field("Lead time of Well → Mill").FillAsync("4");
        await Button("Save as a new version").ClickAsync();
        await Expect(Field("History"))
            .ToContainTextAsync("1 link removed; 1 link added; 2 links with another stock; 1 link with another leadTime");

        await Field("Name of all versions").FillAsync("Rolling mill");
        await Button("Rename").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToHaveTextAsync("Rolling mill");
        await Page.GotoAsync("networks");
        await Expect(Link("Rolling mill")).ToHaveCountAsync(1);
        await Page.GotoAsync("new");
        await Expect(Field("Network").Locator("option", new() { HasText = "Rolling mill" }))
            .ToHaveTextAsync(["Rolling mill, version 2 (6 firms)"]);
    }

    [Fact]
    public async Task A_new_edition_takes_over_the_attributes_and_names_who_came_and_went()
    {
        string first = await ImportAsync("Quarterly", Mill);
        await Page.GotoAsync("networks");
        await ChooseFileAsync(
            "File",
            "autumn.csv",
            "supplier,customer,flow\nMine,Mill,33\nLake,Mill,5\nMill,households,90"u8.ToArray()
        );
        await Field("New edition of").SelectOptionAsync(first);
        await Expect(Field("What it reads as")).ToContainTextAsync("3 firms, 'Pit', 'Well', 'Shop'");
        await ScreenshotsAsync("network-edition");
        await Button("Import").ClickAsync();

        await Expect(Page.Locator(".page-header")).ToContainTextAsync("Version 2");
        await Field("Select every firm found").CheckAsync();
        await Field("For 3 selected firms, set").SelectOptionAsync("link.leadTime");
        await Field("To the value").FillAsync("2");
        await Button("Set").ClickAsync();
        await Field("Firms").GetByRole(AriaRole.Button, new() { Name = "Mill" }).ClickAsync();
        await Expect(Field("Stock of Mine → Mill (ore)")).ToHaveValueAsync("10");
        await Expect(Field("Lead time of Lake → Mill")).ToHaveValueAsync("2");
        await Button("Undo all").ClickAsync();
        await Expect(Unsaved).ToHaveCountAsync(0);
    }

    private async Task<string> ImportAsync(string name, string file) =>
        (
            await (await Client.PostAsync($"/api/v1/networks?name={name}&step=day", new StringContent(file))).ReadJsonAsync(
                HttpStatusCode.Created
            )
        )
            .GetProperty("id")
            .ToString();
}
