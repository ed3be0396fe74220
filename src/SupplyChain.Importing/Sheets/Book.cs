using System.IO.Compression;
using System.IO.Hashing;

namespace SupplyChain.Importing.Sheets;

/// <summary>A sheet of a workbook, a file in a zip or a lone text file. It is opened when it is first asked for.</summary>
internal sealed class BookPart(string? name, bool isVisible, Func<IReadOnlyList<Sheet>> open)
{
    private readonly Lazy<IReadOnlyList<Sheet>> _readings = new(open);

    public string? Name => name;

    public bool IsVisible => isVisible;

    /// <summary>The sheet; for text, as it reads under each separator that it may have.</summary>
    public IReadOnlyList<Sheet> Readings => _readings.Value;
}

/// <summary>The sheets in a file of any format, which is told from the content.</summary>
internal sealed record Book(IReadOnlyList<BookPart> Parts)
{
    private static readonly string[] TextExtensions = [".csv", ".tsv", ".txt", ".tab"];

    public static Book Open(ImportFile file, ImportOptions options, ImportLimits limits)
    {
        ImportFile.CheckSize(file.Length, limits);
        byte[] start = new byte[4];
        using (var stream = file.Open())
            stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return new(
            start switch
            {
                [0xD0, 0xCF, 0x11, 0xE0] => WorkbookSheets.Open(file, null, limits),
                [(byte)'P', (byte)'K', 3, 4] => WorkbookSheets.Guarded(() => Unzip(file, options, limits)),
                [0x1F, 0x8B, ..] => Lone(() => new GZipStream(file.Open(), CompressionMode.Decompress), options, limits),
                _ => Lone(file.Open, options, limits),
            }
        );
    }

    public static NetworkImportException SeveralFit(IEnumerable<string?> names, string what) =>
        Refusal("sheet", $"The sheets {List(names.OfType<string>(), 40)} each hold {what}. Choose one with the option sheet.");

    /// <summary>The part that the option "sheet" names, or else all that are visible. Of pymrio's files, Z has the flows.</summary>
    public List<BookPart> Chosen(ImportOptions options) =>
        options["sheet"] is { } name && Parts is not [{ Name: null }] ? [Named(name, "sheet")]
        : Called("Z.") is [_, ..] flows ? flows
        : Called(Called("Y.").Count > 0 ? "A." : "A.txt") is [var coefficients, ..]
            ? throw new NetworkImportException(
                $"{Quote(coefficients.Name!)} holds technical coefficients, and the zip has no Z.txt with the flows. Multiply each column by its sector's output, as pymrio's calc_all does, and save Z too."
            )
        : [.. Parts.Where(part => part.IsVisible)];

    /// <summary>The part that an option names, if it does.</summary>
    public BookPart? Named(ImportOptions options, string option) => options.Has(option) ? Named(options[option]!, option) : null;

    public BookPart? Find(string name) =>
        Parts.FirstOrDefault(part => name.Equals(part.Name?.Trim(), StringComparison.OrdinalIgnoreCase))
        // Next year's zip has its files in another folder.
        ?? (Parts.Where(part => part.Name?.Split('/')[^1] == name.Split('/')[^1]).ToList() is [var only] ? only : null);

    private static IReadOnlyList<BookPart> Lone(Func<Stream> open, ImportOptions options, ImportLimits limits) =>
        WorkbookSheets.Guarded(() => GraphFile.Open(open, limits)) ?? [Text(null, open, options, limits)];

    /// <summary>ZipArchive never compares an entry with its checksum, so a changed digit would pass.</summary>
    public static ZipArchiveEntry Checked(ZipArchiveEntry entry, ImportLimits limits)
    {
        ImportFile.CheckSize(entry.Length, limits);
        var checksum = new Crc32();
        using var content = entry.Open();
        checksum.Append(content);
        return checksum.GetCurrentHashAsUInt32() == entry.Crc32
            ? entry
            : throw new InvalidDataException($"{Quote(entry.FullName)} does not match its checksum.");
    }

    private BookPart Named(string name, string option) =>
        Find(name)
        ?? throw Refusal(
            option,
            $"The file has no sheet {Quote(name)}, only {List(Parts.Select(part => part.Name ?? "itself"))}."
        );

    private List<BookPart> Called(string start) =>
        [.. Parts.Where(part => part.Name?.Split('/')[^1].StartsWith(start, StringComparison.Ordinal) == true)];

    private static BookPart Text(string? name, Func<Stream> open, ImportOptions options, ImportLimits limits) =>
        new(name, true, () => TextSheets.Open(name, open, options, limits));

    private static List<BookPart> Unzip(ImportFile file, ImportOptions options, ImportLimits limits)
    {
        var zip = new ZipArchive(file.Open());
        var paths = zip.Entries.Select(entry => entry.FullName.ToUpperInvariant());
        if (paths.Any(path => path is ['X', 'L', ..] && Path.GetFileName(path).Contains("WORKBOOK", StringComparison.Ordinal)))
            return WorkbookSheets.Open(file, zip, limits);
        List<BookPart> parts =
        [
            .. from entry in zip.Entries
            where TextExtensions.Contains(Path.GetExtension(entry.Name).ToLowerInvariant()) && !entry.Name.StartsWith('.')
            let whole = new Lazy<ZipArchiveEntry>(() => Checked(entry, limits))
            select Text(entry.FullName, () => whole.Value.Open(), options, limits),
        ];
        return parts.Count is > 0 and <= WorkbookSheets.MaxSheets
            ? parts
            : throw new NetworkImportException(
                $"The file is a zip, but neither an Excel workbook nor one of up to {WorkbookSheets.MaxSheets} CSV or text files. Unpack it, or save it as xlsx or CSV."
            );
    }
}
