using System.Collections.ObjectModel;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Results;

public enum ColumnType
{
    Number,
    Whole,
    Text,
    Flag,
}

/// <param name="Label">A few words for a chart's axis or a table's heading.</param>
public sealed record Column(string Name, string Label, ColumnType Type = ColumnType.Number)
{
    public static Column For(NumberParameter parameter) =>
        new(
            parameter.Name,
            $"{parameter.Label} {parameter.Symbol}".TrimEnd(),
            parameter.Range.Whole ? ColumnType.Whole : ColumnType.Number
        );
}

/// <summary>The columns of an experiment's rows, in order.</summary>
public sealed class Columns(IEnumerable<Column> columns) : ReadOnlyCollection<Column>([.. columns])
{
    private Dictionary<string, int>? _positions;

    /// <summary>The position of the column, or −1.</summary>
    public int PositionOf(string name) =>
        (_positions ??= this.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index)).GetValueOrDefault(name, -1);
}
