using System.Net;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Archive;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Networks;
using SupplyChain.Experiments;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Networks;

public class NetworkApiTests(NetworkApiTests.SmallFiles service) : IClassFixture<NetworkApiTests.SmallFiles>
{
    private const string Networks = "/api/v1/networks";
    private const string Chain = "supplier,customer,flow\nMine,007,30\n007,households,100\n";

    private HttpClient Client => service.Client;

    [Theory]
    [InlineData("text/csv")]
    [InlineData("application/x-www-form-urlencoded")]
    [InlineData("application/json")]
    [InlineData(null)]
    public async Task A_body_is_imported_whatever_its_content_type(string? type)
    {
        using var body = new ByteArrayContent(Encoding.UTF8.GetBytes(Chain));
        body.Headers.ContentType = type is null ? null : new(type);
        using var response = await Client.PostAsync($"{Networks}?name=Chain", body);
        var created = await response.ReadJsonAsync(HttpStatusCode.Created);

        Assert.Equal((2, 1), (created.GetProperty("firms").GetInt32(), created.GetProperty("links").GetInt32()));
        Assert.Equal(created.GetRawText(), (await Client.GetJsonAsync(response.Headers.Location!.ToString())).GetRawText());
    }

    [Fact]
    public async Task A_form_brings_the_file_its_name_and_the_options()
    {
        using var form = new MultipartFormDataContent
        {
            { new StringContent("0.5"), "criticalShare" },
            { new StringContent(Chain), "file", "chain.csv" },
        };
        var created = await (await Client.PostAsync(Networks, form)).ReadJsonAsync(HttpStatusCode.Created);
        Assert.Equal(("chain", 0), (created.GetProperty("name").GetString(), created.GetProperty("links").GetInt32()));
    }

    [Fact]
    public async Task A_firm_is_listed_with_every_attribute()
    {
        using var created = await Post("from,to,supplierJobs,supplierStorable\nMine,Mill,12,no");
        var mine = (await Client.GetJsonAsync($"{created.Headers.Location}/firms")).GetProperty("rows")[0];
        Assert.Equal((12, false), (mine.GetProperty("jobs").GetInt32(), mine.GetProperty("storable").GetBoolean()));
        Assert.Equal(JsonValueKind.Null, mine.GetProperty("spareCapacity").ValueKind);
    }

    [Fact]
    public async Task A_faulty_file_gets_every_row_and_column_and_nothing_is_stored()
    {
        string before = (await Client.GetJsonAsync(Networks)).GetRawText();
        var problem = await (await Post(Chain + "A,B,-1\nB,#REF!,2\n")).ReadJsonAsync(HttpStatusCode.BadRequest);

        var faults = problem.GetProperty("faults").EnumerateArray();
        Assert.Equal(["4,3", "5,2"], faults.Select(fault => $"{fault.GetProperty("row")},{fault.GetProperty("column")}"));
        Assert.StartsWith("Row 4, column 3: ", problem.GetProperty("errors").GetProperty("file")[0].GetString());
        Assert.Equal(before, (await Client.GetJsonAsync(Networks)).GetRawText());
    }

    [Theory]
    [InlineData("criticalShare", "2")]
    [InlineData("criticalshar", "0.1")]
    [InlineData("decimalMark", "dot")]
    [InlineData("encoding", "klingon")]
    [InlineData("name", "a%00b")]
    public async Task A_wrong_option_is_refused_by_name(string name, string value)
    {
        var problem = await (await Post(Chain, $"?{name}={value}")).ReadJsonAsync(HttpStatusCode.BadRequest);
        Assert.Equal([name], problem.GetProperty("errors").EnumerateObject().Select(field => field.Name));
    }

    [Fact]
    public async Task A_file_past_the_limit_gets_413_and_the_setting()
    {
        var problem = await (await Post(Chain + new string('\n', 5000))).ReadJsonAsync(HttpStatusCode.RequestEntityTooLarge);
        Assert.Contains("Limits:Import:MaxFileBytes", problem.GetProperty("detail").GetString());
    }

    [Fact]
    public async Task Networks_are_listed_newest_first_a_page_at_a_time()
    {
        string older = await Import(Chain),
            newer = await Import(Chain);
        var first = await Client.GetJsonAsync($"{Networks}?limit=1");
        var second = await Client.GetJsonAsync($"{Networks}?limit=1&cursor={first.GetProperty("next")}");
        Assert.Equal([newer, older], new[] { first, second }.Select(page => Id(page.GetProperty("items")[0])));
    }

    [Fact]
    public async Task A_downloaded_table_gives_the_same_stress_test_as_the_original()
    {
        string table = await Import(Encoding.UTF8.GetString(Example.ReadFile("island-table.csv")), "?criticalShare=0.05");
        string list = await Import(await Client.GetStringAsync($"{Networks}/{table}/links.csv"));

        var rows = await Client.GetRowsAsync(await StressTest(table));
        Assert.Equal(6, rows.Length);
        Assert.Equal(rows, await Client.GetRowsAsync(await StressTest(list)), JsonElement.DeepEquals);
    }

    [Fact]
    public async Task Without_shocks_a_run_stays_at_the_output_that_the_file_gives()
    {
        string id = await Import(Chain);
        var firms = (await Client.GetJsonAsync($"{Networks}/{id}/firms")).GetProperty("rows").EnumerateArray();
        Assert.Equal(
            [("Mine", 30.0), ("007", 100.0)],
            firms.Select(firm => (firm.GetProperty("firm").GetString()!, firm.GetProperty("output").GetDouble()))
        );

        var steps = await Client.GetRowsAsync(
            await Client.RunAsync("runs", $$"""{ "parameters": { "network": "{{id}}", "sigma": 0, "steps": 30 } }""")
        );
        Assert.Equal(Enumerable.Repeat(130.0, 30), steps.Select(step => Math.Round(step.GetProperty("output").GetDouble(), 9)));
    }

