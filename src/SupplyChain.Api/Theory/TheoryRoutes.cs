using System.Text.Json.Nodes;
using SupplyChain.Api.Documentation;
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
            .TakesQuery([
                .. ParameterCatalog.All.Select(Described),
                Described(TheoryQuery.HoldingCostField),
                Described(TheoryQuery.PriceField),
            ]);

    [ReadsOwnQuery]
    private static JsonObject Answer(HttpRequest request) =>
        TheoryReport.Of(
            TheoryQuery.Read(
                request.Query.SelectMany(entry => entry.Value, (entry, value) => KeyValuePair.Create(entry.Key, value))
            )
        );

    private static (string, string, OpenApiSchema) Described(ParameterDefinition parameter) =>
        (
            parameter.Name,
            parameter.Help,
            parameter switch
            {
                ChoiceParameter choice => RequestSchemas.Words(choice.Choices, null),
                NumberParameter { Range.Whole: true } => new() { Type = JsonSchemaType.Integer },
                _ => new() { Type = JsonSchemaType.Number },
            }
        );

    private static (string, string, OpenApiSchema) Described(NumberField field) =>
        (field.Name, field.Help, new() { Type = JsonSchemaType.Number, Default = field.Default });
}
