using System.Text.Json.Nodes;

namespace SupplyChain.Dashboard.Forms;

/// <summary>An axis, or a range, as it is being typed.</summary>
public sealed class AxisDraft(Varied varied)
{
    public const string Stepped = "step",
        Linear = "linear",
        Logarithmic = "log",
        Listed = "list";

    public Varied Varied => varied;

    public NumberParameter Parameter => varied.Parameter;

    /// <summary>Those that are ticked, if it is no number.</summary>
    public List<string> Words { get; private init; } = [];

    /// <summary>What a range sets beside its own parameter.</summary>
    public List<string> Also { get; private init; } = [];

    public string Spacing { get; set; } = Stepped;

    public string From { get; set; } = "";

    public string To { get; set; } = "";

    public string Step { get; set; } = "";

    public string Count { get; set; } = "10";

    public string Values { get; set; } = "";

    /// <summary>An axis with values that are worth a first look.</summary>
    public static AxisDraft Suggest(Varied varied, Parameters economy)
    {
        if (varied.Choices is not null)
            return new(varied) { Words = [.. varied.Choices] };
        bool perishable = economy.Model == ModelKind.Perishable;
        return varied.Name switch
        {
            "sigma" => new(varied)
            {
                From = perishable ? "0.05" : "0.1",
                To = perishable ? "0.6" : "1",
                Step = "0.05",
            },
            "kappa" when Parameters.DefaultsOf(economy.Model).Kappa < 5 => new(varied)
            {
                From = "1.5",
                To = "5",
                Step = "0.5",
            },
            _ => FromJson(
                varied,
                new JsonArray([
                    .. Around(
                            varied.Parameter,
                            varied.Parameter.Get(economy) ?? (Varied.PathOf(varied.Name)?.Field as NumberField)?.Default
                        )
                        .Select(value => JsonValue.Create(value)),
                ])
            ),
        };
    }

    public static IEnumerable<AxisDraft> AllOf(JsonObject request) =>
        from axis in (request["axes"] ?? request["ranges"]) as JsonObject ?? []
        let varied = Varied.Find(axis.Key)
        where varied is not null
        select FromJson(varied, axis.Value);

    private static AxisDraft FromJson(Varied varied, JsonNode? json) =>
        json switch
        {
            JsonArray list when varied.Choices is not null => new(varied) { Words = [.. list.Select(TypedNumbers.Write)] },
            JsonArray list => new(varied)
            {
                From = TypedNumbers.Write(list.FirstOrDefault()),
                To = TypedNumbers.Write(list.LastOrDefault()),
                Spacing = Listed,
                Values = string.Join("; ", list.Select(TypedNumbers.Write)),
            },
            JsonObject range => new(varied)
            {
                Spacing =
                    TypedNumbers.Write(range["scale"]) == Logarithmic ? Logarithmic
                    : range["step"] is null ? Linear
                    : Stepped,
                From = TypedNumbers.Write(range["from"]),
                To = TypedNumbers.Write(range["to"]),
                Step = TypedNumbers.Write(range["step"]),
                Count = TypedNumbers.Write(range["count"] ?? 10),
                Also = [.. (range["also"] as JsonArray ?? []).Select(TypedNumbers.Write)],
            },
            _ => new(varied),
        };

    /// <summary>Whether the other is the same field of another entry, such as a second shock's scale.</summary>
    public bool CanAlsoSet(Varied other) =>
        Varied.PathOf(other.Name)?.Field is { } field && field == Varied.PathOf(varied.Name)?.Field;

    /// <param name="asRange">Gives only its ends and its scale.</param>
    public JsonNode ToJson(bool asRange = false)
    {
        bool whole = Parameter.Range.Whole;
        if (varied.Choices is not null)
            return Json.ToNode(Words)!;
        if (Spacing == Listed && !asRange)
            return TypedNumbers.ReadList(Values, whole);

        var range = new JsonObject { ["from"] = TypedNumbers.Read(From, whole), ["to"] = TypedNumbers.Read(To, whole) };
        if (asRange && Also.Count > 0)
            range["also"] = Json.ToNode(Also);
        if (asRange)
            range["scale"] = Spacing == Logarithmic ? Logarithmic : Linear;
        else if (Spacing == Stepped)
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
