namespace SupplyChain.Experiments.Fitting;

internal static class GridJson
{
    /// <summary>A record as JSON, led by the axis values of the grid's cell that it describes.</summary>
    public static JsonObject Labelled<T>(this Grid grid, int cell, T record)
    {
        var json = Json.ToNode(record)!.AsObject();
        foreach (var (position, value) in grid.ValuesAt(cell).Index())
            json.Insert(position, grid.Axes[position].Name, grid.Axes[position].ToJson(value));
        return json;
    }
}
