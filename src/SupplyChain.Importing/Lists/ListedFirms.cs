namespace SupplyChain.Importing.Lists;

/// <summary>The rows that describe a list's firms: on another sheet, among its links, or in a bill the rows of its parts.</summary>
/// <param name="others">The file's other sheets, of which one may be taken for the firms' unasked.</param>
internal sealed class ListedFirms(Sheet list, ListHeader header, IEnumerable<BookPart> others, ImportState state)
{
    private readonly ImportOptions _options = state.Options.With("headerRows", null);

    private bool IsOnNamedSheet => _options.Has("firmsSheet");

    /// <summary>A graph's nodes are its firms, in their order, whatever its edges name.</summary>
    public void AddNodes(NetworkBuilder builder)
    {
        foreach (var row in state.Book.Named(list.Layout, "firmsSheet")?.Readings[0].Rows.Skip(1) ?? [])
            if (!Vocabulary.IsHouseholds(row[0].Text) && Labels.Read(row, 0, state.Log) is { } label)
                builder.Firm(label);
    }

    /// <summary>Reads the rows, after the links. Null if there are none.</summary>
    /// <param name="isOfLinks">Whether a column of the list describes links.</param>
    public FirmColumns? Read(NetworkBuilder builder, Func<int, bool> isOfLinks)
    {
        var linked = new Lazy<NameIndex>(() => new(builder.Names));
        if ((OnOtherSheet(linked) ?? AmongLinks(isOfLinks)) is not var (sheet, columns))
            return null;
        var unlinked = new List<string>();
        bool isApart = sheet.Name != list.Name;
        foreach (var row in sheet.Below(columns.Header))
        {
            var cell = row[columns.LabelColumn];
            string? label = linked.Value.Find(cell.Text);
            bool isHeader = cell == columns.Header[columns.LabelColumn];
            if (label is null && (isHeader || cell.IsUnsaid() || Vocabulary.IsHouseholds(cell.Text) || columns.IsAside(row)))
                continue;
            if (isApart && !FirmFile.Fits(row, columns.Header, sheet, state.Log))
                continue;
            label ??= Labels.Read(row, columns.LabelColumn, state.Log);
            if (label is null)
                continue;
            if (!builder.Knows(label))
                unlinked.Add(label);
            columns.Add(builder.Firm(label), row);
        }
        state.Log.WarnOf(unlinked, names => $"No link names {Count(unlinked.Count, "firm")} that the file describes: {names}.");
        string unused = columns.Unused.Any() ? $", whose columns {List(columns.Unused)} were not used" : "";
        if (isApart)
            state.Log.Note($"The firms are on the sheet {Quote(sheet.Name!)}{unused}.");
        columns.Finish(builder.Names.Count, state, sheet.Separator);
        state.Options = columns.StatedIn(state.Options).Or("firmsSheet", isApart ? sheet.Name : null);
        return columns;
    }

    /// <summary>The list's own column of firms. The parts of a bill, and firms whose columns are stated, are its suppliers.</summary>
    public int? Column =>
        IsOnNamedSheet || _options.IsNone(FirmColumns.LabelOption) ? null
        : _options[FirmColumns.LabelOption] is { } name
            ? ListColumns.Named(header.Row, name, mayBeLetter: true)!.Cast<int?>().FirstOrDefault()
        : _options.IsBill && header.Row.Where(BillVocabulary.Stage().IsMatch) is [var stages, ..] ? stages
        : _options.IsBill || FirmColumns.Options.Any(_options.Has) ? header.Columns.Supplier
        : null;

    private (Sheet, FirmColumns)? AmongLinks(Func<int, bool> isOfLinks)
    {
        // Asking for the stated column refuses one that is not there.
        if ((Column ?? _options.Column(FirmColumns.LabelOption, header.Row)) is not { } labels)
            return null;
        var top = list.Below(header.Row).Take(Sheet.HeaderSearchRows).ToList();
        bool sharesRows = header.Columns.Has(labels);
        var columns = new FirmColumns(header.Row, labels, _options, column =>
            !header.Columns.Has(column) && !(sharesRows && (isOfLinks(column) || MayBeParents(column)))
        );
        return sharesRows && columns.IsEmpty ? null : (list, columns);

        // Beside a part and its parent, a demand could be that of either.
        bool MayBeParents(int column) =>
            FirmColumns.KindUnder(header.Row[column].Text) == FirmColumns.Demand
            && !_options.IsNone("customerColumn")
            && top.Exists(row => !row[column].IsUnsaid() && !row[header.Columns.Customer].IsEmpty);
    }

    private (Sheet, FirmColumns)? OnOtherSheet(Lazy<NameIndex> linked)
    {
        var parts = state.Book.Named(_options, "firmsSheet") is { } named
            ? [named]
            : others.Where(part => part.Name != list.Name && !_options.IsNone("firmsSheet"));
        var found = (
            from sheet in parts.SelectMany(part => part.Readings)
            let head = FirmFile.FindHeader(sheet, linked.Value, _options)
            where head?.Rate > (IsOnNamedSheet ? 0 : 1)
            orderby head!.Value.Rate descending
            group (Sheet: sheet, head.Value.Row) by sheet.Name into readings
            let best = readings.First()
            let sample = best.Sheet.Top(200).FindAll(row => row.Number > best.Row.Number)
            let labels = FirmColumns.LabelsIn(best.Row, sample, linked.Value, _options)
            where IsOnNamedSheet || 2 * linked.Value.CountIn(sample, labels) > Math.Min(sample.Count, linked.Value.Count)
            select (best.Sheet, best.Row, Labels: labels)
        ).ToList();
        if (found is [var only])
            return (only.Sheet, new(only.Row, only.Labels, _options));
        if (IsOnNamedSheet)
            throw Refusal("firmsSheet", $"The sheet {Quote(_options["firmsSheet"]!)} names none of the list's firms.");
        state.Log.WarnOf(found.Select(each => each.Sheet.Name!), names =>
            $"The sheets {names} each describe the firms. To read one, set the option firmsSheet."
        );
        return null;
    }
}
