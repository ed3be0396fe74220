namespace SupplyChain.Importing;

/// <param name="Cells">The texts in the preview's columns.</param>
/// <param name="FollowsGap">Whether rows before it are not shown.</param>
public sealed record PreviewRow(int Number, IReadOnlyList<string> Cells, bool FollowsGap);

/// <summary>What an import would give, with the edges of the sheet and what each cell there is read as. It shows a refusal too.</summary>
public sealed class ImportPreview
{
    private const int First = 12,
        Last = 32,
        AroundCorner = 2,
        MaxChoices = 60;

    private static readonly string[] TableRoles =
        ["finalDemandColumns", "importsColumns", "outputColumn", "labelColumn", "nameColumn", "regionColumn"],
        ListRoles =
        [.. ImportOptions.All.Where(option => option is { Scope: OptionScope.List, Choices: [] }).Select(option => option.Name)];

    private readonly Dictionary<int, string> _roles = [];
    private readonly List<SheetRow> _headers = [];
    private readonly TableLayout? _table;

    public ImportPreview(
        ImportFile file,
        ImportOptions options,
        ImportLimits limits,
        Action<ImportProgress>? report,
        CancellationToken cancellation
    )
    {
        var importer = new NetworkImporter(file, options, limits, report, cancellation);
        (Imported, Faults) = NetworkImportException.Try(importer.Import);
        var proposal = importer.Proposal;
        (Layout, IsList) = (Imported?.Layout ?? proposal?.Layout ?? options, proposal?.List is not null);
        Sheets = [.. importer.Book?.Parts.Select(part => part.Name).OfType<string>() ?? []];
        Choices = [.. importer.Choices.Select(sheet => (sheet.Name!.Trim(), TitleOf(sheet, importer.Book!)))];
        if (importer.Source is not { } source || Choices.Count > 0)
            return;

        var sheet = proposal?.Sheet ?? (Faults.Any(fault => fault.Option is "where" or "sheet") ? source : source.Where(options));
        var top = sheet.Top(IsList ? 25 : Sheet.HeaderSearchRows);
        try
        {
            _table = IsTable && proposal is not null ? new(sheet, proposal.TableLayout) : null;
            _headers = _table?.Headers
                ?? (proposal?.List is { } list ? [list.Row] : [.. top.OrderByDescending(row => row.Filled.Count()).Take(1)]);
            FindRoles(proposal?.List is { IsMissing: true } ? [] : _headers);
        }
        catch (NetworkImportException)
        {
            // The faults say what is wrong with the layout.
        }
        Excerpt(IsList ? top : sheet.Readable(cancellation));
        bool isUnsettled = proposal is null || Faults.Any(fault => fault.Option is "where" or "square");
        if (IsList || isUnsettled || options["where"] is not null)
            Filters = FindFilters(source, cancellation);
    }

    /// <summary>The same for a table of firms or of needs.</summary>
    public ImportPreview(AttributeImporter importer)
    {
        (Imported, Faults) = NetworkImportException.Try(importer.Import);
        (Layout, IsList, DescribesNetwork) = (importer.Layout, true, true);
        Sheets = [.. importer.Book?.Parts.Select(part => part.Name).OfType<string>() ?? []];
        if (importer.Source is not var (sheet, header))
            return;
        _headers = [header];
        if (importer.HasColumns)
            FindRoles(_headers);
        Excerpt(sheet.Top(First));
    }

    /// <summary>Null if the file is refused.</summary>
    public ImportedNetwork? Imported { get; }

    public IReadOnlyList<ImportFault> Faults { get; } = [];

    /// <summary>The layout, as far as it was stated or found.</summary>
    public ImportOptions Layout { get; }

    public bool IsList { get; }

    /// <summary>Whether the file adds to a network that is stored already.</summary>
    public bool DescribesNetwork { get; }

    public bool IsTable => Layout["square"] is not null && !Layout.IsNone("square");

    public IReadOnlyList<string> Sheets { get; }

    /// <summary>The sheets to choose from, with their titles, if several hold a network and none is chosen yet.</summary>
    public IReadOnlyList<(string Sheet, string Title)> Choices { get; } = [];

    /// <summary>The columns by which rows can be chosen, such as a year, with their values.</summary>
    public IReadOnlyList<(string Column, IReadOnlyList<string> Values)> Filters { get; } = [];

    public IReadOnlyList<int> Columns { get; private set; } = [];

    public IReadOnlyList<PreviewRow> Rows { get; private set; } = [];

    /// <summary>The options that give a column its role.</summary>
    public IReadOnlyList<string> Roles =>
        IsTable ? TableRoles
        : DescribesNetwork ? [.. Layout[FirmColumns.LabelOption] is null ? [] : FirmColumns.Options]
        : [.. ListRoles, .. Layout["firmsSheet"] is null || Layout.IsNone("firmsSheet") ? FirmColumns.Options : []];

    /// <summary>One of <see cref="Roles"/>, "square", or nothing.</summary>
    public string RoleOf(int column) => _table?.Square.Contains(column) == true ? "square" : _roles.GetValueOrDefault(column, "");

    /// <summary>What a cell is read as: header, label, flow, demand, imports, total, attribute, fault or nothing.</summary>
    public string PartOf(int row, int column)
    {
        string role = RoleOf(column);
        if (Faults.Any(fault => (fault.Row, fault.Column - 1) == (row, column)))
            return "fault";
        if (_headers.Exists(header => header.Number == row))
            return IsList || _table is not null ? "header" : "";
        if (_table is not null && !_table.IsFirm(new(row, [])))
            return role != "square" || !_table.Margins.Contains(row) ? ""
                : _table.ImportsRows.Contains(row) ? "imports"
                : "total";
        return role switch
        {
            _ when role == "" || _headers.Exists(header => header.Number > row) => "",
            "square" or "flowColumn" => "flow",
            "finalDemandColumns" => "demand",
            "importsColumns" => "imports",
            "outputColumn" => "total",
            "labelColumn" or FirmColumns.LabelOption or "nameColumn" or "regionColumn" or "supplierColumn" or "customerColumn" =>
                "label",
            _ => "attribute",
        };
    }

