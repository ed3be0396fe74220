using System.Text;
using System.Text.Json;
using Parquet;
using Parquet.Schema;

namespace SupplyChain.Experiments.Files;

/// <summary>A file format for rows. Each writes as it reads, so memory does not grow with the rows.</summary>
public sealed record RowFormat(
    string Extension,
    string MediaType,
    Func<Stream, Columns, IAsyncEnumerable<Row>, CancellationToken, Task> WriteAsync
)
{
    private const int FlushBytes = 1 << 16;
    private const int RowsPerGroup = 20_000;

    public static RowFormat Json { get; } = new("json", "application/json", WriteJsonAsync);

    public static RowFormat Csv { get; } = new("csv", "text/csv; charset=utf-8", WriteCsvAsync);

    public static RowFormat Parquet { get; } = new("parquet", "application/vnd.apache.parquet", WriteParquetAsync);

    public static IReadOnlyList<RowFormat> All { get; } = [Json, Csv, Parquet];

    /// <summary>What follows a table's name in its route.</summary>
    public string Suffix => this == Json ? "" : $".{Extension}";

    private static async Task WriteJsonAsync(
        Stream output,
        Columns columns,
        IAsyncEnumerable<Row> rows,
        CancellationToken cancellation
    )
    {
        await using var writer = new Utf8JsonWriter(output);
        writer.WriteStartObject();
        writer.WriteStartArray("rows");
        await foreach (var row in rows.WithCancellation(cancellation))
        {
            row.WriteTo(writer);
            if (writer.BytesPending > FlushBytes)
                await writer.FlushAsync(cancellation);
        }
        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    /// <summary>Excel reads accents only after a byte order mark, which some programs trip over. So only a file that needs it has one.</summary>
    private static async Task WriteCsvAsync(
        Stream output,
        Columns columns,
        IAsyncEnumerable<Row> rows,
        CancellationToken cancellation
    )
    {
        if (columns.All(column => column.Type != ColumnType.Text && Ascii.IsValid(column.Name)))
        {
            await WriteLinesAsync(output, columns, rows, cancellation);
            return;
        }

        await using var file = TemporaryFile.Create();
        if (!await WriteLinesAsync(file, columns, rows, cancellation))
            await output.WriteAsync(Encoding.UTF8.GetPreamble(), cancellation);
        file.Position = 0;
        await file.CopyToAsync(output, cancellation);
    }

    /// <returns>Whether all was ASCII.</returns>
    private static async Task<bool> WriteLinesAsync(
        Stream output,
        Columns columns,
        IAsyncEnumerable<Row> rows,
        CancellationToken cancellation
    )
    {
        await using var writer = new StreamWriter(output, new UTF8Encoding(false), FlushBytes, leaveOpen: true)
        {
            NewLine = "\n",
        };
        bool ascii = true;
        await WriteAsync(columns.Select(column => column.Name));
        await foreach (var row in rows.WithCancellation(cancellation))
        {
            await WriteAsync(
                row.Values.Select(value =>
                    value switch
                    {
                        string text => CsvText.Cell(text),
                        bool flag => flag ? "true" : "false",
                        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
                    }
                )
            );
        }
        return ascii;

        Task WriteAsync(IEnumerable<string?> cells)
        {
            string line = string.Join(',', cells);
            ascii &= Ascii.IsValid(line);
            return writer.WriteLineAsync(line);
        }
    }

    private static async Task WriteParquetAsync(
        Stream output,
        Columns columns,
        IAsyncEnumerable<Row> rows,
        CancellationToken cancellation
    )
    {
        DataField[] fields =
        [
            .. columns.Select(column =>
                column.Type switch
                {
                    ColumnType.Number => new DataField<double?>(column.Name),
                    ColumnType.Whole => new DataField<long?>(column.Name),
                    ColumnType.Flag => new DataField<bool?>(column.Name),
                    _ => (DataField)new DataField<string?>(column.Name),
                }
            ),
        ];

        await using var file = TemporaryFile.Create();
        await using (
            var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file, cancellationToken: cancellation)
        )
        {
            await foreach (Row[] group in rows.Chunk(RowsPerGroup).WithCancellation(cancellation))
            {
                using var groupWriter = writer.CreateRowGroup();
                foreach (var (position, field) in fields.Index())
                {
                    var values = group.Select(row => row.Values[position]);
                    Task WriteAsync<T>()
                        where T : struct =>
                        groupWriter.WriteAsync<T>(field, values.Cast<T?>().ToArray(), cancellationToken: cancellation);
                    await (
                        columns[position].Type switch
                        {
                            ColumnType.Number => WriteAsync<double>(),
                            ColumnType.Whole => WriteAsync<long>(),
                            ColumnType.Flag => WriteAsync<bool>(),
                            _ => groupWriter.WriteAsync(field, values.Cast<string?>().ToArray()),
                        }
                    );
                }
            }
        }

        file.Position = 0;
        await file.CopyToAsync(output, cancellation);
    }
}
