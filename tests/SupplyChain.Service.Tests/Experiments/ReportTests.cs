using System.IO.Compression;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using ExcelDataReader;
using SupplyChain.Api.Reports;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public sealed class ReportTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private const string Markup = "<script>alert(1)</script>",
        Formula = "=1+1";

    private const string Links = $"""
        supplier,customer,flow,stock
        {Formula},Mill,100,5
        Mill,{Markup},150,5
        007,{Markup},20,40
        """;

    private static readonly Dictionary<string, string> Small = new()
    {
        ["run"] = """ "parameters": { "firms": 12, "steps": 60, "sigma": 0.3 } """,
        ["sweep"] =
            """ "replicas": 3, "axes": { "sigma": [0.1, 2], "kappa": [2, 3] }, "parameters": { "firms": 12, "steps": 40 } """,
        ["boundary"] = """ "replicas": 5, "parameters": { "firms": 12, "steps": 40 } """,
        ["scaling"] = """ "replicas": 8, "axes": { "firms": [10, 14], "steps": [30] } """,
        ["stability-map"] = """ "axes": { "kappa": [2, 6], "psi": [0.1, 0.3] }, "parameters": { "steps": 200 } """,
        ["sensitivity"] =
            """ "samples": 16, "replicas": 2, "ranges": { "sigma": { "from": 0.1, "to": 0.3 }, "kappa": { "from": 2.5, "to": 3 } }, "measures": ["output"], "parameters": { "firms": 10, "steps": 40 } """,
        ["stress-test"] =
            """ "outage": { "steps": 20 }, "parameters": { "model": "demandLed", "firms": 10, "inputs": 2, "kappa": 5, "steps": 60 } """,
        ["risk"] =
            """ "replicas": 200, "parameters": { "model": "demandLed", "firms": 10, "inputs": 2, "kappa": 5, "hazardSteps": 50, "hazards": [{ "rate": 0.05, "steps": 10 }] } """,
        ["calibration"] =
            """ "candidates": 8, "replicas": 1, "holdOutFrom": 9, "observed": [{ "step": 4, "output": 0.9 }, { "step": 9, "output": 0.8 }], "ranges": { "sigma": { "from": 0.1, "to": 0.5 } }, "parameters": { "firms": 10, "steps": 10 } """,
        ["buffer-plan"] =
            """ "budgets": [0.5], "outage": { "steps": 20 }, "parameters": { "model": "demandLed", "firms": 10, "inputs": 2, "kappa": 5, "steps": 60 } """,
    };

    public static TheoryData<string> Kinds => [.. ExperimentKind.All.Select(kind => kind.Name)];

    private HttpClient Client => service.Client;

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Every_kind_has_a_report_that_repeats_it_and_a_workbook_with_its_rows(string kind)
    {
        string route = ExperimentKind.Find(kind)!.Route,
            id = await Client.RunAsync(route, $$"""{ "name": "{{Markup}}", "seed": 4711, {{Small[kind]}} }""");
        var rows = await Client.GetRowsAsync(id);

        string page = await Client.GetStringAsync($"/api/v1/experiments/{id}/report.html");
        Assert.Matches(@"The answer</h2>(\s*<p class=""warning"">.*)*\s*<p>\w", page);
        Assert.Contains("<img src=\"data:image/", page);
        Assert.Contains("Bouchaud", page);
        Assert.DoesNotMatch(@"<script|<link|href=|url\(|src=""(?!data:)", page);
        string request = WebUtility.HtmlDecode(Regex.Match(page, "id=\"request\">(.*?)</code>").Groups[1].Value);
        Assert.Equal(rows, await Client.GetRowsAsync(await Client.RunAsync(route, request)), JsonElement.DeepEquals);

        var book = Sheets(await Client.GetByteArrayAsync($"/api/v1/experiments/{id}/results.xlsx"));
        Assert.Equal(rows[0].EnumerateObject().Select(field => field.Name), book["results"][0]);
        Assert.Equal(
            rows.Select(row => row.EnumerateObject().Select(field => Value(field.Value)).ToArray()),
            book["results"].Skip(1)
        );
        Assert.Contains(book["request"], row => row is ["seed", 4711.0]);
    }

    [Fact]
    public async Task Names_stay_text_and_the_network_and_assumptions_are_told()
    {
        string id = await RunOutageAsync(await UploadAsync(Links));

        string page = await Client.GetStringAsync($"/api/v1/experiments/{id}/report.html");
        Assert.DoesNotContain("<script", page);
        page = WebUtility.HtmlDecode(page);
        Assert.Contains($"What happens if the capacity of {Formula} is 0% of normal for 30 days from day 5?", page);
        Assert.Matches("Bakers.*: 4 firms and 3 links", page);
        var assumptions = (await Client.GetExperimentAsync(id)).GetProperty("assumptions").EnumerateArray().ToList();
        Assert.NotEmpty(assumptions);
        Assert.All(assumptions, sentence => Assert.Contains(sentence.GetString()!, page));

        byte[] file = await Client.GetByteArrayAsync($"/api/v1/experiments/{id}/results.xlsx");
        Assert.Equivalent(
            (string[])[Formula, "Mill", Markup, "007"],
            Sheets(file)["firms"].Skip(1).Select(row => row[0]),
            strict: true
        );
        using var zip = new ZipArchive(new MemoryStream(file));
        Assert.All(zip.Entries, entry => Assert.DoesNotContain("<f>", new StreamReader(entry.Open()).ReadToEnd()));
    }

    [Fact]
    public async Task An_unfinished_experiment_says_so_and_too_many_rows_are_sent_to_Parquet()
    {
        string id = await Client.SubmitAsync(
            "sweeps",
            """{ "replicas": 1000, "axes": { "sigma": [0.1, 0.2] }, "parameters": { "steps": 100000 } }"""
        );
        await Client.PostAsync($"/api/v1/experiments/{id}/cancel", null);
        await (await Client.GetAsync($"/api/v1/experiments/{id}/changes?from={id}")).ReadJsonAsync(HttpStatusCode.Conflict);
        Assert.Contains("results are partial", await Client.GetStringAsync($"/api/v1/experiments/{id}/report.html"));

        var plan = await RequestReader.ReadAsync(
            ExperimentKind.Find("run")!,
            JsonElement.Parse(
                """{ "firmSeries": true, "parameters": { "firms": 1024, "inputs": 1, "steps": 1024, "sigma": 0 } }"""
            ),
            new()
        );
        var view = ExperimentView.Of(Experiment.For(plan, "ada", default), default);
        var report = new Report(
            view,
            plan,
            await LocalExperiment.RunAsync(plan),
            new Dictionary<Guid, (string, IReadOnlyList<string>)>()
        );
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() =>
            ReportFormat.All.Single(format => format.Extension == "xlsx").WriteAsync(report, Stream.Null, default)
        );
        Assert.Contains("firm-steps.parquet", refusal.Message);
    }

    [Theory]
    [InlineData("Upgrade-Insecure-Requests", "1", "text/html", "but is &quot;&lt;b&gt;&quot;")]
    [InlineData("Accept", "text/html", "application/problem+json", "\"errors\"")]
    public async Task A_refused_download_is_a_page_only_for_a_browser(string header, string value, string type, string text)
    {
        string id = await Client.RunAsync("runs", """{"parameters": {"firms": 10, "steps": 5}}""");
        using var request = new HttpRequestMessage(HttpMethod.Get, $"/api/v1/experiments/{id}/firms.csv?by=<b>");
        request.Headers.Add(header, value);

        using var answer = await Client.SendAsync(request);

        Assert.Equal((400, type), ((int)answer.StatusCode, answer.Content.Headers.ContentType?.MediaType));
        Assert.Contains(text, await answer.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_comparison_gives_the_edit_the_headline_and_the_firms_that_moved()
    {
        async Task<string> StressAsync(string links) =>
            await Client.RunAsync(
                "stress-tests",
                $$"""{ "outage": { "steps": 20 }, "stepsPerPeriod": 365, "parameters": { "model": "demandLed", "steps": 120, "network": "{{await UploadAsync(links)}}" } }"""
            );
        string before = await StressAsync(Links),
            after = await StressAsync(Links.Replace("Mill,100,5", "Mill,100,25"));
        async Task<Dictionary<string, double>> LossesAsync(string id) =>
            (await Client.GetRowsAsync(id)).ToDictionary(
                row => row.GetProperty("firm").GetString()!,
                row => row.GetProperty("lostValue").GetDouble()
            );
        var (was, now) = (await LossesAsync(before), await LossesAsync(after));
        string path = $"/api/v1/experiments/{after}/changes";

        var changes = (await Client.GetJsonAsync($"{path}?from={before}")).Deserialize<ExperimentChanges>(Json.Options)!;
        Assert.Equal([$"{Formula} → Mill: stock from 5 to 25"], changes.Edits);
        Assert.Equal(
            now.Values.Average() - was.Values.Average(),
            changes.Numbers.Single(number => number.Label.StartsWith("Mean", StringComparison.Ordinal)).Change!.Value,
            1e-9
        );
        var most = changes.Rows[0];
        Assert.Equal(Formula, most.Firm);
        Assert.Equal(now[Formula] - was[Formula], most.Change, 1e-9);
        Assert.Equal(
            (1 + was.Values.Count(loss => loss > was[Formula]), 1 + now.Values.Count(loss => loss > now[Formula])),
            (most.RankBefore, most.RankAfter)
        );
        Assert.Contains($"\n'{Formula},", await Client.GetStringAsync($"{path}.csv?from={before}"));

        Assert.Empty((await Client.GetJsonAsync($"{path}?from={after}")).GetProperty("rows").EnumerateArray());
        await (await Client.GetAsync(path)).ReadJsonAsync(HttpStatusCode.BadRequest);
        var unlike = await Client.GetJsonAsync($"{path}?from={await RunOutageAsync(await UploadAsync(Links))}");
        Assert.Equal((0, 0), (unlike.GetProperty("numbers").GetArrayLength(), unlike.GetProperty("rows").GetArrayLength()));
    }

    private async Task<string> UploadAsync(string links) =>
        (
            await (await Client.PostAsync("/api/v1/networks?name=Bakers", new StringContent(links))).ReadJsonAsync(
                HttpStatusCode.Created
            )
        )
            .GetProperty("id")
            .ToString();

    private Task<string> RunOutageAsync(string network) =>
        Client.RunAsync(
            "runs",
            $$"""
            { "stepsPerPeriod": 365, "parameters": { "model": "demandLed", "network": "{{network}}", "steps": 120,
              "outages": [{ "firms": ["{{Formula}}"], "from": 5, "steps": 30, "capacity": 0 }] } }
            """
        );

    private static object? Value(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => null,
            JsonValueKind.Number => value.GetDouble(),
            JsonValueKind.String => value.GetString(),
            _ => value.GetBoolean(),
        };

    private static Dictionary<string, List<object?[]>> Sheets(byte[] file)
    {
        System.Text.Encoding.RegisterProvider(System.Text.CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(file));
        var sheets = new Dictionary<string, List<object?[]>>();
        do
        {
            var rows = sheets[reader.Name] = [];
            while (reader.Read())
                rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
        } while (reader.NextResult());
        return sheets;
    }
}
