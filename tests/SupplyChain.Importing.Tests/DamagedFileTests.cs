using System.IO.Compression;
using System.Text;
using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

/// <summary>Files that still parse, but no longer say what was meant.</summary>
public class DamagedFileTests
{
    private static readonly byte[] Links = Encoding.UTF8.GetBytes(
        "from,to,flow\n" + string.Concat(Enumerable.Range(0, 2000).Select(firm => $"F{firm},F{firm + 1},{7 * firm + 1}\n"))
    );

    [Fact]
    public void A_gzip_file_is_refused_wherever_it_is_cut()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
            gzip.Write(Links);
        byte[] file = packed.ToArray();

        Assert.Equal(2000, NetworkImporter.Import(file).Network.Links.Count);
        Assert.All([file.Length / 3, file.Length / 2, file.Length - 9, file.Length - 1], length =>
            Assert.Contains("damaged", Refuse(file[..length]))
        );
    }

    [Fact]
    public void A_zip_with_a_changed_digit_is_refused()
    {
        byte[] file = Zip(("links.csv", Links));
        file[file.AsSpan().IndexOf("F1,F2,8"u8) + 6] = (byte)'9';
        Assert.Contains("checksum", Refuse(file));
    }

    [Theory]
    [InlineData("<calcPr fullCalcOnLoad='1'/>", true)]
    [InlineData("<calcPr calcId='191029'/>", false)]
    public void A_formula_of_zero_is_believed_unless_the_workbook_asks_to_be_calculated(string setting, bool isRefused)
    {
        byte[] file = Workbook(setting, "", ("Table", ",A,B,Final demand\nA,1,<c><f>D2*2</f><v>0</v></c>,3\nB,1,1,4"));
        if (isRefused)
            Assert.Contains("Row 2, column 3: The cell holds a formula that was never calculated", Refuse(file));
        else
            Assert.Equal(3, NetworkImporter.Import(file).Network.Links.Count);
    }

    [Fact]
    public void A_binary_workbook_is_read_and_its_errors_are_not_taken_for_zero()
    {
        Assert.Equal("A>A:1 A>B:2 B>B:4 A:30 B:50", Show(NetworkImporter.Import(Binary(0.0)).Network));
        Assert.Contains("Row 3, column 2: The cell holds the error '#REF!'", Refuse(Binary(null)));
    }

    [Fact]
    public void A_zip_of_coefficients_is_not_read_as_flows()
    {
        byte[] coefficients = "\tA\tB\nA\t0.1\t0.2\nB\t0.3\t0.1"u8.ToArray();
        Assert.Contains(
            "no Z.txt",
            Refuse(Zip(("IOT/A.txt", coefficients), ("IOT/Y.txt", "\tHouseholds\nA\t5\nB\t6"u8.ToArray())))
        );
    }

    private static string Refuse(byte[] file) =>
        Assert.Throws<NetworkImportException>(() => NetworkImporter.Import(file)).Message;

    /// <summary>An xlsb file of one small table, in which a cell of null is #REF!.</summary>
    private static byte[] Binary(double? cell)
    {
        object?[][] rows =
        [
            ["", "A", "B", "Final demand"],
            ["A", 1.0, 2.0, 30.0],
            ["B", cell, 4.0, 50.0],
        ];
        var cells = rows.SelectMany(
            (row, number) => row.Select(Cell).Prepend(Record(0, [.. BitConverter.GetBytes(number), .. new byte[21]]))
        );
        const string relations =
            "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'><Relationship Id='r1' "
            + "Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet' Target='worksheets/s.bin'/></Relationships>";
        return Zip(
            ("xl/workbook.bin", Record(156, [0, 0, 0, 0, 1, 0, 0, 0, .. Text("r1"), .. Text("Table")])),
            ("xl/_rels/workbook.bin.rels", Encoding.UTF8.GetBytes(relations)),
            ("xl/worksheets/s.bin", [.. Record(145, []), .. cells.SelectMany(bytes => bytes), .. Record(146, [])])
        );

        static byte[] Cell(object? value, int column)
        {
            byte[] place = BitConverter.GetBytes((long)column);
            return value switch
            {
                string text => Record(6, [.. place, .. Text(text)]),
                double number => Record(5, [.. place, .. BitConverter.GetBytes(number)]),
                _ => Record(3, [.. place, 0x17]),
            };
        }

        static byte[] Text(string text) => [.. BitConverter.GetBytes(text.Length), .. Encoding.Unicode.GetBytes(text)];

        static byte[] Record(byte type, byte[] body) =>
            type < 128 ? [type, (byte)body.Length, .. body] : [type, 1, (byte)body.Length, .. body];
    }
}
