using System.Text.Json.Nodes;

namespace SupplyChain.Dashboard.Forms;

/// <summary>An outage as it is being typed.</summary>
public sealed class OutageDraft
{
    public FirmsDraft Firms { get; init; } = new();

    public string From { get; set; } = "0";

    public string Steps { get; set; } = "10";

    public string Capacity { get; set; } = "0";

    public static OutageDraft FromJson(JsonObject json) =>
        new()
        {
            Firms = FirmsDraft.FromJson(json["firms"]),
            From = TypedNumbers.Write(json["from"]),
            Steps = TypedNumbers.Write(json["steps"]),
            Capacity = TypedNumbers.Write(json["capacity"]),
        };

    public JsonObject ToJson(bool labelled) =>
        new()
        {
            ["firms"] = Firms.ToJson(labelled) ?? new JsonArray(),
            ["from"] = TypedNumbers.Read(From, whole: true),
            ["steps"] = TypedNumbers.Read(Steps, whole: true),
            ["capacity"] = TypedNumbers.Read(Capacity, whole: false),
        };
}
