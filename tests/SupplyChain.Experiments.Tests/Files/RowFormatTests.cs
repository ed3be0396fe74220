using System.Globalization;
using System.Text;
using Parquet.Serialization;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Tests.Requests;

namespace SupplyChain.Experiments.Tests.Files;

public class RowFormatTests
{
    private static readonly Columns Columns = new([
        new("firm", "", ColumnType.Text),
        new("loss", ""),
        new("steps", "", ColumnType.Whole),
        new("crashed", "", ColumnType.Flag),
    ]);

    private static readonly Row[] Rows =
    [
        new(Columns, 0)
        {
            ["firm"] = "Müller, \"Söhne\"",
            ["loss"] = -0.1 - 0.2,
            ["steps"] = 1234567,
            ["crashed"] = true,
        },
        new(Columns, 1) { ["loss"] = double.NaN },
    ];

    private static async Task<byte[]> WriteAsync(RowFormat format, Columns columns, IEnumerable<Row> rows)
    {
        using var bytes = new MemoryStream();
        await format.WriteAsync(bytes, columns, rows.ToAsyncEnumerable(), CancellationToken.None);
        return bytes.ToArray();
    }

    [Fact]
    public async Task Csv_keeps_every_digit_and_leaves_missing_figures_empty() =>
        Assert.Equal(
            "\uFEFFfirm,loss,steps,crashed\n\"Müller, \"\"Söhne\"\"\",-0.30000000000000004,1234567,true\n,,,\n",
            Encoding.UTF8.GetString(await WriteAsync(RowFormat.Csv, Columns, Rows))
        );

    [Fact]
    public async Task Csv_has_a_byte_order_mark_only_if_some_row_needs_it_however_late()
    {
        var plain = Enumerable.Repeat(Rows[1], 50_000);

        Assert.Equal("firm"u8.ToArray(), (await WriteAsync(RowFormat.Csv, Columns, plain))[..4]);
        Assert.Equal("\uFEFFfirm"u8.ToArray(), (await WriteAsync(RowFormat.Csv, Columns, plain.Append(Rows[0])))[..7]);
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+49", "'+49")]
    [InlineData("-x", "'-x")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData(" =1", "' =1")]
    [InlineData("\t=1", "\"'\t=1\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("007", "007")]
    public void Text_in_a_csv_cannot_become_a_formula(string text, string cell) => Assert.Equal(cell, CsvText.Cell(text));

    [Fact]
    public async Task Parquet_reads_back_with_types_and_nulls_across_row_groups()
    {
        byte[] file = await WriteAsync(RowFormat.Parquet, Columns, Enumerable.Range(0, 20_002).Select(i => Rows[i % 2]));

        var read = (await ParquetSerializer.DeserializeUntypedAsync(new MemoryStream(file))).Data;

        Assert.Equal(20_002, read.Count);
        Assert.Equal(Rows[0].Values, Columns.Select(column => read[^2][column.Name]));
        Assert.All(Columns, column => Assert.Null(read[^1].GetValueOrDefault(column.Name)));
    }

    [Fact]
    public void A_stored_row_opens_under_columns_that_were_added_or_moved_later()
    {
        var later = new Columns([new("added", ""), .. Columns.Reverse()]);

        var row = Row.FromJson(later, 0, Rows[0].ToJson());

        Assert.Equal([null, .. Rows[0].Values.Reverse()], row.Values);
    }

    [Fact]
    public async Task A_German_locale_changes_no_output()
    {
        static async Task<string> EverythingAsync(string culture)
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            const string Request =
                """{"replicas": 4, "parameters": {"firms": 20, "steps": 1500}, "axes": {"sigma": {"from": 0.5, "to": 1.5, "step": 0.5}, "kappa": [2.5, 25.5]}}""";
            var plan = await Requested.PlanAsync(Request);
            var run = await Requested.RunAsync(Request);
            var faults = await Requested.FaultsAsync(
                """{"replicas": 1234567, "axes": {"sigma": {"from": 0.5, "to": 1.5, "step": -0.25}}}"""
            );
            return string.Join(
                '\n',
                [
                    Encoding.UTF8.GetString(await WriteAsync(RowFormat.Csv, plan.Columns, run.Rows)),
                    Encoding.UTF8.GetString(await WriteAsync(RowFormat.Json, plan.Columns, run.Rows)),
                    (await plan.AnalyseAsync(run, default)).ToJsonString(),
                    plan.Request.Json.ToJsonString(),
                    .. plan.Warnings(),
                    .. faults.Values.SelectMany(messages => messages),
                    Replicas.CellKey.Of(plan.Request.Grid[0], 1, false).ToString(),
                ]
            );
        }

        Assert.Equal("0,5", 0.5.ToString(new CultureInfo("de-DE")));
        Assert.Equal(await EverythingAsync("en-US"), await EverythingAsync("de-DE"));
    }
}
