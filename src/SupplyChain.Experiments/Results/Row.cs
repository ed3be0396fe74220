using System.Buffers;
using System.Text.Json;

namespace SupplyChain.Experiments.Results;

/// <summary>One flat row of results. A value is a finite double, a long, a string, a bool or null, as its column says.</summary>
/// <param name="index">The row's place in the experiment's order.</param>
public sealed class Row(Columns columns, long index)
{
    private readonly object?[] _values = new object?[columns.Count];

    public Columns Columns => columns;

    public long Index => index;

    public IReadOnlyList<object?> Values => _values;

    /// <summary>What a later chunk needs in order to add to this row. Never shown.</summary>
    public byte[]? State { get; init; }

    /// <summary>A value by its column's name. NaN and infinities are set as null, and enumerations as their words.</summary>
    public object? this[string name]
    {
        get => columns.PositionOf(name) is >= 0 and var position ? _values[position] : null;
        set
        {
            int position = columns.PositionOf(name);
            if (position < 0)
                throw new ArgumentException($"There is no column {name}.", nameof(name));
            _values[position] = value switch
            {
                null => null,
                double number when !double.IsFinite(number) => null,
                Enum word => Json.Word(word),
                _ when columns[position].Type == ColumnType.Whole => Convert.ToInt64(value, CultureInfo.InvariantCulture),
                _ when columns[position].Type == ColumnType.Number => Convert.ToDouble(value, CultureInfo.InvariantCulture),
                _ => value,
            };
        }
    }

    public double? Number(string name) =>
        this[name] switch
        {
            double number => number,
            long whole => whole,
            _ => null,
        };

    public string? Text(string name) => this[name] as string;

    public bool Flag(string name) => this[name] is true;

    public static Row FromJson(Columns columns, long index, ReadOnlySpan<byte> json)
    {
        var row = new Row(columns, index);
        var reader = new Utf8JsonReader(json);
        reader.Read();
        for (int position = -1; reader.Read() && reader.TokenType == JsonTokenType.PropertyName;)
        {
            position = columns.PositionOf(reader.ValueSpan, likelyFrom: position + 1);
            reader.Read();
            if (position < 0 || reader.TokenType == JsonTokenType.Null)
            {
                reader.Skip();
                continue;
            }
            row._values[position] = columns[position].Type switch
            {
                ColumnType.Number => reader.GetDouble() is var number && double.IsFinite(number) ? number : null,
                ColumnType.Whole => reader.GetInt64(),
                ColumnType.Text => reader.GetString(),
                _ => reader.GetBoolean(),
            };
        }
        return row;
    }

    /// <param name="withNulls">Stored rows leave them out: they are half of a typical sweep, and read back the same.</param>
    public byte[] ToJson(bool withNulls = true)
    {
        var buffer = new ArrayBufferWriter<byte>(32 * columns.Count);
        using (var writer = new Utf8JsonWriter(buffer))
            WriteTo(writer, withNulls);
        return buffer.WrittenSpan.ToArray();
    }

    public void WriteTo(Utf8JsonWriter writer, bool withNulls = true)
    {
        writer.WriteStartObject();
        for (int position = 0; position < _values.Length; position++)
        {
            string name = columns[position].Name;
            switch (_values[position])
            {
                case double number:
                    writer.WriteNumber(name, number);
                    break;
                case long whole:
                    writer.WriteNumber(name, whole);
                    break;
                case string text:
                    writer.WriteString(name, text);
                    break;
                case bool flag:
                    writer.WriteBoolean(name, flag);
                    break;
                case null when withNulls:
                    writer.WriteNull(name);
                    break;
            }
        }
        writer.WriteEndObject();
    }
}
