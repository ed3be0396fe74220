namespace SupplyChain.Importing.Tables;

/// <summary>A table's layout, with every row and column as a number.</summary>
internal sealed class TableLayout
{
    private const string Parts =
        "headerRows square labelColumn nameColumn nameRow regionColumn pairBy ignoredRows ignoredColumns "
        + "finalDemandColumns importsColumns importsRow outputColumn outputRow costRows";

    public TableLayout(Sheet sheet, ImportOptions options)
    {
        (Top, int left, Bottom, int right) = options.Square()!.Value;
        var headerRows = options.Rows("headerRows");
        if (headerRows.Exists(row => row >= Top))
            throw Refusal("headerRows", "headerRows must be above the square.");
        Headers = [.. sheet.Rows.TakeWhile(row => row.Number < Top).Where(row => headerRows.Contains(row.Number))];
        var blank = Blank(sheet.Rows.SkipWhile(row => row.Number < Top).Take(5).Max(row => (int?)row.Cells.Length) ?? 0);

        Square = [.. Enumerable.Range(left, right - left + 1).Except(options.Columns("ignoredColumns", Headers))];
        var square = Square.ToHashSet();
        (Label, Name, Region, Output) = (One("labelColumn"), One("nameColumn"), One("regionColumn"), One("outputColumn"));
        (FinalDemand, Imports) = (Outside("finalDemandColumns"), Outside("importsColumns"));
        var jobs = Headers.SelectMany(row => row.Where(text => Vocabulary.Plain(text) is "jobs" or "employment" or "employees"));
        Jobs = options["jobsColumn"] is null
            ? jobs.Except([.. Square, .. FinalDemand]).Cast<int?>().FirstOrDefault()
            : One("jobsColumn");
        int[] roles = [.. FinalDemand, .. Imports, Output ?? -1, Label ?? -2];
        foreach (var (twice, _) in roles.CountBy(column => column).Where(uses => uses.Value > 1))
            throw Refusal("finalDemandColumns", $"Column {Describe(twice)} has two roles. Give it one.");

        (IgnoredRows, Costs) = ([.. options.Rows("ignoredRows")], options.Rows("costRows"));
        ImportsRows = options.Rows("importsRow");
        OutputRow = options.Rows("outputRow") is [var output, ..] ? output : null;
        NameRow = options.Rows("nameRow") is [var names, ..] ? Headers.Find(header => header.Number == names) : null;

        List<int> Outside(string option)
        {
            var columns = options.Columns(option, Headers.Count == 0 ? [] : [.. Headers, blank], at => !square.Contains(at));
            return columns.FindAll(square.Contains) is [var inside, ..]
                ? throw Refusal(option, $"{option} names column {Describe(inside)}, which is in the square.")
                : columns;
        }

        int? One(string option) =>
            Outside(option) is { Count: < 2 } found
                ? found.Cast<int?>().FirstOrDefault()
                : throw Refusal(option, $"{option} must name one column. Give its letter.");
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
    public static bool IsStated(ImportOptions options) => Parts.Split(' ').All(part => options[part] is not null);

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
        List<SheetRow> headers
    )
    {
        var cells = columns.SelectMany(column => headers.Select(row => (Key: Labels.Key(row[column].Text), column)));
        var headed = cells.ToLookup(cell => cell.Key, cell => cell.column);
        return [.. rows.Select(row => Only(row.Label, row.Region ?? row.Label))];

        int? Only(string label, string region) =>
            headed[Labels.Key(label)].Intersect(headed[Labels.Key(region)]).ToList() is [var only] ? only : null;
    }

    /// <summary>The rows outside the square that are read.</summary>
    public IEnumerable<int> Margins => new[] { OutputRow }.OfType<int>().Concat(ImportsRows).Concat(Costs);

    public bool IsFirm(SheetRow row) => row.Number >= Top && row.Number <= Bottom && !IgnoredRows.Contains(row.Number);

    public string Describe(int column) => NameOf(column, Headers) is not "" and var name ? Quote(name) : Ranges.Letter(column);

    public string Describe(List<int> columns) =>
        List(columns.Select(at => NameOf(at, Headers) is not "" and var name ? name : Ranges.Letter(at)));
}
