using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

/// <summary>Files that merely resemble a mistake, and must be read as written.</summary>
public class OrdinaryFileTests
{
    private const string Links = "A>B:1 B>C:2";

    [Theory]
    [InlineData("Source,Target,Weight,Supplier tier\nA,B,1,1\nB,C,2,2")]
    [InlineData("origin,destination,amount,Client ref\nA,B,1,x\nB,C,2,y")]
    [InlineData("supplier,customer,flow\nA,B,1,\nB,C,2")]
    [InlineData("From:,To:,Amount:\nA,B,1\nB,C,2")]
    [InlineData("Vendor,Vendor Number,Buyer,Amount\nA,17,B,1\nB,18,C,2")]
    public void A_list_gives_its_links(string file) => Assert.Equal(Links, Show(Import(file).Network));

    [Theory]
    [InlineData("Mine,Steel,50\nSteel,Cars,50\nTotal,Cars,100\nCars,households,300")]
    [InlineData("Mine,Steel,50\nSteel,Cars,50\nCars,Total,100\nTotal,households,300\nCars,households,10")]
    [InlineData("Shell,Airline,100\nTotal,Airline,100\nAirline,households,500")]
    public void A_firm_called_Total_stays_although_its_amount_equals_others(string rows) =>
        Assert.Contains("Total", Import($"supplier,customer,flow\n{rows}").Network.Labels);

    [Theory]
    [InlineData("Households,Government,Other,Total output")]
    [InlineData("Domestic,EU,Rest of world,Total output")]
    [InlineData("Households (incl. 21% VAT),Exports,Investment,Total output")]
    public void Columns_of_round_numbers_all_count_if_the_total_says_so(string margin) =>
        Assert.Equal(
            40,
            Import($",A,B,C,{margin}\nA,1,2,3,20,10,10,46\nB,4,5,6,40,20,20,95\nC,7,8,9,60,30,30,144").Network.FinalDemand![0]
        );

    [Fact]
    public void Without_a_total_such_columns_are_asked_about() =>
        Assert.Contains(
            "finalDemandColumns",
            Refusal(",A,B,C,Domestic,EU,Other\nA,1,2,3,20,10,10\nB,4,5,6,40,20,20\nC,7,8,9,60,30,30").Message
        );
}
