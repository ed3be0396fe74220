using System.Text.Json.Nodes;
using SupplyChain.Model;

namespace SupplyChain.Dashboard.Forms;

/// <summary>An axis as it is being typed.</summary>
public sealed class AxisDraft(NumberParameter parameter)
{
    public const string Stepped = "step",
        Linear = "linear",
        Logarithmic = "log",
        Listed = "list";

    public NumberParameter Parameter => parameter;

    public string Spacing { get; set; } = Stepped;

    public string From { get; set; } = "";

    public string To { get; set; } = "";

    public string Step { get; set; } = "";

    public string Count { get; set; } = "10";

    public string Values { get; set; } = "";

    /// <summary>An axis with values that are worth a first look.</summary>
    public static AxisDraft Suggest(NumberParameter parameter, Parameters economy)
    {
        bool perishable = economy.Model == ModelKind.Perishable;
        return parameter.Name switch
        {
            "sigma" => new(parameter)
            {
                From = perishable ? "0.05" : "0.1",
                To = perishable ? "0.6" : "1",
                Step = "0.05",
            },
            "kappa" => new(parameter)
            {
                From = "1.5",
                To = "5",
                Step = "0.5",
            },
            _ => FromJson(
                parameter,
                new JsonArray([.. Around(parameter, parameter.Get(economy)).Select(value => JsonValue.Create(value))])
            ),
        };
    }

    public static IEnumerable<AxisDraft> AllOf(JsonObject request) =>
        from axis in request["axes"] as JsonObject ?? []
        let parameter = ParameterCatalog.FindNumber(axis.Key)
        where parameter is not null
        select FromJson(parameter, axis.Value);

    private static AxisDraft FromJson(NumberParameter parameter, JsonNode? json) =>
        json switch
        {
            JsonArray list => new(parameter) { Spacing = Listed, Values = string.Join("; ", list.Select(TypedNumbers.Write)) },
            JsonObject range => new(parameter)
            {
                Spacing =
                    range["count"] is null ? Stepped
                    : TypedNumbers.Write(range["scale"]) == Logarithmic ? Logarithmic
                    : Linear,
                From = TypedNumbers.Write(range["from"]),
                To = TypedNumbers.Write(range["to"]),
                Step = TypedNumbers.Write(range["step"]),
                Count = TypedNumbers.Write(range["count"] ?? 10),
            },
            _ => new(parameter),
        };

    public JsonNode ToJson()
    {
        bool whole = parameter.Range.Whole;
        if (Spacing == Listed)
            return TypedNumbers.ReadList(Values, whole);

        var range = new JsonObject { ["from"] = TypedNumbers.Read(From, whole), ["to"] = TypedNumbers.Read(To, whole) };
        if (Spacing == Stepped)
            range["step"] = TypedNumbers.Read(Step, whole);
        else
            (range["count"], range["scale"]) = (TypedNumbers.Read(Count, whole: true), Spacing);
        return range;
    }

    private static IEnumerable<double> Around(NumberParameter parameter, double? value)
    {
        double[] values = value switch
        {
            null => [2, 4, 8],
            0 => parameter.Range.Whole ? [0, 100, 300] : [0, 0.1, 0.3],
            _ => [value.Value / 2, value.Value, value.Value * 2],
        };
        return values.Select(each => parameter.Range.Whole ? Math.Round(each) : each).Where(parameter.Range.Contains).Distinct();
    }
}
