using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class ListRowTests
{
    private const string Header = "supplier,customer,flow\n",
        Noted = "supplier,customer,flow,note\n",
        Mine = "Mine,Mill,50\nMine,households,10\n",
        Mill = "Mill,households,120\n",
        Expected = "Mine>Mill:50 Mine:10 Mill:120";

    [Theory]
    [InlineData(Noted + "A,B,5,\"\nB,C,6,\"\nC,households,7,\nB,households,3,", 2, 4, "quotation mark")]
    [InlineData("from\tto\tflow\tnote\nA\tB\t5\t\"\nB\tC\t6\t\"\nC\thouseholds\t7\t", 2, 4, "quotation mark")]
    [InlineData(Noted + "A,B,5,\"big\nB,C,6,x\nC,households,7,12\"\nB,households,3,", 2, 4, "quotation mark")]
    [InlineData("from,to,note,by\nA,B,\",Ann\nB,C,\",Bob", 2, 3, "quotation mark")]
    [InlineData(Header + "\"Acme,Mill,5\nPipe 12\",Mill,7", 2, 1, "quotation mark")]
    [InlineData("supplier,customer,note\nAcme, Inc.,Mill,\nMill,Shop,ok", 2, 4, "4 cells")]
    [InlineData("supplier,customer,note\nMill,Shop,,\nAcme, Inc.,Mill,,", 3, 4, "5 cells")]
    [InlineData(Header + Mine + "Mine,Total,60\n" + Mill + "Mill,Total,99", 6, 2, "but not here")]
    public void A_row_that_would_be_misread_is_refused(string file, int row, int column, string cause)
    {
        var fault = Assert.Single(Refusal(file).Faults);
        Assert.Equal((row, column), (fault.Row, fault.Column));
        Assert.Contains(cause, fault.Cause);
    }

    [Theory]
    [InlineData(
        Noted + "Mine,Mill,50,\"Call Ann,\n1 High St, Leeds, Yorks, UK\"\nMine,households,10,\"1,200 t\na year\"\n" + Mill
    )]
    [InlineData(Header + "Mine,Mill,50,\nMine,households,10,\nMill,households,120,")]
    [InlineData("from,to,flow,days\nMine,Mill,50,120\nMine,households,10,30\nMill,households,120,")]
    [InlineData("from,to,flow,plant\nMine,Mill,50,101\nMine,households,10,102\nMill,households,120,103")]
    [InlineData(Header + Mine + "Mine,Total,60\n" + Mill + "Mill,Total,120")]
    [InlineData(Header + "Mine,Subtotal,60\n" + Mine + Mill)]
    [InlineData(Header + Mine + "Mine,Mine Total,60\n" + Mill)]
    [InlineData(Header + Mine + Mill + "Total,Mill,50\nTotal,households,130")]
    [InlineData(Header + Mine + "Subtotal,-,60\n" + Mill + "Total,-,180")]
    [InlineData(Header + Mine + Mill + "Grand total,All,180")]
    [InlineData(Header + "Mine,Mill,50\nMine,Household,10\nMill,final_demand,120")]
    [InlineData(Header + Mine + "Mill,Final\u00A0demand,120")]
    public void An_ordinary_list_reads_cleanly(string file)
    {
        var imported = Import(file);
        Assert.Equal(Expected, Show(imported.Network));
        Assert.Empty(imported.Warnings);
    }

    [Fact]
    public void Subtotals_are_noted() =>
        Assert.Contains("Passed over as sums of other rows: row 4.", Import(Header + Mine + "Mine,Total,60\n" + Mill).Notes);

    [Theory]
    [InlineData(Noted + "Mine,Mill,1,200\nMill,households,2000,ok", "Mine>Mill:1 Mine:0 Mill:2000", "Row 2 has the flow '1'")]
    [InlineData(Noted + "Mill,households,1,200", "Mill:1", "Row 2 has the flow '1'")]
    [InlineData(Header + Mine + Mill + "Total,All,999", Expected, "do not prove it: row 5")]
    [InlineData(Header + Mill + "Total,Mill,7", "Total>Mill:7 Mill:120 Total:0", "'Total', from row 3")]
    [InlineData("from,to\n-,Mine\nn.a.,Farm\nMine,Mill\nMill,-", "Mine>Mill", "3 rows, from row 2")]
    [InlineData(Header + Mine + "n.a.,Mill,5\n" + Mill, Expected, "no link: row 4")]
    [InlineData("from,to\nZA,NA", "ZA>NA", "'NA', from row 2")]
    public void A_row_that_had_to_be_judged_gets_a_warning(string file, string network, string warning)
    {
        var imported = Import(file);
        Assert.Equal(network, Show(imported.Network));
        Assert.Contains(warning, Assert.Single(imported.Warnings));
    }

    [Fact]
    public void A_placeholder_leaves_the_other_firm_in_the_network() =>
        Assert.Equal(["Farm", "Mine", "Mill"], Import("from,to\n-,Farm\nMine,Mill").Network.Labels);

    [Theory]
    [InlineData("from,to\nPower\u00A0plant,A\nPower plant,B", "Power plant>A Power plant>B")]
    [InlineData("from,to\nTotal Energies,All Star", "Total Energies>All Star")]
    [InlineData(Header + "A,'Total,5\nA,households,5\n'Total,households,5", "A>Total:5 A:5 Total:5")]
    public void Names_are_read_as_they_are_meant(string file, string network)
    {
        var imported = Import(file);
        Assert.Equal(network, Show(imported.Network));
        Assert.Empty(imported.Warnings);
    }
}
