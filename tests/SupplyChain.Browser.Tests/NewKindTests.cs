using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Playwright;
using SupplyChain.Api.Reports;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Figures;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class NewKindTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    [Fact]
    public async Task A_kind_in_one_file_gets_its_form_route_page_exports_figure_bundle_and_comparison()
    {
        await Page.GotoAsync("/new?kind=resting-output");
        await Field("Price of a good").FillAsync("2");
        await Field("Name").FillAsync("From the form");
        await Expect(Button("Start the resting output")).ToBeEnabledAsync();
        await Field("Name").PressAsync("Enter");
        await Expect(Page).ToHaveURLAsync(new Regex("/experiments/"));
        await Expect(Chart("Worth of output")).ToBeVisibleAsync();
        string first = new Uri(Page.Url).Segments[^1];

        string id = await Client.RunAsync("resting-outputs", """{ "name": "By route", "axes": { "kappa": [2, 3] } }""");
        string path = $"/api/v1/experiments/{id}";
        double most = (await Client.GetRowsAsync(id)).Max(row => row.GetProperty("worth").GetDouble());
        Assert.StartsWith("kappa,worth", (await Client.GetStringAsync($"{path}/results.csv")).TrimStart('\uFEFF'));

        var figure = (await Client.GetFromJsonAsync<Figure>($"{path}/figure", Json.Options))!;
        Assert.Equal(most, Assert.IsType<LineFigure>(figure).Series[0].Points[^1].Y);
        Assert.Contains(
            "Worth of output",
            XDocument.Parse(Encoding.UTF8.GetString(FigureFile.Draw(figure, "", svg: true))).Root!.Value
        );

        using var imported = await Client.PostAsync(
            "/api/v1/bundles",
            new ByteArrayContent(await Client.GetByteArrayAsync($"{path}/bundle"))
        );
        Assert.Equal(HttpStatusCode.Created, imported.StatusCode);
        string copy = (await imported.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("id").GetString()!;
        Assert.Equal(await Client.GetRowsAsync(id), await Client.GetRowsAsync(copy), JsonElement.DeepEquals);

        await Page.GotoAsync("/");
        await Expect(Page.GetByRole(AriaRole.Cell, new() { Name = $"worth up to {Format.Number(most)}" })).ToHaveCountAsync(2);
        await Page.GotoAsync($"/compare?ids={first},{id}");
        await Expect(Chart("Worth of output")).ToContainTextAsync("B: By route");
    }
}
