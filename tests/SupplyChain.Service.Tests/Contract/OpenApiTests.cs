using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Archive.Backups;
using SupplyChain.Experiments;
using SupplyChain.Model;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Contract;

public sealed class OpenApiTests(OpenApiTests.Served served) : IClassFixture<OpenApiTests.Served>
{
    private const string Sweep = "paths|/api/v1/sweeps|post|requestBody|content|application/json|schema",
        Experiment = "components|schemas|ExperimentView";

    /// <summary>Each release adds the document that it served. None is ever written again.</summary>
    [Theory]
    [InlineData("1.0.0")]
    [InlineData("1.1.0")]
    [InlineData("1.2.0")]
    public void Nothing_that_a_release_described_is_gone_or_incompatible(string release) =>
        AssertNone(new Breaks(Released(release), served.Document).All());

    [Theory]
    [InlineData("paths|/api/v1/theory", null, "get /api/v1/theory is gone")]
    [InlineData("paths|/api/v1/experiments|get|parameters", "[]", "query.search is gone")]
    [InlineData("paths|/api/v1/sweeps|post|responses|202", null, "202 is gone")]
    [InlineData($"{Sweep}|properties|replicas", null, "body.replicas is gone")]
    [InlineData($"{Sweep}|properties|replicas|maximum", "10", "replicas has a tighter maximum")]
    [InlineData($"{Sweep}|properties|replicas|default", "64", "replicas has another default")]
    [InlineData($"{Sweep}|properties|replicas|type", "\"integer\"", "replicas may no longer be null")]
    [InlineData($"{Sweep}|required", """["axes", "seed"]""", "seed is now required")]
    [InlineData($"{Sweep}|properties|axes|properties|sigma", """{"type": "array"}""", "sigma may no longer be object")]
    [InlineData($"{Experiment}|properties|author", null, "200.author is gone")]
    [InlineData($"{Experiment}|properties|author|type", """["string", "null"]""", "author may now be null")]
    [InlineData($"{Experiment}|required", "[]", "id may now be missing")]
    [InlineData("components|schemas|ExperimentState|enum", """["queued"]""", "state has lost 'failed'")]
    [InlineData("paths|/api/v1/plans", """{"get": {"responses": {}}}""", null)]
    [InlineData($"{Sweep}|properties|colour", """{"type": "string"}""", null)]
    [InlineData($"{Sweep}|properties|replicas|maximum", null, null)]
    [InlineData($"{Sweep}|properties|name", """{"oneOf": [{"type": "string"}, {"type": "object"}]}""", null)]
    [InlineData($"{Experiment}|properties|colour", """{"type": "string"}""", null)]
    [InlineData($"{Experiment}|properties|error|type", "\"string\"", null)]
    public void The_comparison_tells_a_break_from_an_addition(string place, string? value, string? fault)
    {
        var changed = Released("1.0.0");
        string[] steps = place.Split('|');
        var parent = steps[..^1].Aggregate(changed, (node, step) => node[step]!).AsObject();
        parent.Remove(steps[^1]);
        if (value is not null)
            parent[steps[^1]] = JsonNode.Parse(value);

        var found = new Breaks(Released("1.0.0"), changed).All();

        if (fault is null)
            Assert.Empty(found);
        else
            Assert.Contains(found, each => each.EndsWith(fault, StringComparison.Ordinal));
    }

    [Fact]
    public void Every_operation_has_a_name_of_its_own()
    {
        string[] ids = [.. Operations().Select(operation => (string)operation["operationId"]!)];

        Assert.All(ids, id => Assert.Matches("^[a-z][A-Za-z0-9]+$", id));
        Assert.Distinct(ids);
        Assert.Superset(
            new HashSet<string>
            {
                "submitStressTest",
                "listExperiments",
                "getExperiment",
                "updateExperiment",
                "cancelExperiment",
                "getExperimentResultsCsv",
                "getExperimentCellReplicas",
                "createNetwork",
                "getPaperCard",
            },
            ids.ToHashSet()
        );
    }

    [Theory]
    [InlineData("submitSweep", "200 202 400 401 403 413 422 429 503")]
    [InlineData("resumeExperiment", "200 400 401 403 404 409 429 503")]
    [InlineData("getExperimentBundle", "200 400 401 403 404 409 429 503")]
    [InlineData("listExperiments", "200 400 401 403 429 503")]
    public void An_operation_lists_its_refusals(string id, string statuses) =>
        Assert.Superset(
            statuses.Split(' ').ToHashSet(),
            Operations().Single(each => (string)each["operationId"]! == id)["responses"]!
                .AsObject()
                .Select(r => r.Key)
                .ToHashSet()
        );

