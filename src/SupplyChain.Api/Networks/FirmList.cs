using System.Text.Json.Serialization;
using SupplyChain.Experiments.Networks;
using SupplyChain.Model.Networks;

namespace SupplyChain.Api.Networks;

internal sealed record FirmList(IEnumerable<FirmRow> Rows)
{
    private static readonly AttributeKind[] Listed = [.. AttributeKind.OfFirms.Except([AttributeKind.FinalDemand])];

    public static FirmList Of(SupplyNetwork network)
    {
        var profile = new NetworkProfile(network);
        return new(
            from firm in Enumerable.Range(0, network.Firms)
            let demand = network.FinalDemand?[firm] ?? network.FirmAttributes.FinalDemand?[firm]
            let output = demand is null ? null : profile.Output?[firm]
            select new FirmRow(network.Labels[firm], profile.Suppliers[firm], profile.Customers[firm], demand, output)
            {
                Attributes = Listed.ToDictionary(kind => kind.Name, kind => kind.Of(network, firm)),
            }
        );
    }

    public static Task Describe(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        foreach (var kind in context.JsonTypeInfo.Type == typeof(FirmRow) ? Listed : [])
        {
            var (type, format) = kind.Unit switch
            {
                Unit.Text => (JsonSchemaType.String, null),
                Unit.YesOrNo => (JsonSchemaType.Boolean, null),
                _ => (JsonSchemaType.Number, "double"),
            };
            schema.Properties![kind.Name] = new OpenApiSchema { Type = type | JsonSchemaType.Null, Format = format };
            schema.Required!.Add(kind.Name);
        }
        // An attribute's value in a change is of whichever type that attribute has.
        foreach (string name in context.JsonTypeInfo.Type == typeof(NetworkChange) ? ["from", "to"] : Array.Empty<string>())
            schema.Properties![name] = new OpenApiSchema
            {
                Type = JsonSchemaType.Number | JsonSchemaType.String | JsonSchemaType.Boolean | JsonSchemaType.Null,
            };
        return Task.CompletedTask;
    }
}

/// <param name="Output">Stationary output, where the network itself fixes it.</param>
internal sealed record FirmRow(string Firm, int Suppliers, int Customers, double? FinalDemand, double? Output)
{
    [JsonExtensionData]
    public Dictionary<string, object?> Attributes { get; init; } = [];
}
