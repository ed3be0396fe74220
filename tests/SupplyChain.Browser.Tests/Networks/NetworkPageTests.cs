using System.IO.Compression;
using System.Net;
using System.Text;
using System.Xml.Linq;
using Microsoft.Playwright;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests.Networks;

public class NetworkPageTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private ILocator Title => Page.GetByRole(AriaRole.Heading, new() { Level = 1 });

    private ILocator DrawnFirms => Page.Locator(".drawing .firm");

    [Fact]
    public async Task An_ambiguous_upload_is_explained_and_goes_through_once_the_option_is_set()
    {
        await Page.GotoAsync("networks");
        await ChooseFileAsync(
            "File",
            "suppliers.csv",
            Encoding.Latin1.GetBytes($"From;To;Value\nMüller;{Markup};1.200\nMüller;{Markup};300\n{Markup};households;4.000\n")
        );
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("Row 2, column 3: The decimal mark is ambiguous");
        await ScreenshotsAsync("networks-upload");

        await Field("Decimal mark").SelectOptionAsync("comma");
        await Button("Import").ClickAsync();
        await Expect(Title).ToHaveTextAsync("suppliers");
        await Expect(Field("Warnings")).ToContainTextAsync($"'Müller' to '{Markup}' in row 3");
        await Expect(Field("What was read")).ToContainTextAsync("5,500");
        await Expect(DrawnFirms).ToHaveCountAsync(2);
        await Expect(Chart("Degrees")).ToBeVisibleAsync();

        await Button("Delete").ClickAsync();
        await Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Delete" }).ClickAsync();
        await Expect(Title).ToHaveTextAsync("Networks");
        Assert.DoesNotContain("\"name\":\"suppliers\"", await Client.GetStringAsync("/api/v1/networks"));
    }

    [Fact]
    public async Task A_table_is_shown_corrected_imported_and_then_described()
    {
        const string table = "Year,,P,Q,R,S\n2030,Mine,1,2,30,9\n2030,Mill,3,4,40,8\n2031,Mine,5,6,50,7\n2031,Mill,7,8,60,6";
        await Page.GotoAsync("networks");
        await ChooseFileAsync("File", "years.csv", Encoding.UTF8.GetBytes(table));
        await Page.GetByLabel("Year", new() { Exact = true }).SelectOptionAsync("Year=2031");
        await Expect(Field("The sheet")).Not.ToContainTextAsync("2030");

        await Field("The sheet").GetByTitle("5", new() { Exact = true }).ClickAsync();
        await Field("The sheet").GetByTitle("8", new() { Exact = true }).ClickAsync();
        await Expect(Field("What it reads as")).ToContainTextAsync("149");
        await Field("Role of column F").SelectOptionAsync("");
        await Expect(Field("What it reads as")).ToContainTextAsync("136");
        await ScreenshotsAsync("networks-layout");
        await Button("Import").ClickAsync();
        await Expect(Title).ToHaveTextAsync("years");

        await ChooseFileAsync("Table's file", "firms.csv", Encoding.UTF8.GetBytes($"firm,name,region\nMill,{Markup},North"));
        await Button("Add the table").ClickAsync();
        await Expect(Field("Drawing").GetByLabel(Markup)).ToBeVisibleAsync();
        await Expect(Page.GetByRole(AriaRole.Rowheader).First).ToContainTextAsync("Mill · North");
    }

    [Fact]
    public async Task The_sheets_are_listed_until_one_is_chosen_whose_imports_then_become_suppliers()
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (string year in (string[])["2030", "2031"])
            {
                using var entry = new StreamWriter(zip.CreateEntry($"{year}.csv").Open());
                entry.Write($"Uses in {year} {Markup}\n,Ore,Cars,Households,Imports\nOre,12,78,60,-50\nCars,8,22,190,-20");
            }
        }
        await Page.GotoAsync("networks");
        await ChooseFileAsync("File", "years.zip", packed.ToArray());
        await Expect(Field("Sheets that hold a network")).ToContainTextAsync($"Uses in 2031 {Markup}");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToHaveCountAsync(0);
        await ScreenshotsAsync("networks-sheets");

        await Button("2031.csv").ClickAsync();
        await Page.GetByLabel("Imports", new() { Exact = true }).SelectOptionAsync("suppliers");
        await Expect(Field("What it reads as"))
            .ToContainTextAsync("Imported inputs of 32.73 became 2 firms in the region Abroad");
        await ScreenshotsAsync("networks-imports");
        await Button("Import").ClickAsync();
        await Expect(Field("Drawing").GetByLabel("Abroad_Ore")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_bill_is_multiplied_out_named_by_a_chosen_column_and_told_what_can_be_stocked()
    {
        await Page.GotoAsync("networks");
        await ChooseFileAsync("File", "bill.csv", "Parent,Child,Qty,Preis\nC30,C24,2,25\nC30,H49,1,10\n,C30,,40"u8.ToArray());
        await Expect(Field("What it reads as")).ToContainTextAsync("looks like a bill");
        await Page.GetByLabel("Quantities", new() { Exact = true }).SelectOptionAsync("perUnit");
        await Expect(Field("What it reads as")).ToContainTextAsync("no unit costs");
        await Field("Role of column D").SelectOptionAsync("unitCostColumn");
        await Expect(Field("What it reads as")).ToContainTextAsync("160");
        await ScreenshotsAsync("networks-bill");
        await Button("Import").ClickAsync();
        await Expect(Title).ToHaveTextAsync("bill");

        await ChooseFileAsync("Table's file", "names.csv", "P64,Wat\n24,Metals\n30,Bicycles\n49,Haulage"u8.ToArray());
        await Field("Role of column B").SelectOptionAsync("nameColumn");
        await Expect(Field("Describe the network")).ToContainTextAsync("gave 'Wat' for 3 of 3 firms");
        await ScreenshotsAsync("network-firms");
        await Button("Add the table").ClickAsync();
        await Expect(Field("Drawing").GetByLabel("Haulage")).ToBeVisibleAsync();

        await Expect(Field("What can be stocked")).ToContainTextAsync("2 firms: can be stocked");
        await Button("Accept, as a new version").ClickAsync();
        await Expect(Field("What can be stocked")).ToHaveCountAsync(0);
        await Expect(Page.GetByRole(AriaRole.Row).Filter(new() { HasText = "Haulage" }).GetByRole(AriaRole.Cell).Last)
            .ToHaveTextAsync("no");
    }

    [Fact]
    public async Task A_stress_test_of_the_example_ranks_its_firms_and_opens_a_cascade()
    {
        await Page.GotoAsync("networks");
        await Button("Bicycle makers").ClickAsync();
        await Expect(Chart("Degrees")).ToBeVisibleAsync();
        await ScreenshotsAsync("network");

        await Link("Stress test").ClickAsync();
        await Page.GetByLabel("Model", new() { Exact = true }).SelectOptionAsync("inventory");
        await Button("Start the stress test").ClickAsync();
        await Expect(Field("Ranking")).ToContainTextAsync("1 to 12 of 25");
        string test = Page.Url.Split('/')[^1];
        var ranking = (await Client.GetAnalysisAsync(test))
            .GetProperty("ranking")
            .EnumerateArray()
            .Select(firm => firm.GetProperty("firm").GetString()!)
            .ToList();
        await Expect(Chart("The largest losses")).ToBeVisibleAsync();
        await Expect(DrawnFirms).ToHaveCountAsync(ranking.Count);
        await ScreenshotsAsync("stress-test");

        await Expect(Page.Locator(".page-header")).ToContainTextAsync("Bicycle makers");
        var svg = XDocument.Parse(Encoding.UTF8.GetString(await Button("Save The network by risk as SVG").DownloadAsync()));
        Assert.Contains("Loss ", svg.Root!.Value);
        Assert.All(svg.Descendants().Where(shape => (string?)shape.Attribute("class") == "shape"), shape =>
            Assert.StartsWith("rgb(", (string?)shape.Attribute("fill"))
        );

        var first = Field("Ranking").GetByRole(AriaRole.Rowheader).First;
        await Expect(first).ToHaveTextAsync(ranking[0]);
        await Button("Loss").ClickAsync();
        await Expect(first).ToHaveTextAsync(ranking[^1]);

        await Field("Drawing").GetByLabel("Chip fab").Locator(".shape").ClickAsync();
        await Expect(Title).ToContainTextAsync("Chip fab out for 6 steps");
        await Expect(Chart("Output and consumption")).ToContainTextAsync("Outage");

        string cascade = Page.Url;
        await Page.GoBackAsync();
        await Field("Drawing").GetByLabel("Chip fab").Locator(".shape").ClickAsync();
        await Expect(Page).ToHaveURLAsync(cascade);
    }

    [Fact]
    public async Task Of_a_large_network_the_hubs_are_drawn_and_any_firm_can_be_found()
    {
        var links = Enumerable.Range(1, 4999).Select(firm => $"F{(int)Math.Sqrt(firm - 1)},F{firm}\n");
        var created = await Client.PostAsync("/api/v1/networks", new StringContent("from,to\n" + string.Concat(links)));
        await Page.GotoAsync($"networks/{(await created.ReadJsonAsync(HttpStatusCode.Created)).GetProperty("id")}");
        await Expect(Field("Drawing")).ToContainTextAsync("90 of 5,000 firms");
        await Expect(Field("Drawing").GetByLabel("F69", new() { Exact = true })).ToBeVisibleAsync();

        await Field("Find a firm").FillAsync("F4999");
        await Page.GetByRole(AriaRole.Rowheader).GetByText("F4999").ClickAsync();
        await Expect(DrawnFirms.Locator("text")).ToHaveTextAsync(["F70", "F4999"]);
    }
}
