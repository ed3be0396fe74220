using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class TableImportTests
{
    private const string Expected = "A>A:1 A>B:20 B>C:30 C>A:4 A:50 B:60 C:70";

    [Theory]
    [InlineData("sector,A,B,C,Final demand\nA,1,20,0,50\nB,0,0,30,60\nC,4,0,0,70")]
    [InlineData("Table 1, M€\n\n;A;B;C;Final demand\nA;1,0;20;-;50\n\nB;---;;30;60\nC;4;–;0;70\nSource: us")]
    [InlineData(",c, b ,a,FINAL DEMAND\nA,0,20,1,50\nB,30,0,0,60\nC,0,0,4,70")]
    [InlineData("sector,Year,A,B,C,Households,Jobs\nA,2015,1,20,0,50,7\nB,2015,0,0,30,60,8\nC,2015,4,0,0,70,9")]
    [InlineData("Final demand,C,B,A,sector\n50,0,20,1,A\n60,30,0,0,B\n70,0,0,4,C")]
    [InlineData(
        "code,name,A,B,C,Households,Exports,note\n,,Ore,Steel,Cars,,,\nA,Ore,1,20,0,55,-5,x\n"
            + "B,Steel,0,0,30,60,,\nC,Cars,4,0,0,30,40,y"
    )]
    [InlineData(
        ",A,B,C,Total,Households,Exports,Total final demand,Total output\nA,1,20,0,21,40,10,50,71\nB,0,0,30,30,60,0,60,90\n"
            + "C,4,0,0,4,30,40,70,74\nTotal,5,20,30,55,130,50,180,235\nImports,1,1,1,3,9,0,9,12\nValue added,65,69,43\n"
            + "Total output,71,90,74"
    )]
    [InlineData(",A,B,C,Total intermediate use,Total final use,Output\nA,1,20,0,21,50,71\nB,0,0,30,30,60,90\nC,4,0,0,4,70,74")]
    public void A_table_reads_the_same_however_it_is_dressed(string file)
    {
        var imported = Import(file);
        Assert.Equal(Expected, Show(imported.Network));
        Assert.Empty(imported.Warnings);
    }

    [Theory]
    [InlineData("P1,71,90,74\nP7,71,0,222\nTS_BP,142,90,296")]
    [InlineData("Output,71,90,74\nTuonti,71,0,222")]
    [InlineData("Produktionswert,71,90,74\nImporte,71,0,222\nAufkommen,142,90,296")]
    public void Imports_under_the_square_are_taken_out_of_the_uses(string supply)
    {
        string file =
            ",A,B,C,Households,Total use\nA,2,40,0,100,142\nB,0,0,30,60,90\nC,16,0,0,280,296\nValue added,53,50,44\n" + supply;

        var imported = Import(file);

        Assert.Equal(Expected, Show(imported.Network));
        Assert.Contains("imports in row 7", Assert.Single(imported.Warnings));
        Assert.Equal(Expected, Show(Import(file, imported.Layout).Network));
        Assert.Equal(440, Import(file, new ImportOptions().With("importsRow", "none")).Network.FinalDemand!.Sum());
    }

    [Fact]
    public void Regions_that_buy_alike_are_not_taken_for_totals_of_each_other()
    {
        string[] firms = ["AUT_C10", "AUT_C24", "BEL_C10", "BEL_C24", "CHE_C10", "CHE_C24"];
        var rows = firms.Select((firm, place) => $"{firm},1,2,3,4,5,{place},{50 + place},{50 + place},{50 + place}");

        var imported = Import(string.Join('\n', rows.Prepend($",{string.Join(',', firms)},AUT_HFCE,BEL_HFCE,CHE_HFCE")));

        Assert.Equal([150, 153, 156, 159, 162, 165], imported.Network.FinalDemand);
    }

    [Fact]
    public void A_workbook_may_have_its_labels_beyond_the_end_of_the_header() =>
        Assert.Equal(4, NetworkImporter.Import(Workbook(("Table", "A,B\n1,2,,A\n3,4,,B"))).Network.Links.Count);

    [Theory]
    [InlineData(",A,B,C,Households,Yhteensä\nA,1,20,0,50,71\nB,0,0,30,60,90\nC,4,0,0,70,74", "'Yhteensä' is the sum")]
    [InlineData(
        ",A,B,C,Households,Government,Final consumption,Exports\nA,1,20,0,9,1,10,40\nB,0,0,30,8,7,15,45\n" + "C,4,0,0,5,0,5,65",
        "is the sum"
    )]
    [InlineData(",A,B,C,Final demand,Staff\nA,1,20,0,50,7\nB,0,0,30,60,8\nC,4,0,0,70,9", "left out: 'Staff'")]
    [InlineData(
        ",Intermediate products,A,B,C,Final demand\nA,9,1,20,0,50\nB,9,0,0,30,60\nC,9,4,0,0,70",
        "If it is a firm, rename it"
    )]
    [InlineData(",A,B,C,Endnachfrage\nA,1,20,0,50\nB,0,0,30,60\nC,4,0,0,70", "read as final demand")]
    [InlineData(",A,B,C,Final demand\nA,1,20,0,50\nB,0,0,30,60\nC,4,0,0,70\nLöhne,16,70,44,", "'Löhne'")]
    public void A_row_or_column_that_had_to_be_judged_gets_a_warning(string file, string warning)
    {
        var imported = Import(file);
        Assert.Equal(Expected, Show(imported.Network));
        Assert.Contains(warning, Assert.Single(imported.Warnings));
    }

    [Theory]
    [InlineData(",A,B,C,FD\nA,1,2,3,9\nB,1,-2,3,9\nC,1,2,3,9", 3, 3, "negative")]
    [InlineData(",A,B,C,FD\nA,1,2,3,9\nB,1,n/a,3,9\nC,1,2,3,9", 3, 3, "not a number")]
    [InlineData(",X,B,C,FD\nA,1,2,3,9\nB,1,2,3,9\nC,1,2,3,9", 1, 2, "'X' is on no row")]
    [InlineData(",A,X,C,FD\nA,1,2,3,9\nB,1,2,3,9\nC,1,2,3,9", 3, 1, "'B' is on no column")]
    [InlineData(",A,B,X,FD\nA,1,2,3,9\nB,1,2,3,9\nC,1,2,3,9", 1, 4, "'X' is on no row")]
    [InlineData(",A,B,X\nA,1,2,3\nB,1,2,3\nC,1,2,0", 4, 1, "'C' is on no column")]
    [InlineData(",A,B,FD\nA,1,2,9\nB,1,2,9\nC,1,2,9", 4, 1, "'C' is on no column")]
    [InlineData(",A,B,C,FD\nA,1,2,3,9\nB,1,2,3,9", 1, 4, "'C' is on no row")]
    [InlineData(",A,B,FD\nA,1,2,9\nB,1,2,9\nA,1,2,9", 4, 1, "also the label of row 2")]
    [InlineData(",A,B,B,FD\nA,1,2,3,9\nB,1,2,3,9", 1, 4, "Two columns")]
    [InlineData(",A,B,FD\nA,1,2,5,9\nB,1,2,9", 2, 5, "5 cells")]
    [InlineData(",A,B,FD\nA,1,9\nB,1,2,9", 2, 4, "3 cells")]
    public void A_fault_names_its_row_its_column_and_its_cause(string file, int row, int column, string cause) =>
        Assert.Contains(Refusal(file).Faults, fault => (fault.Row, fault.Column) == (row, column) && fault.Cause.Contains(cause));

    [Theory]
    [InlineData("Supplier", "Customer")]
    [InlineData("Total Energies", "Exports Ltd")]
    [InlineData("01", "1")]
    public void Firms_may_have_names_that_look_like_something_else(string one, string other) =>
        Assert.Equal(
            $"{one}>{other}:2 {one}:5 {other}:7",
            Show(Import($",{one},{other},Final demand\n{one},0,2,5\n{other},0,0,7").Network)
        );

    [Fact]
    public void The_columns_of_final_demand_can_be_chosen()
    {
        const string file = ",A,B,C,Staff,Final demand,Abroad\nA,1,20,0,7,40,10\nB,0,0,30,8,60,0\nC,4,0,0,9,30,40";
        Assert.Equal("finalDemandColumns", Assert.Single(Refusal(file).Faults).Option);
        Assert.Equal(Expected, Show(Import(file, new ImportOptions().With("finalDemandColumns", "final demand|Abroad")).Network));
    }
}
