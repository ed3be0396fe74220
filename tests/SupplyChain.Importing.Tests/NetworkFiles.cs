using System.Globalization;
using System.IO.Compression;
using System.Text;
using SupplyChain.Model.Networks;

namespace SupplyChain.Importing.Tests;

/// <summary>Makes files and imports them.</summary>
internal static class NetworkFiles
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static ImportedNetwork Import(string text, ImportOptions? options = null, ImportLimits? limits = null) =>
        NetworkImporter.Import(Encoding.UTF8.GetBytes(text), options, limits);

    public static NetworkImportException Refusal(string text, ImportOptions? options = null, ImportLimits? limits = null) =>
        Assert.Throws<NetworkImportException>(() => Import(text, options, limits));

    /// <summary>Links, then final demand, as "A>B:2 A:1 B:3".</summary>
    public static string Show(SupplyNetwork network) =>
        string.Join(
            ' ',
            network
                .Links.Select(
                    (link, e) => $"{network.Labels[link.Supplier]}>{network.Labels[link.Customer]}{Amount(network.Flows?[e])}"
                )
                .Concat(network.FinalDemand?.Select((amount, firm) => network.Labels[firm] + Amount(amount)) ?? [])
        );

    /// <summary>A workbook from rows of comma-separated cells. A cell that starts with "&lt;c" is its own XML.</summary>
    /// <remarks>A row that starts with "~" is hidden.</remarks>
    public static byte[] Workbook(params (string Name, string Rows)[] sheets) => Workbook("", "", sheets);

    /// <param name="ofBook">XML that follows the workbook's sheets.</param>
    /// <param name="ofSheet">XML that follows each sheet's cells.</param>
    public static byte[] Workbook(string ofBook, string ofSheet, params (string Name, string Rows)[] sheets)
    {
        using var stream = new MemoryStream();
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            Add(
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>"
                    + string.Concat(sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}'/>"))
                    + $"</sheets>{ofBook}</workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships "
                    + "xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + string.Concat(
                        sheets.Select(
                            (_, i) => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/s{i}.xml'/>"
                        )
                    )
                    + $"<Relationship Id='s' Type='{Relations}/styles' Target='styles.xml'/></Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts>"
                    + "<cellXfs><xf numFmtId='0'/><xf numFmtId='164' applyNumberFormat='1'/><xf numFmtId='14' "
                    + "applyNumberFormat='1'/><xf numFmtId='2' applyNumberFormat='1'/></cellXfs></styleSheet>"
            );
            foreach (var (i, sheet) in sheets.Index())
            {
                var rows = sheet
                    .Rows.Split('\n')
                    .Select(
                        (row, r) =>
                            $"<row r='{r + 1}' hidden='{(row.StartsWith('~') ? 1 : 0)}'>"
                            + $"{string.Concat(row.TrimStart('~').Split(',').Select((cell, c) => Cell(cell, r, c)))}</row>"
                    );
                Add(
                    $"xl/worksheets/s{i}.xml",
                    "<worksheet " + $"xmlns='{Main}'><sheetData>{string.Concat(rows)}</sheetData>{ofSheet}</worksheet>"
                );
            }

            void Add(string path, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry(path).Open());
                writer.Write(xml);
            }
        }
        return stream.ToArray();
    }

    public static byte[] Zip(params (string Path, byte[] Content)[] files)
    {
        using var stream = new MemoryStream();
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach (var (path, content) in files)
            {
                using var entry = zip.CreateEntry(path, CompressionLevel.NoCompression).Open();
                entry.Write(content);
            }
        }
        return stream.ToArray();
    }

    private static string Amount(double? amount) => amount is null ? "" : FormattableString.Invariant($":{amount}");

    private static string Cell(string text, int row, int column)
    {
        string start = $"<c r='{(char)('A' + column)}{row + 1}'";
        return text switch
        {
            "" => "",
            ['<', 'c', .. var rest] => start + rest,
            _ when double.TryParse(text, CultureInfo.InvariantCulture, out _) => $"{start}><v>{text}</v></c>",
            _ => $"{start} t='inlineStr'><is><t>{text}</t></is></c>",
        };
    }
}
