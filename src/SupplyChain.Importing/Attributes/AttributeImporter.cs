namespace SupplyChain.Importing.Attributes;

/// <summary>The tables that describe a network further.</summary>
public enum AttributeTable
{
    Firms,
    Needs,
}

internal interface IAttributeFile
{
    /// <summary>What the file should look like, for one that does not.</summary>
    string Expected { get; }

    /// <summary>The row that is most like a header, and how well it fits.</summary>
    (SheetRow Row, int Rate)? FindHeader(Sheet sheet);

    SupplyNetwork Read(Sheet sheet, SheetRow header, ImportLog log);
}

/// <summary>Gives a network the attributes in a table of firms or of needs.</summary>
/// <param name="earlier">The network, with what was said of it so far.</param>
public sealed class AttributeImporter(
    ImportedNetwork earlier,
    AttributeTable table,
    ImportFile file,
    ImportOptions options,
    ImportLimits limits
)
{
    private readonly IAttributeFile _reader =
        table == AttributeTable.Firms ? new FirmFile(earlier.Network, options) : new NeedsFile(earlier.Network, options);

    internal Book? Book { get; private set; }

    /// <summary>The sheet that was chosen, and its header.</summary>
    internal (Sheet Sheet, SheetRow Header)? Source { get; private set; }

    /// <summary>The options with the columns that were found.</summary>
    internal ImportOptions Layout =>
        ((_reader as FirmFile)?.Columns?.StatedIn(options) ?? options).Over(Source?.Sheet.Layout ?? new());

    internal bool HasColumns => _reader is FirmFile { Columns: not null };

    /// <summary>The options that apply.</summary>
    public static IReadOnlyList<ImportOption> OptionsOf(AttributeTable table)
    {
        string[] own =
            table == AttributeTable.Firms ? ["headerRows", "shares", "linkStocks", "stockColumn", .. FirmColumns.Options] : [];
        return [.. ImportOptions.All.Where(option => option.Scope == OptionScope.File || own.Contains(option.Name))];
    }

    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public static ImportedNetwork Add(
        ImportedNetwork earlier,
        AttributeTable table,
        ImportFile file,
        ImportOptions? options = null,
        ImportLimits? limits = null
    ) => new AttributeImporter(earlier, table, file, options ?? new(), limits ?? new()).Import();

    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public ImportedNetwork Import()
    {
        var readings = (Book = Book.Open(file, options, limits)).Chosen(options).SelectMany(part => part.Readings).ToList();
        var headers = (
            from sheet in readings
            let header = _reader.FindHeader(sheet)
            where header is not null
            orderby header.Value.Rate descending
            select (Sheet: sheet, header.Value.Row, header.Value.Rate)
        ).ToList();
        if (headers is not [var (chosen, found, rate), ..])
            throw Sheet.NoHeader(readings, _reader.Expected);
        if (headers.Where(each => 2 * each.Rate > rate).Select(each => each.Sheet.Name).Distinct().ToList() is [_, _, ..] rivals)
            throw Book.SeveralFit(rivals, "such a table");

        Source = (chosen, found);
        var log = new ImportLog();
        var described = _reader.Read(chosen.Where(options), found, log);
        log.ThrowIfFaulty();
        chosen.Report(described.FirmAttributes.Names?.OfType<string>() ?? [], log);
        return earlier.With(described, log.Warnings, log.Notes);
    }
}