    [Fact]
    public void Every_field_has_a_type() =>
        Assert.Empty(
            from field in Descendants(served.Document["components"]!["schemas"]!).OfType<JsonObject>()
            where field.Parent is JsonObject fields && fields.GetPropertyName() == "properties"
            where (field["type"] ?? field["$ref"] ?? field["oneOf"] ?? field["anyOf"]) is null
            select field.GetPath()
        );

    [Fact]
    public void A_token_is_asked_for_and_a_patch_needs_no_field()
    {
        var components = served.Document["components"]!;

        Assert.Equal("bearer", (string)components["securitySchemes"]!["token"]!["scheme"]!);
        Assert.NotNull(served.Document["security"]![0]!["token"]);
        Assert.Null(components["schemas"]!["Description"]!["required"]);
    }

    [Fact]
    public void Every_kind_has_its_rows_and_its_analysis_described() =>
        Assert.All(
            ExperimentKind.All.SelectMany(kind => new[] { SchemaOf(kind.Name, "Row"), SchemaOf(kind.Name, "Analysis") }),
            schema => Assert.NotEmpty(schema["properties"]!.AsObject())
        );

    [Fact]
    public async Task Real_rows_analyses_and_theory_are_as_described()
    {
        var faults = new List<string>();
        foreach (var experiment in (await served.Owner.GetJsonAsync("/api/v1/experiments")).GetProperty("items").EnumerateArray())
        {
            string kind = experiment.GetProperty("kind").ToString(),
                id = experiment.GetProperty("id").ToString();
            faults.AddRange(Undescribed((await served.Owner.GetRowsAsync(id))[0], SchemaOf(kind, "Row"), $"{kind} row"));
            faults.AddRange(Undescribed(await served.Owner.GetAnalysisAsync(id), SchemaOf(kind, "Analysis"), kind));
        }
        foreach (string query in new[] { "kappa=6", "kappa=0.5", "model=perishable&sigma=0.2&suppliersPerInput=2" })
            faults.AddRange(
                Undescribed(await served.Owner.GetJsonAsync($"/api/v1/theory?{query}"), SchemaOf("theory", "Report"), query)
            );

        AssertNone(faults);
    }

    private static void AssertNone(IEnumerable<string> faults)
    {
        string all = string.Join('\n', faults.Distinct());
        Assert.True(all.Length == 0, all);
    }

    private JsonNode SchemaOf(string kind, string part) =>
        served.Document["components"]!["schemas"]![
            string.Concat(kind.Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..])) + part
        ]!;

    private IEnumerable<string> Undescribed(JsonElement value, JsonNode? schema, string path)
    {
        if (schema is null)
            return [$"{path} is not described"];

        string type = value.ValueKind switch
        {
            JsonValueKind.True or JsonValueKind.False => "boolean",
            JsonValueKind.Number when value.TryGetInt64(out _) => "integer",
            var other => other.ToString().ToLowerInvariant(),
        };
        var form = Breaks
            .Forms(schema, served.Document)
            .Find(form => Breaks.Types(form).Any(own => own == type || (own, type) is ("number", "integer")));
        return form is null ? [$"{path} is {type}"]
            : type == "array" ? value.EnumerateArray().SelectMany(item => Undescribed(item, form["items"], $"{path}[]"))
            : type == "object"
                ? value
                    .EnumerateObject()
                    .Where(field =>
                        form["properties"]?[field.Name] is not null || ParameterCatalog.FindNumber(field.Name) is null
                    )
                    .SelectMany(field =>
                        Undescribed(
                            field.Value,
                            form["properties"]?[field.Name] ?? form["additionalProperties"],
                            $"{path}.{field.Name}"
                        )
                    )
            : [];
    }

    private IEnumerable<JsonNode> Operations() =>
        served.Document["paths"]!.AsObject().SelectMany(path => path.Value!.AsObject()).Select(method => method.Value!);

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        ((node as JsonObject)?.Select(field => field.Value) ?? node as JsonArray ?? [])
            .OfType<JsonNode>()
            .SelectMany(child => Descendants(child).Prepend(child));

    private static JsonNode Released(string release) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Releases", release, "openapi.json")))!;

    /// <summary>A service on the release's archive, which has an experiment of each of its kinds.</summary>
    public sealed class Served : ServiceFixture
    {
        public Served() => Workers = 0;

        public HttpClient Owner { get; private set; } = null!;

        public JsonNode Document { get; private set; } = null!;

        public override async ValueTask InitializeAsync()
        {
            ConnectionString = await TestPostgres.CreateDatabaseAsync(migrated: false);
            await ArchiveRestore.LoadAsync(
                ConnectionString,
                Path.Combine(AppContext.BaseDirectory, "Releases", "1.0.0", "archive.zip")
            );
            await base.InitializeAsync();
            Owner = CreateClient("token-of-the-stored-archive-1.0.0");
            Document = JsonNode.Parse(await Owner.GetStringAsync("/openapi/v1.json"))!;
        }
    }
}
