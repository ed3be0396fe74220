using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

public sealed class ArchivePageTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private ILocator Names => Page.Locator("tbody .title");

    [Fact]
    public async Task The_list_is_sorted_by_its_headings_and_shown_as_pictures()
    {
        const string Small = """ "tags": ["sorted"], "parameters": { "firms": 10, "steps": 30 } """;
        await Client.RunAsync("runs", $$"""{ "name": "apple", {{Small}} }""");
        await Client.RunAsync(
            "sweeps",
            $$"""{ "name": "Banana", "replicas": 2, "axes": { "sigma": [0.1, 2], "kappa": [2, 3] }, {{Small}} }"""
        );
        await Page.GotoAsync("/?tag=sorted");

        await Button("Name").ClickAsync();
        await Expect(Page.Locator("tbody .title")).ToHaveTextAsync(["apple", "Banana"]);
        await Button("Name").ClickAsync();
        await Expect(Page.Locator("tbody .title")).ToHaveTextAsync(["Banana", "apple"]);
        await Button("Pictures").ClickAsync();

        await Expect(Page.GetByRole(AriaRole.Img, new() { Name = "Phase diagram" }).Locator(".chart-cells")).ToBeVisibleAsync();
        await Expect(Page.GetByRole(AriaRole.Img, new() { Name = "Output and consumption" }).Locator("svg")).ToBeVisibleAsync();
        await Link("Banana").ClickAsync();
        await Expect(Chart("Phase diagram")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Words_conditions_filters_and_tags_narrow_the_list_and_survive_a_reload()
    {
        await RunAsync("Harbour low", kappa: 1.5, tag: "port");
        await RunAsync("Harbour high", kappa: 3);
        await Client.RunAsync(
            "sweeps",
            """
            { "name": "Harbour axis", "replicas": 1, "parameters": { "firms": 8, "steps": 5 }, "axes": { "kappa": [1.5, 2.5] } }
            """
        );
        await Page.GotoAsync("/");

        await Field("Search").PressSequentiallyAsync("harbour kappa>2");
        await Expect(Names).ToHaveTextAsync(["Harbour axis", "Harbour high"]);
        await Field("Kind").SelectOptionAsync("run");
        await Expect(Names).ToHaveTextAsync(["Harbour high"]);
        await Page.ReloadAsync();
        await Expect(Names).ToHaveTextAsync(["Harbour high"]);
        await Expect(Field("Search")).ToHaveValueAsync("harbour kappa>2");
        await Expect(Page.GetByRole(AriaRole.Cell, new() { Name = "survived" })).ToBeVisibleAsync();

        await Field("Search").FillAsync("kappa>much");
        await Expect(Page.GetByText("must compare with a number")).ToBeVisibleAsync();
        await Link("Clear the filters").ClickAsync();
        await Expect(Field("Search")).ToHaveValueAsync("");
        await Field("Search").FillAsync("harbour");
        await Expect(Page.GetByText("Clear the filters")).ToBeVisibleAsync();
        await ScreenshotsAsync("archive");
        await Link("port").ClickAsync();
        await Expect(Names).ToHaveTextAsync(["Harbour low"]);
    }

    [Fact]
    public async Task A_long_list_is_counted_and_its_pages_open_at_their_top_in_both_directions()
    {
        for (int i = 0; i < 51; i++)
            await Client.SubmitAsync("runs", Request(FormattableString.Invariant($"Paged {i}")));
        await Page.GotoAsync("/?search=paged");
        await Expect(Names).ToHaveCountAsync(25);

        await Link("Older").ClickAsync();
        await Expect(Page.GetByText("26 to 50 of 51 matching experiments")).ToBeInViewportAsync();
        await ScreenshotsAsync("second-page");
        await Link("Older").ClickAsync();
        await Expect(Names).ToHaveTextAsync(["Paged 0"]);

        await Link("Newer").ClickAsync();
        await Expect(Names.First).ToHaveTextAsync("Paged 25");
        await Link("Newer").ClickAsync();
        await Expect(Names.First).ToHaveTextAsync("Paged 50");
    }

    [Fact]
    public async Task An_experiment_is_renamed_then_deleted_after_a_question_then_restored()
    {
        string id = await RunAsync("Draft");
        await Page.GotoAsync($"/experiments/{id}");
        await Button("Edit").ClickAsync();
        await Field("Name").FillAsync(Markup);
        await Field("Tags").FillAsync($"final, {Markup}");
        await Button("Save").ClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync(Markup);
        await Expect(Page.Locator(".tag")).ToHaveTextAsync(["final", Markup]);

        await Button("Delete").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("undo this for 7 days");
        await ScreenshotsAsync("delete");
        await Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Delete" }).ClickAsync();
        await Expect(Button("Undo")).ToBeVisibleAsync();
        Assert.Equal(System.Net.HttpStatusCode.NotFound, (await Client.GetAsync($"/api/v1/experiments/{id}")).StatusCode);

        await Button("Undo").ClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync(Markup);
        await Page.GoBackAsync();
        await Expect(Link(Markup).First).ToBeVisibleAsync();
        await Expect(Page.GetByText("was deleted")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Results_are_downloaded_and_a_bundle_is_imported_while_a_wrong_file_is_refused()
    {
        string id = await RunAsync("Travelling");
        await Page.GotoAsync($"/experiments/{id}");
        var export = Page.Locator("summary", new() { HasText = "Export" });
        await export.ClickAsync();
        Assert.Contains(
            "step,output",
            Encoding.UTF8.GetString(await Page.GetByRole(AriaRole.Link, new() { Name = "CSV For spreadsheets" }).DownloadAsync()),
            StringComparison.Ordinal
        );
        await export.ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Link, new() { Name = "Analysis" }))
            .ToHaveAttributeAsync("download", "travelling.analysis.json");
        byte[] bundle = await Page.GetByRole(AriaRole.Link, new() { Name = "Bundle" }).DownloadAsync();

        await Link("Experiments").ClickAsync();
        await ChooseFileAsync("Import a bundle", "notes.txt", "hello"u8.ToArray());
        await Expect(Page.GetByText("The bundle cannot be read")).ToBeVisibleAsync();
        await ChooseFileAsync("Import a bundle", "run.zip", bundle);

        await Expect(Page.GetByText("as a bundle of local's work")).ToBeVisibleAsync();
        await Expect(Chart("Output and consumption")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_failed_experiment_gives_its_reason_and_offers_to_resume()
    {
        string id = await RunAsync("Unlucky");
        await using (
            var db = await Service.Services.GetRequiredService<IDbContextFactory<ArchiveContext>>().CreateDbContextAsync()
        )
        {
            (await db.Experiments.SingleAsync(e => e.Id == Guid.Parse(id))).End(
                ExperimentState.Failed,
                DateTimeOffset.UtcNow,
                "The disk is full."
            );
            await db.SaveChangesAsync();
        }

        await Page.GotoAsync($"/experiments/{id}");

        await Expect(Page.Locator("main").GetByRole(AriaRole.Alert)).ToContainTextAsync("The disk is full.");
        await Expect(Button("Resume")).ToBeVisibleAsync();
        await ScreenshotsAsync("failed");
    }

    private static string Request(string name, double kappa = 2.6, string tag = "plain") =>
        FormattableString.Invariant(
            $$"""{ "name": "{{name}}", "tags": ["{{tag}}"], "parameters": { "firms": 8, "steps": 5, "kappa": {{kappa}} } }"""
        );

    private Task<string> RunAsync(string name, double kappa = 2.6, string tag = "plain") =>
        Client.RunAsync("runs", Request(name, kappa, tag));
}
