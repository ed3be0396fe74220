using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using ExcelDataReader;

namespace SupplyChain.Importing.Sheets;

/// <summary>Reads the sheets of an Excel workbook as grids: xlsx, xlsb or the old xls.</summary>
internal static class WorkbookSheets
{
    public const int MaxSheets = 200;
    private const int MaxIndexCharacters = 4 << 20;

    // The reader visits every cell of a sheet's rectangle, however few are filled.
    private const long MaxCells = 100_000_000;

    // A small sheet is parsed once for all passes.
    private const int MostCellsKept = 200_000;

    /// <param name="zip">The workbook's parts, unless it is an xls.</param>
    public static List<BookPart> Open(ImportFile file, ZipArchive? zip, ImportLimits limits) =>
        Guarded(() =>
        {
            // ZipArchive never unpacks more than an entry declares, so the declared sizes are a true bound.
            if ((zip?.Entries.Sum(entry => (double)(ulong)entry.Length) ?? file.Length) > limits.MaxUnpackedBytes)
                throw NetworkImportException.OverLimit(
                    $"The workbook unpacks to more than the limit of {Whole(limits.MaxUnpackedBytes)} bytes",
                    nameof(limits.MaxUnpackedBytes)
                );
            foreach (var entry in zip?.Entries ?? [])
                Book.Checked(entry, limits with { MaxFileBytes = limits.MaxUnpackedBytes });
            var (paths, isStale) = zip is null || zip.GetEntry("xl/workbook.bin") is not null ? default : Index(zip);

            // Opening scans every sheet, so one reader serves all passes.
            TextEncodings.RegisterCodePages();
            var reader = zip is null
                ? ExcelReaderFactory.CreateReader(file.Open())
                : ExcelReaderFactory.CreateOpenXmlReader(file.Open());
            var parts = new List<BookPart>();
            for (bool more = reader.ResultsCount > 0; more; more = reader.NextResult())
            {
                var (name, lines, width) = (reader.Name, reader.RowCount, reader.FieldCount);
                bool isVisible = reader.VisibleState is null or "visible";
                parts.Add(new(name, isVisible, () => [Guarded(() => OpenSheet(name, lines, width))]));
            }
            return parts;

            Sheet OpenSheet(string name, int lines, int width)
            {
                using var xml = paths is null ? null : OpenXml(zip!, paths[name]);
                var (errors, hiddenRows) = xml is null ? new([], []) : SheetMarkup.Read(xml, isStale);
                var rows = Rows(reader, name, errors);
                rows = (long)lines * width <= MostCellsKept ? [.. rows] : rows;
                return new(name, $"Sheet {Quote(name)} of a workbook.", null, rows)
                {
                    Lines = lines,
                    Layout = new ImportOptions().With("sheet", name),
                    HiddenRows = hiddenRows,
                };
            }
        });

    /// <summary>Where each sheet is, and whether the workbook asks for its formulas to be calculated when it is opened.</summary>
    private static (Dictionary<string, string>? Paths, bool IsStale) Index(ZipArchive zip)
    {
        var paths = Elements("xl/_rels/workbook.xml.rels", "Relationship")
            .ToDictionary(e => Value(e, "Id"), e => Value(e, "Target"));
        var sheets = Elements("xl/workbook.xml", "sheet");
        if (sheets.Count > MaxSheets)
            throw NetworkImportException.OverLimit($"The workbook has more than {MaxSheets} sheets");
        var parts = sheets.ToDictionary(
            sheet => Value(sheet, "name"),
            sheet => paths[Value(sheet, "id")] is ['/', .. var rooted] ? rooted : "xl/" + paths[Value(sheet, "id")]
        );
        return parts.Values.Distinct().Count() == parts.Count
            ? (parts, Elements("xl/workbook.xml", "calcPr").Exists(e => Value(e, "fullCalcOnLoad") is "1" or "true"))
            : throw new InvalidDataException("Two sheets share a part.");

        List<XElement> Elements(string path, string name)
        {
            using var xml = OpenXml(zip, path, MaxIndexCharacters);
            return [.. XDocument.Load(xml).Descendants().Where(element => element.Name.LocalName == name)];
        }

        static string Value(XElement element, string name) =>
            element.Attributes().FirstOrDefault(a => a.Name.LocalName == name)?.Value ?? "";
    }

