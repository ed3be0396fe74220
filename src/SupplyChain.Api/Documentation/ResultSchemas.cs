using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.Json;
using SupplyChain.Experiments.Theory;
using SupplyChain.Model;

namespace SupplyChain.Api.Documentation;

/// <summary>Describes the answers that routes give as plain JSON: each kind's rows and analysis, and the theory's report.</summary>
internal sealed class ResultSchemas(IOptions<JsonOptions> json) : IOpenApiDocumentTransformer
{
    public async Task TransformAsync(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancellationToken
    )
    {
        List<IOpenApiSchema> rows = [],
            analyses = [];
        foreach (var kind in ExperimentKind.All)
        {
            string name = OperationIds.Pascal(kind.Name);
            rows.Add(Named($"{name}Row", await RowAsync(kind, cancellationToken)));
            var analysis = await context.GetOrCreateSchemaAsync(kind.AnalysisType, null, cancellationToken);
            AllowNulls(analysis, kind.AnalysisType);
            analyses.Add(Named($"{name}Analysis", analysis));
        }

        ((OpenApiSchema)Answer("experiments/{id}/results").Schema!.Properties!["rows"]).Items = OfAnyKind(rows);
        Answer("experiments/{id}/analysis").Schema = OfAnyKind(analyses);
        Answer("theory").Schema = Named(nameof(TheoryReport), Theory());

        OpenApiMediaType Answer(string route) =>
            document.Paths[$"{ApiServices.Root}/{route}"].Operations![HttpMethod.Get].Responses!["200"].Content![
                "application/json"
            ];

        OpenApiSchemaReference Named(string name, OpenApiSchema schema)
        {
            document.AddComponent<IOpenApiSchema>(name, schema);
            return new(name, document);
        }
    }

    private static OpenApiSchema OfAnyKind(List<IOpenApiSchema> schemas) =>
        new() { Description = "The experiment's kind says which.", AnyOf = schemas };

    /// <summary>The generator marks a nested record as nullable only in the schemas that a route itself returns.</summary>
    private void AllowNulls(IOpenApiSchema? schema, Type type)
    {
        if (schema is not OpenApiSchema)
            return;

        var shape = json.Value.SerializerOptions.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);
        if (shape.ElementType is { } element)
            AllowNulls(schema.Items ?? schema.AdditionalProperties, element);
        foreach (var property in shape.Properties)
        {
            if (schema.Properties?.TryGetValue(property.Name, out var part) != true || part is not OpenApiSchema field)
                continue;
            if (property.IsGetNullable)
                field.Type |= JsonSchemaType.Null;
            AllowNulls(field, property.PropertyType);
        }
    }

    /// <summary>Columns depend on the request, so these are those of the kind's examples, and any parameter that can be an axis.</summary>
    private static async Task<OpenApiSchema> RowAsync(ExperimentKind kind, CancellationToken cancellation)
    {
        var columns = new List<Column>();
        foreach (var example in Example.All.Where(example => example.Kind == kind))
        {
            var plan = await RequestReader.ReadAsync(kind, example.Request, Limits.None, new SingleNetwork(null), cancellation);
            columns.AddRange(plan.Columns);
        }
        if (kind.Axes.Max > 0)
            columns.AddRange(
                from varied in Varied.All(_ => 0)
                where kind.WhyUnused(varied.Name) is null
                select varied.Choices is null
                    ? Column.For(varied.Parameter)
                    : new(varied.Name, varied.Parameter.Label, ColumnType.Text)
            );
        if (kind.Axes.TakesPoints)
            columns.Add(Column.For(Varied.Point));

        return new()
        {
            Type = JsonSchemaType.Object,
            Description = $"A row of the kind {kind.Name}. Which columns it has depends on the request's axes and options.",
            Properties = columns.DistinctBy(column => column.Name).ToDictionary(column => column.Name, Cell),
        };
    }

    private static IOpenApiSchema Cell(Column column) =>
        new OpenApiSchema
        {
            Description = column.Label,
            Type =
                JsonSchemaType.Null
                | column.Type switch
                {
                    ColumnType.Whole => JsonSchemaType.Integer,
                    ColumnType.Text => JsonSchemaType.String,
                    ColumnType.Flag => JsonSchemaType.Boolean,
                    _ => JsonSchemaType.Number,
                },
        };

    /// <summary>A report has all the fields of its model, whatever the economy, so one of each model shows them all.</summary>
    private static OpenApiSchema Theory()
    {
        var both = new JsonObject();
        foreach (var model in (ModelKind[])[ModelKind.Inventory, ModelKind.Perishable])
        {
            foreach (var (name, value) in TheoryReport.Of(TheoryQuery.Read([new("model", Json.Word(model))])))
                both[name] ??= value?.DeepClone();
        }
        both["warnings"] = new JsonArray("");

        var schema = Like(both);
        schema.Type = JsonSchemaType.Object;
        schema.Description = "The fields depend on the model. A figure that does not exist is null.";
        return schema;
    }

    private static OpenApiSchema Like(JsonNode? sample) =>
        sample switch
        {
            JsonObject fields => new()
            {
                Type = JsonSchemaType.Object | JsonSchemaType.Null,
                Properties = fields.ToDictionary(field => field.Key, field => (IOpenApiSchema)Like(field.Value)),
            },
            JsonArray items => new() { Type = JsonSchemaType.Array | JsonSchemaType.Null, Items = Like(items.FirstOrDefault()) },
            _ => new()
            {
                Type = sample?.GetValueKind() switch
                {
                    JsonValueKind.String => JsonSchemaType.String,
                    JsonValueKind.True or JsonValueKind.False => JsonSchemaType.Boolean | JsonSchemaType.Null,
                    _ => JsonSchemaType.Number | JsonSchemaType.Null,
                },
            },
        };
}
