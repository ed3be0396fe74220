using System.Text.Json;

namespace SupplyChain.Cli;

internal static class JsonRows
{
    public static JsonElement Field(this JsonElement row, string name) =>
        row.TryGetProperty(name, out var value) ? value : default;

    public static double? Number(this JsonElement row, string name) =>
        row.Field(name) is { ValueKind: JsonValueKind.Number } value ? value.GetDouble() : null;
}
