using System.Text.RegularExpressions;
using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

/// <summary>A refusal says what the file holds, and names only options that read it.</summary>
public partial class RefusalTests
{
    private const string Supply = "01,Crops,90,2,0,92,20\n02,Flour,4,140,1,145,35\n03,Trade,1,6,70,77,2\n",
        Flows = "01,Crops,9,20,3,40,20\n02,Flour,4,14,31,60,36\n03,Trade,11,6,7,50,3\n";

    [Fact]
    public void Several_tables_on_a_sheet_are_listed_by_title_and_a_supply_table_is_not_offered()
    {
        string message = Refusal(
            $"Supply table,,,,,,\n,,01,02,03,Output,Imports\n{Supply}Domestic uses,,,,,,\n,,01,02,03,Households,Exports\n{Flows}"
        ).Message;
        Assert.Contains(
            "No network can be read from 'Supply table'. For 'Domestic uses', set the option square to C8:E10.",
            message
        );
        Assert.DoesNotContain("C3:E5", message);
    }

    [Theory]
    [InlineData(",,01,02,03,Output,Imports\n" + Supply, "supply table")]
    [InlineData(",A,B,C\nA,1.21,0.01,0.18\nB,0.02,1.08,0.04\nC,0.3,0.2,1.4", "Leontief inverse")]
    [InlineData("ITEM NO.,PART NUMBER,DESCRIPTION,QTY.\n1,F1,Frame,1\n2,W2,Wheel,2\n2.1,S3,Spoke,32", "levels of a bill")]
    [InlineData(",X,Y,Z\nA,9,2,3\nB,7,5,6\nC,4,8,1", "B2:D4 is the likeliest square")]
    [InlineData(",A,B,C,Households,Total\nA,1,2,3,30,99\nB,4,-50,6,60,20\nC,1,1,1,5,8", "negative")]
    [InlineData(",A,B,C,Staff,Final demand,Abroad\nA,1,20,0,7,40,10\nB,0,0,30,8,60,0\nC,4,0,0,9,30,40", "'Staff' is on no row")]
    [InlineData(
        ",A,B,C,Ku,Ka\nA,10,40,5,45,100\nB,20,15,90,25,150\nC,12,8,30,150,200\nLo,48,17,75\nTu,90,80,200\nTo,10,70,0\nTa,100,150,200",
        "output and imports"
    )]
    [InlineData(
        ",A,B,C,Ku,Ka\nA,10,40,5,45,100\nB,20,15,90,25,150\nC,12,8,30,190,240\nLo,48,17,75\nTu,90,80,200\nTo,10,70,40\nTa,100,150,240",
        "output and imports"
    )]
    public void Following_a_refusal_leads_to_a_network(string file, string cause)
    {
        var options = new ImportOptions();
        Assert.Contains(cause, Refusal(file).Message);
        for (int step = 0; Record.Exception(() => Import(file, options)) is { } refusal; step++)
        {
            var offer = Offered().Match(refusal.Message);
            Assert.True(offer.Success && step < 2, refusal.Message);
            options = options.With(offer.Groups[1].Value, offer.Groups[2].Value);
        }
    }

    [Fact]
    public void A_table_in_which_no_square_is_found_is_not_said_to_lack_a_header()
    {
        var rows = Enumerable.Range(1, 60).Select(row => Enumerable.Range(2, 9).Select(column => row * column * 37 % 101));
        string message = Refusal(string.Join('\n', rows.Select(row => string.Join(',', row)))).Message;
        Assert.StartsWith("Neither labels nor totals show which of these numbers are the flows", message);
    }

    [Fact]
    public void An_option_that_would_be_refused_too_is_not_named() =>
        Assert.DoesNotMatch(Offered(), Refusal(",X,Y,Z\nA,9,2,3\nA,7,5,6\nC,4,8,1").Message);

    [Fact]
    public void Until_a_sheet_is_chosen_the_preview_lists_those_with_a_network()
    {
        const string table = ",,01,02,03,Households,Exports\n" + Flows;
        byte[] file = Workbook(
            ("Index", "t2,Uses in 2031"),
            ("t0", ",,01,02,03,Output,Imports\n" + Supply),
            ("t1", "Uses in 2030\n" + table),
            ("t2", table)
        );
        Assert.Equal(
            [("t1", "Uses in 2030"), ("t2", "Uses in 2031")],
            new ImportPreview(new(file), new(), new(), null, default).Choices
        );
    }

    [GeneratedRegex(@"set the option (\w+) to (\S+)\.")]
    private static partial Regex Offered();
}
