using System.Text.Json.Nodes;

namespace SupplyChain.Service.Tests.Contract;

/// <summary>Finds what would break a program written against an earlier OpenAPI document. Additions break nothing.</summary>
internal sealed class Breaks(JsonNode released, JsonNode today)
{
    private static readonly string[] LowerBounds = ["minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties"],
        UpperBounds = ["maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties"];

    public IEnumerable<string> All() =>
        from path in Fields(released["paths"])
        from method in Fields(path.Value)
        from fault in InOperation(method.Value!, today["paths"]![path.Key]?[method.Key])
        select $"{method.Key} {path.Key}{fault}";

    private List<string> InOperation(JsonNode old, JsonNode? now)
    {
        if (now is null)
            return [" is gone"];

        var faults = new List<string>();
        if (old["operationId"] is { } id && !JsonNode.DeepEquals(id, now["operationId"]))
            faults.Add(" has another operationId");
        faults.AddRange(InSchema(Parameters(old), Parameters(now), sent: true).Select(fault => $" parameters{fault}"));
        if (IsRequired(now["requestBody"]) && !IsRequired(old["requestBody"]))
            faults.Add(" now requires a body");
        faults.AddRange(InContent(old["requestBody"], now["requestBody"], sent: true).Select(fault => $" body{fault}"));
        foreach (var (status, response) in Fields(old["responses"]))
        {
            faults.AddRange(
                now["responses"]![status] is { } answer
                    ? InContent(response, answer, sent: false).Select(fault => $" {status}{fault}")
                    : [$" {status} is gone"]
            );
        }
        return faults;
    }

    private IEnumerable<string> InContent(JsonNode? old, JsonNode? now, bool sent) =>
        Fields(old?["content"])
            .SelectMany(media =>
                now?["content"]?[media.Key] is { } same
                    ? InSchema(media.Value!["schema"], same["schema"], sent)
                    : [$" as {media.Key} is gone"]
            );

    /// <param name="sent">What a program sends may be loosened, and what it receives may be narrowed.</param>
    private List<string> InSchema(JsonNode? old, JsonNode? now, bool sent)
    {
        if (old is null)
            return [];

        // Each form must live on in one of today's. Where none does, the nearest says what is wrong.
        List<JsonNode> olds = Forms(old, released),
            nows = Forms(now ?? new JsonObject(), today);
        List<string> faults =
        [
            .. olds.Where(form => sent || !Types(form).SequenceEqual(["null"]))
                .SelectMany(form => nows.Select(other => InForm(form, other, sent).ToList()).MinBy(found => found.Count)!),
        ];

        var (narrow, wide) = sent ? (olds, nows) : (nows, olds);
        if (wide.TrueForAll(form => Types(form).Any()))
        {
            var allowed = wide.SelectMany(Types).ToHashSet();
            faults.AddRange(
                from type in narrow.SelectMany(form => Types(form).DefaultIfEmpty("anything")).Distinct()
                where !allowed.Contains(type) && !(type == "integer" && allowed.Contains("number"))
                select sent ? $" may no longer be {type}" : $" may now be {type}"
            );
        }
        return faults;
    }

    private IEnumerable<string> InForm(JsonNode old, JsonNode now, bool sent)
    {
        foreach (var (name, property) in Fields(old["properties"]))
        {
            foreach (string fault in now["properties"]?[name] is { } same ? InSchema(property, same, sent) : [" is gone"])
                yield return $".{name}{fault}";
        }
        foreach (string part in new[] { "items", "additionalProperties" }.Where(part => old[part] is JsonObject))
        {
            foreach (string fault in InSchema(old[part], now[part] as JsonObject, sent))
                yield return $"[]{fault}";
        }
        if (now["enum"] is not null)
        {
            foreach (string word in Words(old["enum"]).Except(Words(now["enum"])))
                yield return $" has lost '{word}'";
        }

        if (!sent)
        {
            foreach (string name in Words(old["required"]).Except(Words(now["required"])))
                yield return $".{name} may now be missing";
            yield break;
        }

        foreach (string name in Words(now["required"]).Except(Words(old["required"])))
            yield return $".{name} is now required";
        if (old["enum"] is null && now["enum"] is not null)
            yield return " takes only some words now";
        if (old["default"] is { } preset && !JsonNode.DeepEquals(preset, now["default"]))
            yield return " has another default";
        foreach (string bound in LowerBounds.Where(bound => IsTighter(old, now, bound, 1)))
            yield return $" has a tighter {bound}";
        foreach (string bound in UpperBounds.Where(bound => IsTighter(old, now, bound, -1)))
            yield return $" has a tighter {bound}";
    }

    private static bool IsTighter(JsonNode old, JsonNode now, string bound, int sign)
    {
        if (now[bound] is not { } limit)
            return false;
        if (old[bound] is { } before)
            return sign * (double)limit > sign * (double)before;

        // A bound may change between inclusive and exclusive.
        return bound switch
        {
            "minimum" => !((double)limit <= (double?)old["exclusiveMinimum"]),
            "maximum" => !((double)limit >= (double?)old["exclusiveMaximum"]),
            "exclusiveMinimum" => !((double)limit < (double?)old["minimum"]),
            "exclusiveMaximum" => !((double)limit > (double?)old["maximum"]),
            _ => true,
        };
    }

    /// <summary>An operation's parameters as the fields of one object.</summary>
    private static JsonObject Parameters(JsonNode operation)
    {
        var all = operation["parameters"]?.AsArray().OfType<JsonNode>().ToList() ?? [];
        return new()
        {
            ["properties"] = new JsonObject(all.Select(one => KeyValuePair.Create(Key(one), one["schema"]?.DeepClone()))),
            ["required"] = new JsonArray([.. all.Where(IsRequired).Select(one => (JsonNode)Key(one))]),
        };

        static string Key(JsonNode parameter) => $"{parameter["in"]}.{parameter["name"]}";
    }

    public static List<JsonNode> Forms(JsonNode schema, JsonNode document) =>
        (string?)schema["$ref"] is { } name ? Forms(document["components"]!["schemas"]![name.Split('/')[^1]]!, document)
        : (schema["oneOf"] ?? schema["anyOf"]) is JsonArray forms ? [.. forms.SelectMany(form => Forms(form!, document))]
        : [schema];

    public static IEnumerable<string> Types(JsonNode form) => form["type"] is JsonValue one ? [$"{one}"] : Words(form["type"]);

    private static bool IsRequired(JsonNode? part) => (bool?)part?["required"] == true;

    private static IEnumerable<string> Words(JsonNode? list) => list?.AsArray().Select(word => $"{word}") ?? [];

    private static JsonObject Fields(JsonNode? node) => node?.AsObject() ?? [];
}
