using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class WorkbookImportTests
{
    private const string Links =
        "Our suppliers\n\nsupplier,customer,flow\n<c s='1'><v>7</v></c>,12,1.234\n12,households,<c><f>2+3</f><v>5</v></c>";

    [Fact]
    public void The_one_sheet_with_a_network_is_read_as_it_is_shown()
    {
        var imported = NetworkImporter.Import(Workbook(("About", "Read me"), ("Links", Links)));
        Assert.Equal("007>12:1.234 007:0 12:5", Show(imported.Network));
        Assert.Empty(imported.Warnings);
    }

    [Fact]
    public void A_title_is_not_taken_for_the_header()
    {
        byte[] file = Workbook(("Links", "Source:,SAP,Client:,Acme\nSupplier,Country,Customer,Value\nMine,BE,Mill,50"));
        Assert.Equal("Mine>Mill:50", Show(NetworkImporter.Import(file).Network));
    }

    [Fact]
    public void Codes_keep_the_decimals_that_they_are_shown_with()
    {
        const string rows = "from,to,flow\n10.1,X,<c s='3'><v>1.234</v></c>\n<c s='3'><v>10.1</v></c>,X,2\nX,households,9";
        var imported = NetworkImporter.Import(Workbook(("Links", rows)));
        Assert.Equal("10.1>X:1.234 10.10>X:2 10.1:0 X:9 10.10:0", Show(imported.Network));
        Assert.Contains("'10.1' and '10.10'", Assert.Single(imported.Warnings));
    }

    [Fact]
    public void Hidden_rows_are_read_with_a_warning()
    {
        var imported = NetworkImporter.Import(Workbook(("Links", "from,to\n~\nA,B\n~Old,B")));
        Assert.Equal("A>B Old>B", Show(imported.Network));
        Assert.Contains("Hidden rows were read like the others: row 4.", Assert.Single(imported.Warnings));
    }

    [Fact]
    public void One_of_several_networks_must_be_chosen()
    {
        byte[] file = Workbook(("2023", Links), ("2024", ",A,B,Final demand\nA,,2,3\nB,-,,4"));
        Assert.Contains("'2023', '2024'", Refuse(file).Message);
        Assert.Contains("no sheet '2025'", Refuse(file, new ImportOptions().With("sheet", "2025")).Message);
        Assert.Equal("A>B:2 A:3 B:4", Show(NetworkImporter.Import(file, new ImportOptions().With("sheet", "2024")).Network));
    }

    [Theory]
    [InlineData("<c t='e'><f>X9</f><v>#REF!</v></c>", "#REF!")]
    [InlineData("<c><f>1+1</f></c>", "never calculated")]
    [InlineData("<c><f>1+1</f><v/></c>", "never calculated")]
    [InlineData("<c s='2'><v>45000</v></c>", "2023-03-15")]
    public void A_cell_without_a_number_is_not_taken_for_zero(string cell, string cause)
    {
        var fault = Assert.Single(Refuse(Workbook(("Table", $",A,B,Final demand\nA,1,{cell},3\nB,1,1,4"))).Faults);
        Assert.Equal((2, 3), (fault.Row, fault.Column));
        Assert.Contains(cause, fault.Cause);
    }

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused()
    {
        byte[] file = Workbook(("Links", Links), ("Padding", new string('x', 1 << 20)));
        Assert.True(file.Length < 10_000);
        Assert.True(Refuse(file, limits: new() { MaxUnpackedBytes = 1 << 20 }).TooLarge);
    }

    [Fact]
    public void A_workbook_cut_short_is_refused() =>
        Assert.Contains("damaged", Refuse(Workbook(("Links", Links))[..500]).Message);

    private static NetworkImportException Refuse(byte[] file, ImportOptions? options = null, ImportLimits? limits = null) =>
        Assert.Throws<NetworkImportException>(() => NetworkImporter.Import(file, options, limits));
}
