using System.IO.Compression;
using System.Net;
using System.Text;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public class BundleTests(ServiceFixture here, BundleTests.Elsewhere elsewhere)
    : IClassFixture<ServiceFixture>,
        IClassFixture<BundleTests.Elsewhere>
{
    public sealed class Elsewhere : ServiceFixture;

    private Task<byte[]> BundleAsync(string id) => here.Client.GetByteArrayAsync($"/api/v1/experiments/{id}/bundle");

    private Task<HttpResponseMessage> PostAsync(byte[] bundle) =>
        elsewhere.Client.PostAsync("/api/v1/bundles", new ByteArrayContent(bundle));

    private async Task<string> MoveAsync(string id, params string[] parts)
    {
        string imported = (await (await PostAsync(await BundleAsync(id))).ReadJsonAsync(HttpStatusCode.Created))
            .GetProperty("id")
            .ToString();
        foreach (string part in parts)
            Assert.Equal(
                await here.Client.GetStringAsync($"/api/v1/experiments/{id}/{part}"),
                await elsewhere.Client.GetStringAsync($"/api/v1/experiments/{imported}/{part}")
            );
        return imported;
    }

    [Fact]
    public async Task A_sweep_arrives_whole_but_its_replicas_are_not_trusted_for_other_work()
    {
        string request = SmallSweep.Json(seed: 1, more: """ "name": "Größe / \"2\"", "tags": ["t"], """);

        await MoveAsync(await here.Client.RunAsync("sweeps", request), "results", "analysis", "cells/3/replicas");

        var repeated = await elsewhere.Client.GetExperimentAsync(await elsewhere.Client.RunAsync("sweeps", request));
        Assert.Equal(0, repeated.GetProperty("reuse").GetProperty("reused").GetInt32());
    }

    [Fact]
    public async Task A_run_brings_its_network_and_can_be_repeated_there()
    {
        var network = await (
            await here.Client.PostAsync(
                "/api/v1/networks?name=mill",
                new StringContent("supplier,customer\nfarm,mill\nmill,shop\n")
            )
        ).ReadJsonAsync(HttpStatusCode.Created);
        string run = await here.Client.RunAsync(
            "runs",
            $$"""{"parameters": {"network": "{{network.GetProperty("id")}}", "steps": 50, "outages": [{"firms": ["mill"], "steps": 2}]} }"""
        );

        string imported = await MoveAsync(run, "results", "analysis");

        string repeated = await elsewhere.Client.RunAsync(
            "runs",
            (await elsewhere.Client.GetExperimentAsync(imported)).GetProperty("request").ToString()
        );
        Assert.Equal(await here.Client.RowsTextAsync(run), await elsewhere.Client.RowsTextAsync(repeated));
    }

    [Theory]
    [InlineData("manifest.json", "\"format\": 1", "\"format\": 2", "newer release")]
    [InlineData("manifest.json", "\"replicas\": 8", "\"replicas\": -8", "replicas must be")]
    [InlineData("manifest.json", "\"author\"", "\"writer\"", "manifest.json is damaged")]
    [InlineData("rows.jsonl", "[5,", "[5,,", "Line 6 of rows.jsonl")]
    [InlineData("rows.jsonl", "[5,", "[6,", "line 6 is a row that the request does not have")]
    [InlineData("manifest.json", "1.3", "1.3, 1.4", "it has 6 of 8 rows")]
    [InlineData("manifest.json", "0.8,", "0.9,", "line 3 should have sigma = 0.9")]
    [InlineData("manifest.json", "\"firms\": 30", "\"firms\": 31", "request was changed")]
    [InlineData("rows.jsonl", "\"crashes\":0", "\"crashes\":1", "rows.jsonl was changed")]
    [InlineData("manifest.json", "\"checksums\"", "\"sums\"", "has no checksums")]
    [InlineData(null, "", "", "not a zip file")]
    public async Task A_damaged_bundle_is_refused_with_the_cause_and_stores_nothing(
        string? entry,
        string text,
        string replacement,
        string cause
    )
    {
        using var bundle = new MemoryStream();
        bundle.Write(await BundleAsync(await here.Client.RunAsync("sweeps", SmallSweep.Json(seed: 2))));
        if (entry is null)
            bundle.SetLength(bundle.Length / 2);
        else
            Replace(bundle, entry, text, replacement);

        var problem = await (await PostAsync(bundle.ToArray())).ReadJsonAsync(HttpStatusCode.BadRequest);

        Assert.Contains(cause, problem.GetProperty("detail").GetString());
        Assert.Equal(
            0,
            (await elsewhere.Client.GetJsonAsync("/api/v1/experiments?where=seed=2")).GetProperty("items").GetArrayLength()
        );
    }

    [Theory]
    [InlineData(
        "boundaries",
        """{"replicas": 4, "tolerance": 0.1, "parameters": {"firms": 9, "steps": 50}, "axes": {"kappa": [2, 30]}}"""
    )]
    [InlineData("stability-maps", """{"axes": {"psi": [0.1, 0.2], "kappa": [1, 3]}}""")]
    [InlineData("stress-tests", """{"outage": {"steps": 2}, "maxOutageSteps": 3, "parameters": {"firms": 9, "steps": 50}}""")]
    [InlineData("scalings", """{"replicas": 16, "axes": {"firms": [9, 12], "steps": [50]}}""")]
    public async Task The_rows_of_every_kind_pass_the_check_against_their_request(string route, string request) =>
        await MoveAsync(await here.Client.RunAsync(route, request), "results");

    [Fact]
    public async Task An_import_is_found_by_its_first_author_who_also_signs_its_report()
    {
        using var bundle = new MemoryStream();
        bundle.Write(await BundleAsync(await here.Client.RunAsync("sweeps", SmallSweep.Json(seed: 77))));
        string author = (await here.Client.GetJsonAsync("/api/v1/experiments"))
            .GetProperty("items")[0]
            .GetProperty("author")
            .ToString();
        Replace(bundle, "manifest.json", $"\"author\": \"{author}\"", "\"author\": \"Émilie\"");
        string id = (await (await PostAsync(bundle.ToArray())).ReadJsonAsync(HttpStatusCode.Created))
            .GetProperty("id")
            .ToString();

        async Task<IEnumerable<string>> FindAsync(string query) =>
            (await elsewhere.Client.GetJsonAsync($"/api/v1/experiments?{query}"))
                .GetProperty("items")
                .EnumerateArray()
                .Select(item => item.GetProperty("id").ToString());
        Assert.Equal([id], await FindAsync("search=émil"));
        Assert.Equal([id], await FindAsync("author=émilie"));
        Assert.Empty(await FindAsync("author=émil"));
        Assert.Contains(
            "by Émilie",
            WebUtility.HtmlDecode(await elsewhere.Client.GetStringAsync($"/api/v1/experiments/{id}/report.html"))
        );
    }

    [Fact]
    public async Task A_bundle_in_a_form_is_told_how_to_come()
    {
        using var form = new MultipartFormDataContent { { new ByteArrayContent([1]), "file", "b.zip" } };

        var problem = await (await elsewhere.Client.PostAsync("/api/v1/bundles", form)).ReadJsonAsync(HttpStatusCode.BadRequest);

        Assert.Contains("--data-binary", problem.GetProperty("detail").GetString());
    }

    [Fact]
    public async Task A_bundle_past_the_limit_is_refused_whether_packed_or_unpacked()
    {
        byte[] bundle = await BundleAsync(await here.Client.RunAsync("runs", """{"parameters": {"firms": 9, "steps": 200}}"""));
        await using var strict = await new ServiceFixture
        {
            Workers = 0,
            Settings = { ["Limits:MaxBundleBytes"] = bundle.Length.ToString(System.Globalization.CultureInfo.InvariantCulture) },
        }.StartAsync();

        foreach (byte[] body in (byte[][])[bundle, new byte[bundle.Length + 1]])
        {
            var response = await strict.Client.PostAsync("/api/v1/bundles", new ByteArrayContent(body));
            Assert.Contains(
                "Limits:MaxBundleBytes",
                (await response.ReadJsonAsync(HttpStatusCode.RequestEntityTooLarge)).ToString()
            );
        }
    }

    private static void Replace(MemoryStream bundle, string entry, string text, string replacement)
    {
        using var zip = new ZipArchive(bundle, ZipArchiveMode.Update, leaveOpen: true);
        using var stream = zip.GetEntry(entry)!.Open();
        string changed = new StreamReader(stream).ReadToEnd().Replace(text, replacement, StringComparison.Ordinal);
        stream.SetLength(0);
        stream.Write(Encoding.UTF8.GetBytes(changed));
    }
}
