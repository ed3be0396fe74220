using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class ListHeaderTests
{
    private const string Links = "\nMine,Mill,50\nMill,households,120";

    [Theory]
    [InlineData("Source:,SAP,Client:,Acme\nsupplier,customer,flow")]
    [InlineData("Source,SAP,Client,Acme\nfrom,to,value")]
    [InlineData("Supplier,All,Customer,All\nfrom,to,value")]
    [InlineData("From,Jan 2024,To,Dec 2024\nBy,Ann,Unit,EUR\nsupplier,customer,flow")]
    [InlineData("Supplier, customer, value\nsupplier,customer,flow")]
    [InlineData("Supplier (tier 1),Customer (tier 0),Value (M€)")]
    [InlineData("Supplier No.,Customer #,Value")]
    [InlineData("SupplierName,customer_company_name,Value")]
    public void The_header_is_told_from_titles(string top)
    {
        var imported = Import(top + Links);
        Assert.Equal("Mine>Mill:50 Mine:0 Mill:120", Show(imported.Network));
        Assert.Empty(imported.Warnings);
    }

    [Theory]
    [InlineData("from,to,flow\nSupplier,Customer,5\nCustomer,households,9", "Supplier>Customer:5 Supplier:0 Customer:9")]
    [InlineData("from,to\nProducer,Consumer\nMine,Producer", "Producer>Consumer Mine>Producer")]
    [InlineData("from,to\nMine,Supplier\nSupplier,Customer", "Mine>Supplier Supplier>Customer")]
    [InlineData("from,to\nA,B\nfrom,to\nB,C", "A>B B>C")]
    [InlineData("from,to,is,is\nA,B,Supplier,Customer\nB,C,Supplier,Customer", "A>B B>C")]
    [InlineData("Supplier name,Supplier (country),Customer name,Customer (country)\nA,BE,B,FR", "A>B")]
    [InlineData("Supplier,Supplier (country),Customer,Origin,Source\nA,BE,B,FR,Survey", "A>B")]
    [InlineData("from,to,owner,agent\nA,B,C,D\nB,X\nC,X\nD,X", "A>B B>X C>X D>X")]
    [InlineData("source,target,supplier_country\nA,B,BE", "A>B")]
    public void Header_words_elsewhere_do_not_mislead(string file, string network)
    {
        var imported = Import(file);
        Assert.Equal(network, Show(imported.Network));
        Assert.Empty(imported.Warnings);
    }

    [Fact]
    public void A_header_that_could_be_a_link_gets_a_warning() =>
        Assert.Contains("Row 1 was taken for a title", Assert.Single(Import("from,to\nSeller,Buyer\nA,B").Warnings));

    [Theory]
    [InlineData("supplier,customer\nfrom,to\nA,B", 2)]
    [InlineData("Supplier,,Customer,,\nName,Country,Name,Country,Value\nA,BE,B,FR,5", 2)]
    [InlineData("from,to\nA,B\ncustomer,supplier\nC,D", 3)]
    [InlineData("from,to,flow\nA,B,1\nsupplier,customer,flow\nC,D,2", 3)]
    [InlineData("Source,SAP,Client,Acme\nBy,Ann,Unit,EUR\nno,supplier,land,customer\n1,A,BE,B", 3)]
    public void A_second_header_is_refused(string file, int row)
    {
        var fault = Assert.Single(Refusal(file).Faults);
        Assert.Equal(row, fault.Row);
        Assert.Contains("reads as a header", fault.Cause);
    }

    [Theory]
    [InlineData("supplier,customer,Turnover\nA,B,50 EUR")]
    [InlineData("supplier,customer,Revenue,Quantity\nA,households,500,2")]
    public void A_column_of_revenue_that_is_not_used_gets_a_warning(string file) =>
        Assert.Contains("flowColumn", Assert.Single(Import(file).Warnings));

    [Fact]
    public void A_period_is_no_header_even_where_there_is_no_other() =>
        Assert.Contains("No header", Refusal("From,Jan 2024,To,Dec 2024\nLieferant,Kunde,Umsatz" + Links).Message);

    [Theory]
    [InlineData("Supplier name,Customer,Supplier #", "supplierColumn")]
    [InlineData("Supplier No.,Customer,Origin", "supplierColumn")]
    [InlineData("Supplier company name,Customer,Source", "supplierColumn")]
    [InlineData("Name of supplier,Customer,Supplier (country)", "supplierColumn")]
    [InlineData("Supplier,Our client,Destination", "customerColumn")]
    public void A_column_that_could_be_either_must_be_chosen(string header, string option)
    {
        string file = header + "\nA,B,x";
        Assert.Equal(option, Assert.Single(Refusal(file).Faults).Option);
        string[] names = header.Split(',');
        Assert.Equal(
            "A>B",
            Show(Import(file, new ImportOptions().With("supplierColumn", names[0]).With("customerColumn", names[1])).Network)
        );
    }
}
