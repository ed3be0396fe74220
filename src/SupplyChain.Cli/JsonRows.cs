namespace SupplyChain.Cli;

internal static class JsonRows
{
    public static JsonElement Field(this JsonElement row, string name) =>
        row.TryGetProperty(name, out var value) ? value : default;
}
