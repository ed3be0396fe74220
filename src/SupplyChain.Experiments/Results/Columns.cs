using System.Collections.ObjectModel;
using System.Text;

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
    private byte[][]? _utf8Names;

    /// <summary>The position of the column, or −1.</summary>
    public int PositionOf(string name) =>
        (_positions ??= this.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index)).GetValueOrDefault(name, -1);

    /// <summary>The same for a name in UTF-8. Stored fields come in order, so looking ahead saves making a string of each.</summary>
    internal int PositionOf(ReadOnlySpan<byte> name, int likelyFrom)
    {
        byte[][] names = _utf8Names ??= [.. this.Select(column => Encoding.UTF8.GetBytes(column.Name))];
        for (int position = likelyFrom; position < names.Length; position++)
        {
            if (name.SequenceEqual(names[position]))
                return position;
        }
        return PositionOf(Encoding.UTF8.GetString(name));
    }
}
