using System.Text.Json.Nodes;
using SupplyChain.Experiments.Theory;
using SupplyChain.Model;

namespace SupplyChain.Api.Theory;

internal sealed class TheoryRoutes : IRoutes
{
    public void Map(RouteGroupBuilder api) =>
        api.MapGet("theory", Answer)
            .WithTags("Theory")
            .WithSummary("What theory says of an economy, without simulating it")
            .WithDescription(
                "Takes the parameters of any request. An economy outside the linearly stable region is answered with a warning."
            )
            .AddOpenApiOperationTransformer(
                (operation, _, _) =>
                {
                    operation.Parameters = [.. Parameters()];
                    return Task.CompletedTask;
                }
            );

    [ReadsOwnQuery]
    private static JsonObject Answer(HttpRequest request) =>
        TheoryReport.Of(
            TheoryQuery.Read(
                request.Query.SelectMany(entry => entry.Value, (entry, value) => KeyValuePair.Create(entry.Key, value))
            )
        );

    private static IEnumerable<OpenApiParameter> Parameters() =>
        ParameterCatalog
            .All.Select(parameter =>
                Query(
                    parameter.Name,
                    parameter.Help,
                    parameter switch
                    {
                        ChoiceParameter choice => new()
                        {
                            Type = JsonSchemaType.String,
                            Enum = [.. choice.Choices.Select(word => (JsonNode)word)],
                        },
                        _ => new()
                        {
                            Type = parameter is NumberParameter { Range.Whole: true }
                                ? JsonSchemaType.Integer
                                : JsonSchemaType.Number,
                        },
                    }
                )
            )
            .Concat(
                new[] { TheoryQuery.HoldingCostField, TheoryQuery.PriceField }.Select(field =>
                    Query(field.Name, field.Help, new() { Type = JsonSchemaType.Number, Default = field.Default })
                )
            );

    private static OpenApiParameter Query(string name, string help, OpenApiSchema schema) =>
        new()
        {
            Name = name,
            In = ParameterLocation.Query,
            Description = help,
            Schema = schema,
        };
}