    [Fact]
    public async Task A_network_can_be_deleted_only_once_no_experiment_uses_it_and_comes_back_with_one()
    {
        string id = await Import(Chain),
            network = $"{Networks}/{id}",
            experiment = $"/api/v1/experiments/{await StressTest(id)}";
        Assert.Equal(HttpStatusCode.Conflict, (await Client.DeleteAsync(network)).StatusCode);

        await Client.DeleteAsync(experiment);
        Assert.Equal(HttpStatusCode.NoContent, (await Client.DeleteAsync(network)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await Client.GetAsync($"{network}/links.csv")).StatusCode);

        await Client.PostAsync($"{experiment}/restore", null);
        Assert.Equal(1, (await Client.GetJsonAsync(network)).GetProperty("experiments").GetInt32());
    }

    [Fact]
    public async Task A_viewer_cannot_import_and_a_member_deletes_only_their_own()
    {
        var store = service.Services.GetRequiredService<NetworkStore>();
        // Under a name that another test has used, the store would answer with that test's network.
        Task<NetworkView> ImportAs(Caller caller) =>
            store.ImportAsync(new MemoryStream(Encoding.UTF8.GetBytes(Chain)), "The owner's chain", new(), caller);
        var owner = new Caller("owner", Role.Member);
        var network = await ImportAs(owner);

        Assert.Equal(
            Refusal.Forbidden,
            (await Assert.ThrowsAsync<RefusedException>(() => ImportAs(owner with { Role = Role.Viewer }))).Refusal
        );
        Assert.Equal(
            Refusal.Forbidden,
            (
                await Assert.ThrowsAsync<RefusedException>(() => store.DeleteAsync(network.Id, owner with { Name = "other" }))
            ).Refusal
        );
        await store.DeleteAsync(network.Id, owner);
        Assert.Null(await store.FindAsync(network.Id));
    }

    [Fact]
    public async Task Tables_of_firms_and_needs_make_new_networks_that_a_bundle_keeps()
    {
        string plain = await Import(Chain, "?name=Chain"),
            named = await Import("firm,name,region\n007,Agent,UK", $"/{plain}/firms"),
            needy = await Import("input,Agent\nMine,optional", $"/{named}/needs");
        var firm = (await Client.GetJsonAsync($"{Networks}/{needy}/firms")).GetProperty("rows")[1];
        Assert.Equal(("Agent", "UK"), (firm.GetProperty("name").GetString(), firm.GetProperty("region").GetString()));
        Assert.DoesNotContain("Agent", await Client.GetStringAsync($"{Networks}/{plain}/links.csv"));

        string links = await Client.GetStringAsync($"{Networks}/{needy}/links.csv"),
            experiment = $"/api/v1/experiments/{await StressTest(needy)}";
        Assert.Contains("Mine,007,30,optional", links);
        byte[] bundle = await Client.GetByteArrayAsync($"{experiment}/bundle");
        await Client.DeleteAsync(experiment);
        await Client.DeleteAsync($"{Networks}/{needy}");
        await (await Client.PostAsync("/api/v1/bundles", new ByteArrayContent(bundle))).ReadJsonAsync(HttpStatusCode.Created);
        string restored = Id((await Client.GetJsonAsync(Networks)).GetProperty("items")[0]);
        Assert.NotEqual(needy, restored);
        Assert.Equal(links, await Client.GetStringAsync($"{Networks}/{restored}/links.csv"));
    }

    [Fact]
    public async Task A_dry_run_stores_nothing_and_a_stored_layout_reads_the_next_edition()
    {
        const string table = "Year,Kind,,P,Q,R\n2030,a,Mine,1,2,30\n2030,a,Mill,3,4,40\n2030,b,Mill,9,9,9";
        const string options = "?where=Year=2030&where=Kind=a&square=D2:E3";
        string before = (await Client.GetJsonAsync(Networks)).GetRawText();
        var draft = await (await Post(table, options + "&dryRun=true")).ReadJsonAsync(HttpStatusCode.OK);
        Assert.Equal(80, draft.GetProperty("totalOutput").GetDouble());
        Assert.Equal("F", draft.GetProperty("layout").GetProperty("finalDemandColumns").GetString());
        Assert.Equal(before, (await Client.GetJsonAsync(Networks)).GetRawText());

        string next = $"?dryRun=true&layoutOf={await Import(table, options)}";
        var again = await (await Post(table.Replace(",40", ",60"), next)).ReadJsonAsync(HttpStatusCode.OK);
        Assert.Equal(100, again.GetProperty("totalOutput").GetDouble());
    }

    private static string Id(JsonElement network) => network.GetProperty("id").GetString()!;

    private Task<HttpResponseMessage> Post(string file, string query = "") =>
        Client.PostAsync(Networks + query, new StringContent(file));

    private async Task<string> Import(string file, string query = "") =>
        Id(await (await Post(file, query)).ReadJsonAsync(HttpStatusCode.Created));

    private Task<string> StressTest(string network) =>
        Client.RunAsync(
            "stress-tests",
            $$"""{ "outage": { "steps": 4 }, "parameters": { "network": "{{network}}", "steps": 200 } }"""
        );

    public sealed class SmallFiles : ServiceFixture
    {
        public SmallFiles() => Settings["Limits:Import:MaxFileBytes"] = "5000";
    }
}
