using System.Text.Json.Nodes;

namespace SupplyChain.Dashboard.Forms;

/// <summary>An outage as it is being typed.</summary>
public sealed class OutageDraft
{
    /// <summary>One firm a line: a label may hold any other separator.</summary>
    public string Firms { get; set; } = "";

    public string From { get; set; } = "0";

    public string Steps { get; set; } = "10";

    public string Capacity { get; set; } = "0";

    public static OutageDraft FromJson(JsonObject json) =>
        new()
        {
            Firms = string.Join('\n', (json["firms"] as JsonArray ?? []).Select(TypedNumbers.Write)),
            From = TypedNumbers.Write(json["from"]),
            Steps = TypedNumbers.Write(json["steps"]),
            Capacity = TypedNumbers.Write(json["capacity"]),
        };

    public JsonObject ToJson(bool labelled) =>
        new()
        {
            ["firms"] = labelled
                ?
                [
                    .. Firms
                        .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                        .Select(label => (JsonNode)label),
                ]
                : TypedNumbers.ReadList(Firms.Replace(',', ' '), whole: true),
            ["from"] = TypedNumbers.Read(From, whole: true),
            ["steps"] = TypedNumbers.Read(Steps, whole: true),
            ["capacity"] = TypedNumbers.Read(Capacity, whole: false),
        };
}
