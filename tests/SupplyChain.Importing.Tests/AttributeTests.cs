using System.Text;
using SupplyChain.Experiments.Networks;
using SupplyChain.Importing.Attributes;
using SupplyChain.Model.Networks;
using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class AttributeTests
{
    private const string Flows = "supplier,customer,flow\nMill,Plant,30\nForge,Plant,10\n007,Plant,5\n";

    private const string TwoProducts =
        "from,to,flow,product,stock\nPress,Plant,1,nuts,1\nPress,Plant,20,plates,2\nPress,Plant,10,bolts,3\nPress,Plant,5,BOLTS,\n"
        + "Forge,Plant,7,Bolts,4\nPlant,households,100,,";

    private const string Described = """
        supplier,customer,flow,Product,stock,Need,Lead time (days),Supplier name,Customer (country)
        Mill,Plant,30,steel,12.5,critical,3,"=Müller, Inc.",BE
        Forge,Plant,10,steel,,0.5,,,
        Plant,Idle,1,cars,9,optional,9,,FR
        Plant,households,100,,,,,Total,
        """;

    [Fact]
    public void A_list_describes_its_links_and_their_firms()
    {
        var network = Import(Described).Network;
        Assert.Equal(["steel", "steel"], network.LinkAttributes.Products);
        Assert.Equal([12.5, null], network.LinkAttributes.Stock);
        Assert.Equal([Need.Critical, Need.Important], network.LinkAttributes.Needs);
        Assert.Equal([3, 0], network.LinkAttributes.LeadTimes);
        Assert.Equal(["=Müller, Inc.", "Total", null], network.FirmAttributes.Names);
        Assert.Equal([null, "BE", null], network.FirmAttributes.Regions);
    }

    [Theory]
    [InlineData("stock", "low")]
    [InlineData("leadTime", "400")]
    [InlineData("need", "urgent")]
    [InlineData("backup", "30")]
    public void One_bad_cell_costs_that_cell_alone(string column, string value)
    {
        string file = $"from,to,{column}\nA,B,0.5\nB,C,";
        var imported = Import(file + value);
        Assert.Equal(Import(file).Network.Fingerprint, imported.Network.Fingerprint);
        Assert.NotEqual(LinkAttributes.None, imported.Network.LinkAttributes);
        Assert.Contains($"'{column}' was left out in row 3", imported.Warnings[0]);
    }

    [Theory]
    [InlineData(AttributeTable.Firms, "firm,stock\nMill,2\nForge,")]
    [InlineData(AttributeTable.Needs, "input,Plant\nMill,0\nForge,")]
    public void One_bad_cell_does_not_cost_a_table(AttributeTable table, string file)
    {
        var imported = Add(table, file + "high");
        Assert.Equal(Add(table, file).Network.Fingerprint, imported.Network.Fingerprint);
        Assert.Contains(imported.Warnings, warning => warning.Contains("row 3") && warning.Contains("'high'"));
    }

    [Theory]
    [InlineData("Stock (weeks),Lead time (weeks)", "4,2", 28.0, 14, "converted to days")]
    [InlineData("Months of stock,lead_time_hours", "0.5,48", 15.0, 2, "converted to days")]
    [InlineData("Stock [wk],Lead time in days", "10 days,3 weeks", 10.0, 21, "converted to days")]
    [InlineData("Stock (units),Stock (days),leadTime", "900,9,1", 9.0, 1, null)]
    [InlineData("stock,leadTime", "2.5,2.1", 2.5, 3, "rounded up")]
    [InlineData("Stock (units),Lead time (sea)", "900,20", null, 20, "'Stock (units)' was left out")]
    [InlineData("Stock (€),leadTime", "900,1", null, 1, "left out")]
    [InlineData("Stock (pallets/week),leadTime", "900,1", null, 1, "left out")]
    public void Times_are_read_in_days(string headers, string cells, double? stock, int leadTime, string? warning)
    {
        var imported = Import($"from,to,flow,{headers}\nA,B,0.5,{cells}\nB,households,2");
        var links = imported.Network.LinkAttributes;
        Assert.Equal((stock, leadTime), (links.Stock?[0], links.LeadTimes![0]));
        Assert.Equal(warning is null, imported.Warnings.Count == 0);
        Assert.All(imported.Warnings, text => Assert.Contains(warning!, text));
    }

    [Fact]
    public void A_share_of_20_is_asked_about_unless_it_can_only_be_a_percentage()
    {
        const string file = "from,to,supplierSpareCapacity,backup\nA,B,20,30";
        var asked = Import(file);
        Assert.Equal((20, 0.3), (asked.Network.FirmAttributes.SpareCapacity![0], asked.Network.LinkAttributes.Backup![0]));
        Assert.Contains("does 20 mean 20%?", asked.Warnings[0]);

        var answered = Import(file, new ImportOptions().With("shares", "percent"));
        Assert.Equal(0.2, answered.Network.FirmAttributes.SpareCapacity![0]);
        Assert.Empty(answered.Warnings);
    }

    [Fact]
    public void Two_products_between_one_pair_are_two_links_and_two_spellings_are_one_product()
    {
        var imported = Import(TwoProducts, new() { CriticalShare = 0.02 });
        Assert.Equal("Press>Plant:20 Press>Plant:15 Forge>Plant:7 Press:1 Plant:100 Forge:0", Show(imported.Network));
        Assert.Equal(["plates", "bolts", "bolts"], imported.Network.LinkAttributes.Products);
        Assert.Equal([2, 3, 4], imported.Network.LinkAttributes.Stock);
        Assert.Contains("joined: 'bolts', 'Bolts'", imported.Warnings[^1]);
    }

    [Theory]
    [InlineData("Products\n\nP64,Wat\n1,Crops\n05-09,Ore\n10-12,Food", "Wat")]
    [InlineData("CPA_A01;Crops\nCPA_B05T09;Ore\nCPA_C10-C12;Food", "B")]
    public void Labels_match_across_the_ways_to_write_a_code(string file, string column)
    {
        var earlier = Import("from,to\nA01,C10-12\nB05-09,C10-12");
        var options = new ImportOptions().With("nameColumn", column);
        var named = AttributeImporter.Add(earlier, AttributeTable.Firms, new(Encoding.UTF8.GetBytes(file)), options);
        Assert.Equal(["Crops", "Food", "Ore"], named.Network.FirmAttributes.Names);
    }

    [Fact]
    public void A_workbook_may_have_a_sheet_of_firms_beside_its_links()
    {
        byte[] file = Workbook(
            ("Read me", "Our chain\nMade by,Ann"),
            ("Sites", "Site,Name,Country,Demand,Owner\nMILL,The mill,BE,,Ann\nPlant,The plant,be,100,Bob\nShop,,FR,5,Bob"),
            ("Lanes", "From,To,Value\nMill,Plant,30")
        );
        var imported = NetworkImporter.Import(file);
        Assert.Equal("Mill>Plant:30 Mill:0 Plant:100 Shop:5", Show(imported.Network));
        Assert.Equal(["BE", "BE", "FR"], imported.Network.FirmAttributes.Regions);
        Assert.Contains("'Shop'", imported.Warnings[0]);
        Assert.Equal(imported.Network.Fingerprint, NetworkImporter.Import(file, imported.Layout).Network.Fingerprint);
        Assert.Equal("Mill>Plant:30", Show(NetworkImporter.Import(file, new ImportOptions().With("firmsSheet", "none")).Network));
    }

    [Theory]
    [InlineData("critical", "critical", Need.Critical, Need.Critical)]
    [InlineData("critical", "", Need.Critical, null)]
    [InlineData("", "optional", null, Need.Optional)]
    [InlineData("critical", "optional", Need.Critical, Need.Optional)]
    [InlineData("", "", null, null)]
    public async Task A_need_that_is_not_given_stays_open(string first, string second, Need? ofFirst, Need? ofSecond)
    {
        var network = Import($"from,to,need\nA,B,{first}\nB,C,{second}").Network;
        using var download = new MemoryStream();
        await NetworkCsv.WriteAsync(network, download);
        Assert.All(
            [network, NetworkCodec.Decode(NetworkCodec.Encode(network)), NetworkImporter.Import(download.ToArray()).Network],
            copy => Assert.Equal((ofFirst, ofSecond), (copy.NeedOf(0), copy.NeedOf(1)))
        );
    }

    [Fact]
    public void A_repeated_link_has_its_strictest_need() =>
        Assert.Equal([Need.Important], Import("from,to,need\nA,B,optional\nA,B,important").Network.LinkAttributes.Needs);

    [Theory]
    [InlineData("firm,name,sector,stock,spareCapacity\nMill,The mill,steel,2.5,0.2\n007,,,,")]
    [InlineData("Our firms\n\nStock (days);Spare capacity (%);Code;Name;Industry\n2,5;20;MILL ;The mill;steel\n-;;7;;")]
    public void A_table_of_firms_reads_the_same_however_it_was_saved(string file)
    {
        var imported = Add(AttributeTable.Firms, file);
        var firms = imported.Network.FirmAttributes;
        Assert.Equal(
            ("The mill", "steel", 2.5, 0.2),
            (firms.Names![0], firms.Sectors![0], firms.Stock![0], firms.SpareCapacity![0])
        );
        Assert.Equal(Import(Flows).Warnings, imported.Warnings);
    }

    [Fact]
    public void What_a_company_has_is_read_under_its_usual_names()
    {
        var network = Company();
        var (firms, links) = (network.FirmAttributes, network.LinkAttributes);
        Assert.Equal([4, 12], firms.OutputStock);
        Assert.Equal([5], links.Stock);
        Assert.Equal((0.3, 60, 1), (links.Backup![0], links.MaxStock![0], links.MaxBackup![0]));
        Assert.Equal(
            (7, 25, 0.3, 140, 0.02, 45),
            (
                firms.PatienceSteps![0],
                firms.ValueAdded![0],
                firms.Margin![0],
                firms.Jobs![0],
                firms.FailureRate![0],
                firms.TimeToRecover![0]
            )
        );
        Assert.Equal([false, null], firms.Storable);
        Assert.Throws<ArgumentException>(() => network.With(firms with { Margin = [1.5, 0] }));
    }

    [Fact]
    public void Final_demand_becomes_the_networks_own_once_every_firm_has_it()
    {
        var some = Add(AttributeTable.Firms, "firm,output\nPlant,100\nMill,32");
        Assert.Equal([2, 100, null, null], some.Network.FirmAttributes.FinalDemand);
        Assert.Contains("inputShare", Assert.Single(some.Warnings));

        var all = Add(AttributeTable.Firms, "firm,finalDemand\nForge,0\n007,1", some);
        Assert.Equal([2, 100, 0, 1], all.Network.FinalDemand);
        Assert.Empty(all.Warnings);
    }

    [Theory]
    [InlineData(AttributeTable.Firms, "firm,stock\nMill,1\nFroge,2\nForg,2", 4, 1, "The nearest is 'Forge'")]
    [InlineData(AttributeTable.Firms, "firm,stock\nMill,1\nMill,2", 3, 1, "row 2 as well")]
    [InlineData(AttributeTable.Firms, "firm,output\nMill,20", 2, 2, "less than the firm's sales")]
    [InlineData(AttributeTable.Firms, "firm,colour\nMill,red", 1, null, "needs a column")]
    [InlineData(AttributeTable.Firms, "firm;finalDemand\nMill;1.200", 2, 2, "decimalMark")]
    [InlineData(AttributeTable.Needs, "input,Plant\nMill,1\nMill,0", 3, 1, "also the label")]
    public void A_fault_names_its_row_its_column_and_its_cause(
        AttributeTable table,
        string file,
        int row,
        int? column,
        string cause
    )
    {
        var fault = Assert.Single(Assert.Throws<NetworkImportException>(() => Add(table, file)).Faults);
        Assert.Equal((row, column), (fault.Row, fault.Column));
        Assert.Contains(cause, fault.Cause);
    }

    [Fact]
    public void A_firm_that_the_network_lacks_is_named_with_the_nearest() =>
        Assert.Contains(
            "'Windmill' (row 3; the nearest is 'Mill')",
            Add(AttributeTable.Firms, "firm,stock\nMill,1\nWindmill,2").Warnings[^1]
        );

    [Fact]
    public void A_firms_own_need_goes_before_its_sectors()
    {
        var sectors = Add(AttributeTable.Firms, "firm,sector\nMill,steel\nForge,steel\nPlant,cars");
        var network = Add(AttributeTable.Needs, "input;cars;Plant\nsteel;0,5;\nForge;;optional\n007;1;", sectors).Network;
        Assert.Equal([Need.Important, Need.Optional, Need.Critical], network.LinkAttributes.Needs);
    }

    [Fact]
    public async Task Attributes_survive_the_stored_form_and_a_download()
    {
        const string firms = "firm,sector,stock,spareCapacity,finalDemand\nMill,'-,1.234,0,7\nForge,a;b,0,,";
        foreach (
            var network in new[]
            {
                Import(Described).Network,
                Add(AttributeTable.Firms, firms).Network,
                Company(),
                Import(TwoProducts).Network,
            }
        )
        {
            byte[] stored = NetworkCodec.Encode(network);
            Assert.Equal(network.Fingerprint, NetworkCodec.Decode(stored).Fingerprint);
            Assert.All(Enumerable.Range(0, stored.Length), length =>
                Assert.Throws<InvalidDataException>(() => NetworkCodec.Decode(stored[..length]))
            );

            using var download = new MemoryStream();
            await NetworkCsv.WriteAsync(network, download);
            Assert.Equal(network.Fingerprint, NetworkImporter.Import(download.ToArray()).Network.Fingerprint);

            using var graph = new MemoryStream();
            await NetworkGraphMl.WriteAsync(network, graph);
            if (network.FinalDemand is not null)
                Assert.Equal(network.Fingerprint, NetworkImporter.Import(graph.ToArray()).Network.Fingerprint);
        }
    }

    private static SupplyNetwork Company() =>
        Add(
            AttributeTable.Firms,
            "firm,Finished goods,Patience,GVA,Gross margin,Employees,Failure rate,TTR,Storable\nMill,4,7,25,30%,140,2%,45,No",
            Import("from,to,flow,stock,Backup,Max stock,Max backup\nMill,Plant,30,5,30%,60,1\nPlant,households,90,12,,,")
        ).Network;

    [Fact]
    public void A_table_of_needs_may_have_its_labels_last() =>
        Assert.Equal(
            [Need.Optional, Need.Important, Need.Critical],
            Add(
                AttributeTable.Needs,
                "Plant,Mill,Forge,007,input\n0,,,,Mill\n0.5,,,,Forge\n1,,,,007"
            ).Network.LinkAttributes.Needs
        );

    private static ImportedNetwork Add(AttributeTable table, string file, ImportedNetwork? earlier = null) =>
        AttributeImporter.Add(earlier ?? Import(Flows), table, new ImportFile(Encoding.UTF8.GetBytes(file)));
}