    /// <summary>The given options, changed so that a column has this role, or none.</summary>
    public Dictionary<string, string> WithRole(IReadOnlyDictionary<string, string> given, int column, string role)
    {
        var (options, before) = (given.ToDictionary(), RoleOf(column));
        var roles = new Dictionary<int, string>(_roles) { [column] = role };
        // A role that only one column can have changes hands, and the ends of a link change places.
        bool isSingle = role.EndsWith("Column", StringComparison.Ordinal);
        foreach (int other in _roles.Keys.Where(other => isSingle && other != column && _roles[other] == role))
            roles[other] = before is "supplierColumn" or "customerColumn" ? before : "";
        // Once the user sets a part of the books, the other parts must stay as they are shown.
        foreach (string option in (IsTable ? TableRoles[..3] : []).Append(before).Append(role).Where(option => option != ""))
            options[option] = Ranges.OfColumns(roles.Keys.Where(other => roles[other] == option), _headers);
        if (!IsTable && !DescribesNetwork && _headers is [var header])
            options.TryAdd("headerRows", Layout["headerRows"] ?? Ranges.OfRows([header.Number]));
        return options;
    }

    private void FindRoles(List<SheetRow> headers)
    {
        foreach (string role in Roles.Reverse())
            foreach (int column in Layout.Columns(role, headers, column => _table?.Square.Contains(column) != true))
                _roles[column] = role;
    }

    // A sheet's title stands at its top, or beside its name in the workbook's index.
    private static string TitleOf(Sheet sheet, Book book)
    {
        var indexed = book.Parts[0].Readings[0].Top().Where(row => row.Filled.FirstOrDefault() == sheet.Name);
        var titles = sheet.Top(1).Where(row => row.Filled.Count() <= 3).Concat(indexed).SelectMany(row => row.Filled);
        return Cut(titles.FirstOrDefault(text => text.Length > 8 && text != sheet.Name, ""));
    }

    private void Excerpt(IEnumerable<SheetRow> rows)
    {
        var (kept, last) = (new List<(int Index, SheetRow Row)>(), new Queue<(int Index, SheetRow Row)>());
        int[] corners = _table is null ? [] : [_table.Top, _table.Bottom];
        foreach (var (index, row) in rows.Index())
        {
            if (index < First || IsNear(row.Number, corners) || Faults.Take(3).Any(fault => fault.Row == row.Number))
                kept.Add((index, row));
            else
                last.Enqueue((index, row));
            if (last.Count > Last)
                last.Dequeue();
        }
        // Of a large square, the corners are enough.
        bool isLarge = _table?.Square.Count > 2 * First;
        var shown = kept.Concat(last.Where(each => !isLarge || !_table!.IsFirm(each.Row))).OrderBy(each => each.Index).ToList();

        int width = shown.Select(each => each.Row.Cells.Length).DefaultIfEmpty().Max();
        int[] edges = _table?.Square is [var left, .., var right] ? [left, right] : [];
        Columns = [.. Enumerable.Range(0, width).Where(at => IsNear(at, edges) || (IsMargin(at) && !IsInside(at)))];
        Rows = [.. shown.Select((each, at) => Show(each.Row, followsGap: at > 0 && each.Index > shown[at - 1].Index + 1))];

        bool IsMargin(int at) => at < First || at >= width - Last || (at > edges.LastOrDefault(width) && at < edges[^1] + Last);

        bool IsInside(int column) => isLarge && RoleOf(column) == "square";

        PreviewRow Show(SheetRow row, bool followsGap) =>
            new(row.Number, [.. Columns.Select(at => Cut(row[at].Text))], followsGap);

        static bool IsNear(int place, int[] corners) => corners.Any(corner => Math.Abs(place - corner) < AroundCorner);
    }

    private static string Cut(string text) => text[..Math.Min(text.Length, 200)];

    private List<(string, IReadOnlyList<string>)> FindFilters(Sheet source, CancellationToken cancellation)
    {
        if (source.Top().MaxBy(row => row.Filled.Count()) is not { } widest)
            return [];
        var header = source.Top().First(row => 2 * row.Filled.Count() > widest.Filled.Count());
        bool mayBeAny = !IsList && (Imported is null || Layout["supplierColumn"] is not null);
        var values = header
            .Where(name => name != "" && name.IndexOfAny(['=', '|']) < 0, NumberGrid.LabelColumns)
            .Where(column => header.Headed(header[column].Text).Count == 1 && (mayBeAny || RoleOf(column) == ""))
            .ToDictionary(column => column, _ => new HashSet<string>());
        int rows = 0;
        foreach (var row in source.Readable(cancellation).Where(row => row.Number > header.Number).Take(200_000))
        {
            rows++;
            foreach (var (column, seen) in values.Where(entry => entry.Value.Count <= MaxChoices && !row[entry.Key].IsEmpty))
                seen.Add(row[column].Text);
        }
        var recurring = values.Keys.Where(column =>
            values[column].Count is > 1 and <= MaxChoices and var count && 2 * count <= rows
        );
        var fewest = recurring.OrderBy(column => values[column].Count).Take(5);
        return [.. fewest.Order().Select(column => (header[column].Text, values[column].ToList()))];
    }
}
