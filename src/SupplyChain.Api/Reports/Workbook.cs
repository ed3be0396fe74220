using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace SupplyChain.Api.Reports;

/// <summary>Writes a report as .xlsx, row by row. A cell holds a number, a flag or text, and never a formula.</summary>
internal sealed class Workbook(Spreadsheet book, CancellationToken cancellation)
{
    private const int MostRows = 1_048_575,
        MostLetters = 32_767;

    private readonly StyleId _bold = book.AddStyle(new() { Font = { Bold = true } });
    private readonly HashSet<string> _names = [];
    private readonly List<(string, object)> _meanings = [];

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
        var about = report.Warnings.Select(text => ("Warning", (object)text)).ToList();
        about.AddRange(report.Assumptions.Select(text => ("Assumption", (object)text)));
        about.AddRange(report.Provenance.Select(fact => (fact.Label, (object)fact.Text)));
        about.AddRange(Json.Leaves(view.Request).Select(field => (field.Path, (object)field.Value)));
        about.Add(("The whole request", JsonSerializer.Serialize(view.Request)));

        await AddAsync("results", new(plan.Columns, results.RowsAsync(cancellation)), plan.Request.Units);
        foreach (var table in plan.Request.Kind.Tables.Where(table => table.IsKeptBy(plan)))
            foreach (string? by in table.Groupings(plan).Prepend(null))
            {
                try
                {
                    var rows = await table.OpenAsync(plan, results, by, cancellation);
                    await AddAsync(by is null ? table.Name : $"{table.Name} by {by}", rows, plan.Request.Units);
                }
                catch (InvalidRequestException missing) when (missing.Errors.ContainsKey("table"))
                {
                    // A released run may lack a table that its request would give today.
                    about.Insert(0, ("Warning", missing.Message));
                }
            }

        // Each list of records in the analysis is a table too, and its single values are one together.
        var analysis = JsonSerializer.SerializeToElement(await plan.AnalyseAsync(results, cancellation), Json.Options);
        foreach (var (name, list) in Json.Leaves(analysis).Where(field => IsTable(field.Value)))
        {
            var rows = list.EnumerateArray().Select(item => Values(item).ToDictionary());
            string[] columns = [.. rows.SelectMany(row => row.Keys).Distinct()];
            await AddAsync(
                name,
                columns,
                rows.Select(row => columns.Select(at => row.GetValueOrDefault(at))).ToAsyncEnumerable()
            );
        }
        await AddAsync("analysis", "field", "value", Values(analysis));
        await AddAsync("request", "field", "value", about);
        await AddAsync("columns", "column", "meaning", _meanings.Distinct());
    }

    private Task AddAsync(string sheet, TableRows table, Units units)
    {
        _meanings.AddRange(table.Columns.Select(column => (column.Name, (object)units.Say(column.Label))));
        return AddAsync(sheet, [.. table.Columns.Select(column => column.Name)], table.Rows.Select(row => row.Values));
    }

    private Task AddAsync(string sheet, string left, string right, IEnumerable<(string Name, object Value)> pairs) =>
        AddAsync(sheet, [left, right], pairs.Select(pair => new[] { pair.Name, pair.Value }).ToAsyncEnumerable(), leastWidth: 30);

    private async Task AddAsync(string sheet, string[] headings, IAsyncEnumerable<IEnumerable<object?>> rows, int leastWidth = 14)
    {
        var options = new WorksheetOptions { FrozenRows = 1 };
        foreach (var (at, heading) in headings.Index())
            options.Column(at + 1).Width = Math.Clamp(heading.Length + 3, leastWidth, 60);
        // A name has at most 31 letters, and a list in the analysis may be called like a table.
        sheet = sheet[..Math.Min(sheet.Length, 29)];
        await book.StartWorksheetAsync(_names.Add(sheet) ? sheet : $"{sheet} 2", options, cancellation);
        await book.AddHeaderRowAsync(headings, _bold, cancellation);
        await foreach (var (count, row) in rows.Index().WithCancellation(cancellation))
            await book.AddRowAsync(count < MostRows ? row.SelectMany(Cells).ToArray() : throw TooLong(sheet), cancellation);
    }

    private static IEnumerable<(string, object)> Values(JsonElement record) =>
        from field in Json.Leaves(record)
        where !IsTable(field.Value) && field.Value.ValueKind != JsonValueKind.Null
        select (field.Path, (object)field.Value);

    private static bool IsTable(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array && value.EnumerateArray().FirstOrDefault().ValueKind == JsonValueKind.Object;

    /// <summary>One, but for a text too long for a cell, such as a large request, which goes on to the right.</summary>
    private static IEnumerable<DataCell> Cells(object? value) =>
        value switch
        {
            null or "" or JsonElement { ValueKind: JsonValueKind.Null } => [default],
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
