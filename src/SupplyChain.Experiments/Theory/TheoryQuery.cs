using System.Buffers;
using System.Text.Json;

namespace SupplyChain.Experiments.Theory;

/// <summary>An economy to answer for with theory, and the costs that its planner weighs.</summary>
public sealed record TheoryQuery(Parameters Parameters, double HoldingCost, double Price)
{
    private static readonly ValueRange Positive = new(0, 1e30, ExcludesMin: true);

    public static NumberField HoldingCostField { get; } =
        new(
            "holdingCost",
            "Holding cost C",
            "What a unit of buffer costs the planner in each step. Perishable model only.",
            Positive,
            Default: 0.1
        );

    public static NumberField PriceField { get; } =
        new(
            "price",
            "Price P",
            "What the planner loses on each unit that is not produced. Perishable model only.",
            Positive,
            Default: 1
        );

    /// <summary>Reads names and values as a query string or a command line gives them.</summary>
    /// <exception cref="InvalidRequestException">With every fault.</exception>
    public static TheoryQuery Read(IEnumerable<KeyValuePair<string, string?>> values)
    {
        var faults = new Faults();
        var given = ObjectReader.ForBody(ToJson(values), faults);

        var p = ParameterReader.Read(given);
        foreach (var parameter in ParameterCatalog.All.Where(parameter => given[parameter.Name] is not null))
        {
            if (parameter.WhyUnused(p) is { } reason)
                given.Refuse(parameter.Name, $"has no use here: {reason}.");
        }
        if (p.Model == ModelKind.DemandLed)
            given.Refuse("model", "must be \"inventory\" or \"perishable\": the theory is for the paper's models.");
        if (p.Rationing != Rationing.Proportional)
            given.Refuse("rationing", "must be \"proportional\": the theory assumes it.");
        if (p.Topology != Topology.Regular)
            given.Refuse("topology", "must be \"regular\": the theory is for regular networks.");

        double Cost(NumberField field)
        {
            if (p.Model != ModelKind.Perishable)
                given[field.Name]?.Refuse("has no use here: it belongs to the perishable model.");
            return given[field.Name]?.Number(field.Range) ?? field.Default!.Value;
        }
        var query = new TheoryQuery(p, Cost(HoldingCostField), Cost(PriceField));

        given.RefuseUnknown(name =>
            ParameterCatalog.Find(name) is StructuredParameter
                ? "The theory is for random regular networks without outages or shocks."
                : null
        );
        faults.ThrowIfAny();
        return query;
    }

    // As JSON, the values get the same checks and messages as those of any request.
    private static JsonElement ToJson(IEnumerable<KeyValuePair<string, string?>> values)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            writer.WriteStartObject();
            foreach (var (name, text) in values)
            {
                if (
                    double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                    && double.IsFinite(number)
                )
                    writer.WriteNumber(name, number);
                else
                    writer.WriteString(name, text ?? "");
            }
            writer.WriteEndObject();
        }
        return JsonElement.Parse(buffer.WrittenSpan);
    }
}
