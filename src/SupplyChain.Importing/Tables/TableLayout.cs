namespace SupplyChain.Importing.Tables;

/// <summary>A table's layout, with every row and column as a number.</summary>
internal sealed class TableLayout
{
    private static readonly string[] Parts =
    [
        "headerRows",
        "square",
        "labelColumn",
        "nameColumn",
        "nameRow",
        "regionColumn",
        "pairBy",
        "ignoredRows",
        "ignoredColumns",
        "finalDemandColumns",
        "importsColumns",
        "importsRow",
        "outputColumn",
        "outputRow",
        "costRows",
    ];

    public TableLayout(Sheet sheet, ImportOptions options)
    {
        (Top, int left, Bottom, int right) = options.Square()!.Value;
        var headerRows = options.Rows("headerRows");
        if (headerRows.Exists(row => row >= Top))
            throw Ranges.Refusal("headerRows", "headerRows must be above the square.");
        Headers = [.. sheet.Rows.TakeWhile(row => row.Number < Top).Where(row => headerRows.Contains(row.Number))];
        var blank = Blank(sheet.Rows.SkipWhile(row => row.Number < Top).Take(5).Max(row => (int?)row.Cells.Length) ?? 0);

        Square = [.. Enumerable.Range(left, right - left + 1).Except(options.Columns("ignoredColumns", Headers))];
        var square = Square.ToHashSet();
        (Label, Name, Region, Output) = (One("labelColumn"), One("nameColumn"), One("regionColumn"), One("outputColumn"));
        (FinalDemand, Imports) = (Outside("finalDemandColumns"), Outside("importsColumns"));
        Jobs = options["jobsColumn"] is not null
            ? One("jobsColumn")
            : Headers
                .SelectMany(row =>
                    Enumerable
                        .Range(0, row.Cells.Length)
                        .Where(column => Vocabulary.Plain(row[column].Text) is "jobs" or "employment" or "employees")
                )
                .Except(Square)
                .Except(FinalDemand)
                .Cast<int?>()
                .FirstOrDefault();
        if (
            FinalDemand
                .Concat(Imports)
                .Append(Output ?? -1)
                .Append(Label ?? -2)
                .GroupBy(column => column)
                .FirstOrDefault(uses => uses.Count() > 1) is
            { } twice
        )
            throw Ranges.Refusal("finalDemandColumns", $"Column {Describe(twice.Key)} has two roles. Give it one.");

        (IgnoredRows, Costs) = ([.. options.Rows("ignoredRows")], options.Rows("costRows"));
        ImportsRows = options.Rows("importsRow");
        (OutputRow, NameRow) = (
            options.Rows("outputRow") is [var row, ..] ? row : null,
            options.Rows("nameRow") is [var names, ..] ? Headers.Find(header => header.Number == names) : null
        );

        List<int> Outside(string option) =>
            options.Columns(option, Headers.Count == 0 ? [] : [.. Headers, blank], column => !square.Contains(column))
                is var columns
            && !columns.Exists(square.Contains)
                ? columns
                : throw Ranges.Refusal(
                    option,
                    $"{option} names column {Describe(columns.Find(square.Contains))}, which is in the square."
                );

        int? One(string option) =>
            Outside(option) switch
            {
                [] => null,
                [var only] => only,
                _ => throw Ranges.Refusal(option, $"{option} must name one column. Give its letter."),
            };
    }

    public List<SheetRow> Headers { get; }
    public int Top { get; }
    public int Bottom { get; }
    public List<int> Square { get; }
    public HashSet<int> IgnoredRows { get; }
    public int? Label { get; }
    public int? Name { get; }
    public SheetRow? NameRow { get; }
    public int? Region { get; }
    public List<int> FinalDemand { get; }
    public List<int> Imports { get; }
    public List<int> ImportsRows { get; }
    public int? Output { get; }
    public int? Jobs { get; }
    public int? OutputRow { get; }
    public List<int> Costs { get; }

    /// <summary>Whether the options leave nothing to guess.</summary>
    public static bool IsStated(ImportOptions options) => Parts.All(part => options[part] is not null);

    /// <summary>A header that names nothing, so that a letter can stand for a column beyond the real ones.</summary>
    public static SheetRow Blank(int width) => new(0, [.. Enumerable.Repeat(SheetCell.Empty, width)]);

    /// <summary>What a column is called: the lowest of its headers that has a word, or else the lowest.</summary>
    public static string NameOf(int column, IReadOnlyList<SheetRow> headers) =>
        headers
            .Select(row => row[column].Text)
            .Where(text => text != "")
            .Reverse()
            .DefaultIfEmpty("")
            .MaxBy(text => text.Count(char.IsLetter) >= 4 && text.Count(char.IsDigit) < text.Count(char.IsLetter))!;

    /// <summary>For each row, the one column whose headers hold its label and region; null where there is no such column.</summary>
    public static int?[] PairByLabel(
        IEnumerable<(string Label, string? Region)> rows,
        IEnumerable<int> columns,
        IReadOnlyList<SheetRow> headers
    )
    {
        var headed = columns
            .SelectMany(column => headers.Select(row => (Key: Labels.Key(row[column].Text), column)))
            .Distinct()
            .ToLookup(cell => cell.Key, cell => cell.column);
        return
        [
            .. rows.Select(row =>
                (
                    row.Region is null
                        ? headed[Labels.Key(row.Label)]
                        : headed[Labels.Key(row.Label)].Intersect(headed[Labels.Key(row.Region)])
                ).ToList()
                    is [var only]
                    ? only
                    : (int?)null
            ),
        ];
    }

    /// <summary>The rows outside the square that are read.</summary>
    public IEnumerable<int> Margins => new[] { OutputRow }.OfType<int>().Concat(ImportsRows).Concat(Costs);

    public bool IsFirm(SheetRow row) => row.Number >= Top && row.Number <= Bottom && !IgnoredRows.Contains(row.Number);

    public string Describe(int column) =>
        NameOf(column, Headers) is not "" and var name ? Wording.Quote(name) : Ranges.Letter(column);
}