    private static XmlReader OpenXml(ZipArchive zip, string path, long maxCharacters = 0)
    {
        var entry = zip.Entries.FirstOrDefault(entry =>
            entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase)
        ) ?? throw new InvalidDataException($"It has no part {Quote(path)}.");
        return XmlReader.Create(entry.Open(), new() { CloseInput = true, MaxCharactersInDocument = maxCharacters });
    }

    private static IEnumerable<SheetRow> Rows(IExcelDataReader reader, string name, Dictionary<(int, int Column), string> errors)
    {
        reader.Reset();
        while (reader.Name != name)
            if (!reader.NextResult())
                yield break;
        int width = Math.Max(reader.FieldCount, errors.Keys.Select(cell => cell.Column + 1).DefaultIfEmpty().Max());
        if (width > Sheet.MaxColumns || (long)reader.RowCount * Math.Max(width, 8) > MaxCells)
            throw NetworkImportException.OverLimit($"Sheet {Quote(name)} spans more than the limit of {Whole(MaxCells)} cells");

        Func<bool> next = reader.Read;
        var cells = new SheetCell[width];
        var merged = (reader.MergeCells ?? [])
            .Where(range => range.FromColumn < Math.Min(width, NumberGrid.LabelColumns))
            .ToLookup(range => range.FromRow + 1);
        var above = new Dictionary<int, (SheetCell Cell, int LastRow)>();
        for (int number = 1; Guarded(next); number++)
        {
            for (int column = 0; column < width; column++)
            {
                cells[column] =
                    errors.TryGetValue((number, column), out string? error) ? new SheetCell(error, double.PositiveInfinity)
                    : column < reader.FieldCount ? ReadCell(reader, column)
                    : SheetCell.Empty;
            }
            // A label that is merged over several rows stands in each. An amount must count once.
            foreach (var range in merged[number].Where(range => range.FromColumn == 0 || cells[range.FromColumn].Number is null))
                above[range.FromColumn] = (cells[range.FromColumn], range.ToRow + 1);
            if (Array.TrueForAll(cells, cell => cell.IsEmpty))
                continue;
            foreach (var (column, label) in above.Where(each => each.Value.LastRow >= number))
                cells[column] = label.Cell;
            yield return new SheetRow(number, cells[..(Array.FindLastIndex(cells, cell => !cell.IsEmpty) + 1)]);
        }
    }

    private static SheetCell ReadCell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => reader.GetCellError(column) is { } error
                ? new($"the error '#{error}!'", double.PositiveInfinity)
                : SheetCell.Empty,
            double number => new SheetCell(Show(number, reader.GetNumberFormatString(column, provider: null)), number),
            int whole => new SheetCell(Show(whole, reader.GetNumberFormatString(column, provider: null)), whole),
            DateTime date => new SheetCell(date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)),
            var other => new SheetCell(Convert.ToString(other, CultureInfo.InvariantCulture)!.Trim()),
        };

    // Formats of zeros are how a spreadsheet shows the codes 007 and 10.10. One that rounds would merge codes, so is not used.
    private static string Show(double number, string? format) =>
        format is ['0', _, ..]
        && !format.AsSpan().ContainsAnyExcept('0', '.')
        && number.ToString(format, CultureInfo.InvariantCulture) is var shown
        && double.TryParse(shown, CultureInfo.InvariantCulture, out double shownNumber)
        && shownNumber == number
            ? shown
            : number.ToString(CultureInfo.InvariantCulture);

    // The libraries answer a damaged file with exceptions of many kinds.
    public static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is not (NetworkImportException or OutOfMemoryException or OperationCanceledException))
        {
            throw new NetworkImportException($"The file is damaged, has a password, or is not what it seems. {cause.Message}");
        }
    }
}
