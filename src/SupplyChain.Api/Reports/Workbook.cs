using System.Text.Json;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Api.Reports;

/// <summary>Writes a report as .xlsx, row by row. A cell holds a number, a flag or text, and never a formula.</summary>
internal sealed class Workbook(Spreadsheet book, CancellationToken cancellation)
{
    private const int MostRows = 1_048_575,
        MostLetters = 32_767;

    private readonly StyleId _bold = book.AddStyle(new() { Font = { Bold = true } });
    private readonly HashSet<string> _names = ["request", "columns"];
    private readonly List<object?[]> _meanings = [];

    /// <exception cref="InvalidRequestException">A table has more rows than a sheet.</exception>
    public static async Task WriteAsync(Report report, Stream output, CancellationToken cancellation)
    {
        if (report.Plan.ExpectedRows.Least > MostRows)
            throw TooLong("results");
        await using var book = await Spreadsheet.CreateNewAsync(output, cancellationToken: cancellation);
        await new Workbook(book, cancellation).FillAsync(report);
        await book.FinishAsync(cancellation);
    }

    private async Task FillAsync(Report report)
    {
        var (view, plan, results, _) = report;
        await AddAsync("results", new(plan.Columns, results.RowsAsync(cancellation)), plan.Request.Units);
        foreach (var table in plan.Request.Kind.Tables.Where(table => table.IsKeptBy(plan)))
        foreach (string? by in table.Groupings(plan).Prepend(null))
        {
            // A released run may lack a table that its request would give today.
            try
            {
                await AddAsync(
                    by is null ? table.Name : $"{table.Name} by {by}",
                    await table.OpenAsync(plan, results, by, cancellation),
                    plan.Request.Units
                );
            }
            catch (InvalidRequestException missing) when (missing.Errors.ContainsKey("table"))
            {
                _meanings.Add([table.Name, null, missing.Message]);
            }
        }

        // Each list of records in the analysis is a table too, and its single values are one together.
        var analysis = Json.Leaves(
                JsonSerializer.SerializeToElement(await plan.AnalyseAsync(results, cancellation), Json.Options)
            )
            .ToLookup(field => IsTable(field.Value));
        foreach (var (name, list) in analysis[true])
        {
            var rows = list.EnumerateArray()
                .Select(item =>
                    Json.Leaves(item)
                        .Where(field => !IsTable(field.Value) && field.Value.ValueKind != JsonValueKind.Null)
                        .ToDictionary()
                );
            string[] columns = [.. rows.SelectMany(row => row.Keys).Distinct()];
            await AddAsync(
                Unique(name),
                columns,
                rows.Select(row => columns.Select(column => (object?)row.GetValueOrDefault(column))).ToAsyncEnumerable()
            );
        }
        await AddListAsync(
            "analysis",
            ["field", "value"],
            [.. analysis[false].Select(field => new object?[] { field.Path, field.Value })]
        );

        await AddListAsync(
            "request",
            ["field", "value"],
            [
                .. report.Warnings.Select(text => new object?[] { "Warning", text }),
                .. report.Assumptions.Select(text => new object?[] { "Assumption", text }),
                .. report.Provenance.Select(fact => new object?[] { fact.Label, fact.Text }),
                .. Json.Leaves(view.Request).Select(field => new object?[] { field.Path, field.Value }),
                ["The whole request", JsonSerializer.Serialize(view.Request)],
            ]
        );
        await AddListAsync("columns", ["sheet", "column", "meaning"], _meanings);
    }

    private string Unique(string name) => _names.Add(name = name[..Math.Min(name.Length, 22)]) ? name : $"analysis {name}";

    private Task AddAsync(string sheet, TableRows table, Units units)
    {
        _names.Add(sheet);
        _meanings.AddRange(table.Columns.Select(column => new object?[] { sheet, column.Name, units.Say(column.Label) }));
        return AddAsync(sheet, [.. table.Columns.Select(column => column.Name)], table.Rows.Select(row => row.Values));
    }

    private Task AddListAsync(string sheet, string[] headings, List<object?[]> rows) =>
        rows.Count == 0 ? Task.CompletedTask : AddAsync(sheet, headings, rows.ToAsyncEnumerable(), leastWidth: 30);

    private async Task AddAsync(string sheet, string[] headings, IAsyncEnumerable<IEnumerable<object?>> rows, int leastWidth = 14)
    {
        var options = new WorksheetOptions { FrozenRows = 1 };
        foreach (var (at, heading) in headings.Index())
            options.Column(at + 1).Width = Math.Clamp(heading.Length + 3, leastWidth, 60);
        await book.StartWorksheetAsync(sheet, options, cancellation);
        await book.AddHeaderRowAsync(headings, _bold, cancellation);
        await foreach (var (count, row) in rows.Index().WithCancellation(cancellation))
            await book.AddRowAsync(count < MostRows ? row.SelectMany(Cells).ToArray() : throw TooLong(sheet), cancellation);
    }

    private static bool IsTable(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array && value.EnumerateArray().FirstOrDefault().ValueKind == JsonValueKind.Object;

    /// <summary>One, but for a text too long for a cell, such as a large request, which goes on to the right.</summary>
    private static IEnumerable<DataCell> Cells(object? value) =>
        value switch
        {
            null or "" or JsonElement { ValueKind: JsonValueKind.Null or JsonValueKind.Undefined } => [default],
            double number => [new(number)],
            long whole => [new(whole)],
            bool flag => [new(flag)],
            JsonElement { ValueKind: JsonValueKind.Number } number => [new(number.GetDouble())],
            JsonElement { ValueKind: JsonValueKind.True or JsonValueKind.False } flag => [new(flag.GetBoolean())],
            _ => value.ToString()!.Chunk(MostLetters).Select(part => new DataCell(new string(part))).DefaultIfEmpty(),
        };

    private static InvalidRequestException TooLong(string table) =>
        new(
            "format",
            $"The table {table} has more than the {Format.Count(MostRows)} rows that a sheet can hold. Export it as Parquet instead: {table}.parquet."
        );
}
