using System.Text.Json.Nodes;

namespace SupplyChain.Dashboard.Forms;

/// <summary>A choice of firms as it is being made: a list, or else a sector, a region or both.</summary>
public sealed class FirmsDraft
{
    /// <summary>One firm a line: a label may hold any other separator.</summary>
    public string Listed { get; set; } = "";

    public string Sector { get; set; } = "";

    public string Region { get; set; } = "";

    public bool IsGroup => Sector != "" || Region != "";

    public string[] Lines => Listed.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static FirmsDraft FromJson(JsonNode? json) =>
        json is JsonObject group
            ? new() { Sector = TypedNumbers.Write(group["sector"]), Region = TypedNumbers.Write(group["region"]) }
            : new() { Listed = string.Join('\n', (json as JsonArray ?? []).Select(TypedNumbers.Write)) };

    /// <summary>Null if nothing is chosen.</summary>
    public JsonNode? ToJson(bool labelled) =>
        labelled && IsGroup
            ? new JsonObject { ["sector"] = Sector == "" ? null : Sector, ["region"] = Region == "" ? null : Region }
        : Lines.Length == 0 ? null
        : labelled ? new JsonArray([.. Lines.Select(label => (JsonNode)label)])
        : TypedNumbers.ReadList(Listed.Replace(',', ' '), whole: true);
}
