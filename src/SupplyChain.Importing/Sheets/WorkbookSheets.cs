using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using ExcelDataReader;

namespace SupplyChain.Importing.Sheets;

/// <summary>Reads the sheets of an xlsx workbook as grids.</summary>
internal static class WorkbookSheets
{
    private const int MaxSheets = 200,
        MaxIndexCharacters = 4 << 20;

    // The reader visits every cell of a sheet's rectangle, however few are filled.
    private const long MaxCells = 100_000_000;

    public static bool IsWorkbook(ReadOnlySpan<byte> file) => file.StartsWith("PK\x03\x04"u8) || IsCompoundFile(file);

    /// <summary>The chosen sheet, or else all that are visible.</summary>
    public static IReadOnlyList<Sheet> Open(ArraySegment<byte> file, string? chosen, ImportLimits limits)
    {
        if (IsCompoundFile(file))
            throw new NetworkImportException(
                new ImportFault("This is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.")
            );
        TextEncodings.RegisterCodePages();

        var parts = Guarded(() => ListSheets(file, limits));
        var wanted = parts.FindAll(part =>
            chosen is null ? part.IsVisible : part.Name.Equals(chosen, StringComparison.OrdinalIgnoreCase)
        );
        if (wanted.Count == 0 && chosen is not null)
        {
            string cause =
                $"The workbook has no sheet {Wording.Quote(chosen)}, only {Wording.List(parts.Select(part => part.Name))}.";
            throw new NetworkImportException(new ImportFault(cause) { Option = "sheet" });
        }

        // Opening scans every sheet, so one reader serves all passes. It holds nothing but memory.
        var reader = Guarded(() => ExcelReaderFactory.CreateOpenXmlReader(AsStream(file)));
        return wanted.ConvertAll(part =>
        {
            var (errors, hiddenRows) = Guarded(() => ReadMarkup(file, part.Path));
            string description = $"Sheet {Wording.Quote(part.Name)} of an xlsx workbook.";
            return new Sheet(part.Name, description, null, Rows(reader, part.Name, errors)) { HiddenRows = hiddenRows };
        });
    }

    private static bool IsCompoundFile(ReadOnlySpan<byte> file) => file is [0xD0, 0xCF, 0x11, 0xE0, ..];

    private static MemoryStream AsStream(ArraySegment<byte> file) => new(file.Array!, file.Offset, file.Count);

    private static List<(string Name, string Path, bool IsVisible)> ListSheets(ArraySegment<byte> file, ImportLimits limits)
    {
        using var zip = new ZipArchive(AsStream(file));
        // ZipArchive never unpacks more than an entry declares, so the declared sizes are a true bound.
        if (zip.Entries.Sum(entry => (double)(ulong)entry.Length) > limits.MaxUnpackedBytes)
            throw NetworkImportException.OverLimit(
                $"The workbook unpacks to more than the limit of {limits.MaxUnpackedBytes:N0} bytes",
                nameof(limits.MaxUnpackedBytes)
            );

        var paths = Elements("xl/_rels/workbook.xml.rels", "Relationship")
            .ToDictionary(e => Value(e, "Id"), e => Value(e, "Target"));
        var sheets = Elements("xl/workbook.xml", "sheet");
        if (sheets.Count > MaxSheets)
            throw NetworkImportException.OverLimit($"The workbook has more than {MaxSheets} sheets");
        var parts = sheets.ConvertAll(sheet =>
            (
                Value(sheet, "name"),
                Path: paths[Value(sheet, "id")] is ['/', .. var rooted] ? rooted : "xl/" + paths[Value(sheet, "id")],
                Value(sheet, "state") is "" or "visible"
            )
        );
        return parts.DistinctBy(part => part.Path).Count() == parts.Count
            ? parts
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
        ) ?? throw new InvalidDataException($"It has no part {Wording.Quote(path)}.");
        return XmlReader.Create(
            entry.Open(),
            new XmlReaderSettings { CloseInput = true, MaxCharactersInDocument = maxCharacters }
        );
    }

    private static SheetMarkup ReadMarkup(ArraySegment<byte> file, string path)
    {
        using var zip = new ZipArchive(AsStream(file));
        using var xml = OpenXml(zip, path);
        return SheetMarkup.Read(xml);
    }

    private static IEnumerable<SheetRow> Rows(
        IExcelDataReader reader,
        string name,
        Dictionary<(int Row, int Column), string> errors
    )
    {
        reader.Reset();
        while (reader.Name != name)
            if (!reader.NextResult())
                yield break;
        int width = Math.Max(reader.FieldCount, errors.Keys.Select(cell => cell.Column + 1).DefaultIfEmpty().Max());
        if (width > Sheet.MaxColumns || (long)reader.RowCount * Math.Max(width, 8) > MaxCells)
            throw NetworkImportException.OverLimit(
                $"Sheet {Wording.Quote(name)} spans more than the limit of {MaxCells:N0} cells"
            );

        Func<bool> next = reader.Read;
        var cells = new SheetCell[width];
        for (int number = 1; Guarded(next); number++)
        {
            for (int column = 0; column < width; column++)
            {
                cells[column] =
                    errors.TryGetValue((number, column), out string? error) ? new SheetCell(error, IsError: true)
                    : column < reader.FieldCount ? ReadCell(reader, column)
                    : SheetCell.Empty;
            }
            if (Array.FindLastIndex(cells, cell => !cell.IsEmpty) is >= 0 and int last)
                yield return new SheetRow(number, cells[..(last + 1)]);
        }
    }

    private static SheetCell ReadCell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => SheetCell.Empty,
            double number => new SheetCell(Show(number, reader.GetNumberFormatString(column)), number),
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

    // The libraries answer a damaged workbook with exceptions of many kinds.
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is not (NetworkImportException or OutOfMemoryException))
        {
            throw new NetworkImportException(
                new ImportFault($"The file is damaged, or is not an xlsx workbook. {cause.Message}")
            );
        }
    }
}
