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
public record Column(string Name, string Label, ColumnType Type = ColumnType.Number)
{
    public static Column For(NumberParameter parameter) =>
        new(
            parameter.Name,
            $"{parameter.Label} {parameter.Symbol}".TrimEnd(),
            parameter.Range.Whole ? ColumnType.Whole : ColumnType.Number
        );
}

/// <summary>A column that knows its value in what a row is made from.</summary>
public sealed record Column<T>(string Name, string Label, Func<T, object?> Value, ColumnType Type = ColumnType.Number)
    : Column(Name, Label, Type);

/// <summary>The columns of an experiment's rows, in order.</summary>
public class Columns(IEnumerable<Column> columns) : ReadOnlyCollection<Column>([.. columns])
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

/// <summary>Columns that make a row from a <typeparamref name="T"/>.</summary>
/// <param name="leading">Columns that the caller fills in, such as a grid's.</param>
public sealed class Columns<T>(IEnumerable<Column<T>> columns, IEnumerable<Column>? leading = null)
    : Columns([.. leading ?? [], .. columns])
{
    public Row RowOf(T item, long index)
    {
        var row = new Row(this, index);
        for (int position = 0; position < Count; position++)
        {
            if (this[position] is Column<T> column)
                row[column.Name] = column.Value(item);
        }
        return row;
    }

    public Row[] RowsOf(IEnumerable<T> items) => [.. items.Select((item, index) => RowOf(item, index))];

    public TableRows TableOf(IEnumerable<T> items) =>
        new(this, items.Select((item, index) => RowOf(item, index)).ToAsyncEnumerable());
}
