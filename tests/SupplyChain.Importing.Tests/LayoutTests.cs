using System.Text;
using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class LayoutTests
{
    private const string Flows =
            "\t\tN\tN\tS\tS\n\t\tore\tcars\tore\tcars\nregion\tsector\t\t\t\t\n"
            + "N\tore\t1\t2\t3\t4\nN\tcars\t5\t0\t7\t8\nS\tore\t9\t1\t2\t0\nS\tcars\t4\t5\t6\t7\n",
        Demand =
            "region\t\tN\tS\ncategory\t\tHouseholds\tHouseholds\nregion\tsector\t\t\nS\tore\t30\t3\nS\tcars\t40\t4\nN\tore\t10\t1\nN\tcars\t20\t2\n";

    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Files");

    [Theory]
    [InlineData(Twist.None, false, 300, 0.05)]
    [InlineData(Twist.None, true, 150, 0.05)]
    [InlineData(Twist.SupplyBelow, false, 60, 0.1)]
    [InlineData(Twist.SupplyBelow, true, 60, 0.1)]
    [InlineData(Twist.ImportedRows, false, 60, 0.1)]
    [InlineData(Twist.ImportedRows, true, 60, 0.1)]
    [InlineData(Twist.Sorted, false, 60, 0.1)]
    [InlineData(Twist.Sorted, true, 60, 0.1)]
    public void An_economy_in_a_random_layout_comes_back_or_is_refused_and_is_never_another(
        Twist twist,
        bool isRounded,
        int tables,
        double mostRefused
    )
    {
        int refused = 0;
        for (int seed = 0; seed < tables; seed++)
        {
            var table = new InventedTable(seed, twist, isRounded);
            try
            {
                Assert.True(table.Is(Import(table.Text).Network), table.Text);
            }
            catch (NetworkImportException refusal)
            {
                Assert.False(table.IsLabelled && !isRounded, table.Text);
                Assert.DoesNotMatch("There is no column|No header", refusal.Message);
                refused++;
            }
        }
        Assert.InRange(refused, 0, mostRefused * tables);
    }

    [Theory]
    [InlineData(1376, Twist.Sorted, false)] // A part of final demand can be subtracted from its total, like imports.
    [InlineData(2912, Twist.Sorted, true)]
    [InlineData(1037, Twist.Sorted, false)] // A column of 0 and 1 looks like line numbers.
    [InlineData(2874, Twist.Sorted, true)] // The firms before a gap balance on their own.
    [InlineData(1378, Twist.SupplyBelow, false)] // Some of the uses come near the output, which leaves out imports.
    [InlineData(2826, Twist.SupplyBelow, true)]
    [InlineData(2298, Twist.None, true)] // The output is also the total of a square that is one too large.
    [InlineData(2503, Twist.None, false)]
    [InlineData(6415, Twist.SupplyBelow, false)] // Between two firms, some choice of columns gives any total.
    [InlineData(5457, Twist.Sorted, false)] // A firm's row is larger than the output's.
    [InlineData(5990, Twist.Sorted, false)] // Output counts both as a use and as a cost.
    [InlineData(6551, Twist.ImportedRows, false)] // The square is so small that final demand is nearly the output.
    [InlineData(6039, Twist.None, true)] // Rounding leaves a subtotal three units off.
    public void Sums_that_hold_by_chance_do_not_make_another_economy(int seed, Twist twist, bool isRounded)
    {
        var table = new InventedTable(seed, twist, isRounded);
        Assert.True(table.Is(Import(table.Text).Network), table.Text);
    }

    [Theory]
    [InlineData(5488, Twist.None, false)] // The total that ends the square would be its final demand too.
    [InlineData(11169, Twist.None, false)] // One firm is numbered alike in any table.
    [InlineData(11418, Twist.Sorted, false)] // Taken for a firm, the output balances by itself.
    [InlineData(21288, Twist.None, true)] // The last firm sells nothing to the others, and its cells are blank.
    public void Where_evidence_is_too_thin_the_table_is_refused(int seed, Twist twist, bool isRounded) =>
        Refusal(new InventedTable(seed, twist, isRounded).Text);

    [Theory]
    [InlineData(21080, Twist.SupplyBelow)]
    [InlineData(21660, Twist.Sorted)]
    [InlineData(21848, Twist.Sorted)]
    public void A_tiny_table_in_unknown_words_whose_sums_mislead_gets_a_warning(int seed, Twist twist) =>
        Assert.Contains(Import(new InventedTable(seed, twist, false).Text).Warnings, warning => warning.Contains("by chance"));

    [Theory]
    [InlineData("Farmng", "Government", "Exports")]
    [InlineData("Farming", "Govrenment", "Exports")]
    [InlineData("Farming", "Government", "Exporten")]
    public void A_slip_in_the_first_or_last_label_loses_no_firm_and_imports_are_no_slip(string first, string last, string abroad)
    {
        var imported = Import(
            $",Farming,Mining,Milling,Trade,Banking,Government,{abroad}\n{first},1,2,3,4,9,5,50\nMining,6,0,8,1,2,2,60\nMilling,3,7,1,0,4,9,70\n"
                + $"Trade,2,2,5,8,1,3,80\nBanking,4,1,0,3,7,6,40\n{last},1,0,2,1,1,4,90\nImporten,5,3,8,2,1,4,"
        );
        Assert.Equal([50, 60, 70, 80, 40, 90], imported.Network.FinalDemand!);
        Assert.Equal(abroad == "Exports", imported.Warnings.Any(warning => warning.Contains("paired with the column")));
    }

    [Fact]
    public void A_stated_layout_is_followed_whatever_the_numbers_suggest()
    {
        const string file = "x,P,Q,R,S\na,1,2,3,6\nb,4,5,6,15\nc,7,8,9,24";
        Assert.Equal(
            "a>a:1 a>b:2 b>a:4 b>b:5 a:6 b:15",
            Show(Import(file, Options("square=B2:C3&finalDemandColumns=E")).Network)
        );
        Assert.Equal(
            "b>b:4 b>c:6 c>b:7 c>c:9 b:5 c:8",
            Show(Import(file, Options("square=B3:D4&ignoredColumns=Q&finalDemandColumns=Q")).Network)
        );
    }

    [Theory]
    [InlineData("square=B2:D3", "square")]
    [InlineData("square=2B", "square")]
    [InlineData("finalDemandColumns=Exports", "finalDemandColumns")]
    [InlineData("finalDemandColumns=B:D", "finalDemandColumns")]
    [InlineData("finalDemandColumns=D&outputColumn=F", "outputColumn")]
    [InlineData("where=Year=2030", "where")]
    [InlineData("headerRows=x", "headerRows")]
    public void A_layout_that_does_not_fit_is_refused_by_its_option(string options, string option) =>
        Assert.Equal(
            option,
            Refusal(",Mine,Mill,Homes,Abroad,Total\nMine,1,2,30,10,43\nMill,4,5,60,20,89", Options(options)).Faults[0].Option
        );

    [Fact]
    public void A_table_that_does_not_balance_is_refused_until_the_check_is_turned_off()
    {
        const string file = ",A,B,Households,Total\nA,1,2,30,99\nB,4,5,60,69";
        Assert.Contains("'A' has uses of 33 against 99", Refusal(file).Message);
        Assert.Equal([30, 60], Import(file, Options("outputColumn=none")).Network.FinalDemand!);
    }

    [Fact]
    public void Years_on_one_sheet_are_refused_with_the_filter_that_chooses_one() =>
        Assert.Contains(
            "where, such as Year=2030",
            Refusal(File.ReadAllText(Path.Combine(Folder, "12-years-stacked.csv"))).Message
        );

    [Theory]
    [InlineData("Imports", "-50", "0")]
    [InlineData("Imports", "50", "0")]
    [InlineData("輸入", "-50", "-0")]
    public void Imports_scale_a_rows_uses_to_its_domestic_share(string name, string first, string second)
    {
        var imported = Import($",A,B,Households,{name}\nA,20,40,40,{first}\nB,1,2,70,{second}");
        Assert.Equal("A>A:10 A>B:20 B>A:1 B>B:2 A:20 B:70", Show(imported.Network));
        Assert.Contains("That took 30 out: 48% of the flows between firms, most from 'A'", Assert.Single(imported.Warnings));
    }

    [Fact]
    public void Negative_final_demand_scales_sales_down_to_output() =>
        Assert.Equal(
            "A>A:15 A>B:30 B>A:1 A:0 B:70",
            Show(Import(",A,B,Households,Inventories\nA,20,40,5,-20\nB,1,0,60,10").Network)
        );

    [Fact]
    public void A_negative_flow_that_matters_becomes_zero_only_when_asked()
    {
        const string file = ",A,B,Households\nA,20,-5,40\nB,1,2,70";
        Assert.Equal("negativeFlows", Assert.Single(Refusal(file).Faults).Option);
        Assert.Equal("A>A:20 B>A:1 B>B:2 A:35 B:70", Show(Import(file, Options("negativeFlows=zero")).Network));
    }

    [Fact]
    public void Subtotals_within_the_square_are_no_firms() =>
        Assert.Equal(
            ["a", "b", "d", "e"],
            Import(
                ",a,b,c,d,e,f,Households\na,1,2,3,7,1,8,50\nb,4,5,9,0,2,2,60\nc,5,7,12,7,3,10,110\nd,3,1,4,9,2,11,70\ne,8,0,8,1,6,7,80\nf,11,1,12,10,8,18,150"
            ).Network.Labels
        );

    [Fact]
    public void Final_demand_may_come_in_a_zip_or_as_a_second_file()
    {
        byte[] packed = Zip([
            .. new[] { ("IOT/A.txt", Flows), ("IOT/Y.txt", Demand), ("IOT/Z.txt", Flows) }.Select(file =>
                (file.Item1, Encoding.UTF8.GetBytes(file.Item2))
            ),
        ]);
        var imported = NetworkImporter.Import(packed);
        var network = imported.Network;
        Assert.Equal(["N_ore", "N_cars", "S_ore", "S_cars"], network.Labels);
        Assert.Equal([11, 22, 33, 44], network.FinalDemand!);
        Assert.Equal(("S", "ore"), (network.FirmAttributes.Regions![2], network.FirmAttributes.Sectors![2]));
        Assert.Equal(network.Fingerprint, NetworkImporter.Import(packed, imported.Layout).Network.Fingerprint);

        using var file = new ImportFile(Encoding.UTF8.GetBytes(Flows)) { FinalDemand = new(Encoding.UTF8.GetBytes(Demand)) };
        Assert.Equal(network.Fingerprint, new NetworkImporter(file, new(), new()).Import().Network.Fingerprint);
    }

    [Fact]
    public void Labels_of_many_regions_give_each_firm_its_region_and_sector()
    {
        var firms = Import(
            ",AT_C24,AT_F,BE_C24,BE_F,AT_HFCE,BE_HFCE\nAT_C24,1,2,3,4,50,1\nAT_F,5,0,7,8,60,2\nBE_C24,9,1,2,0,3,70\nBE_F,4,5,6,7,4,80"
        ).Network.FirmAttributes;
        Assert.Equal(["AT", "AT", "BE", "BE"], firms.Regions);
        Assert.Equal(["C24", "F", "C24", "F"], firms.Sectors);
    }

    [Theory]
    [InlineData("Mine,Mill,50\nMill,Plant,60\nPlant,Mill,10\nPlant,households,50", 3)]
    [InlineData("Imports,Mill,50\nImports,Plant,5\nMill,Plant,60\nPlant,Mill,10\nPlant,households,90", 3)]
    [InlineData("A,B,31\nB,A,4\nA,X,20\nB,X,55\nB,Y,25\nV,A,47\nV,B,53", 2)]
    public void A_list_is_a_table_only_if_value_added_completes_its_books(string rows, int firms) =>
        Assert.Equal(firms, Import($"from,to,value\n{rows}").Network.Firms);

    [Fact]
    public void Flows_are_dropped_before_the_limit_on_links_applies()
    {
        const string file = ",A,B,C,Households\nA,0.01,40,0.02,50\nB,30,0.03,0.04,60\nC,0.05,0.06,20,70";
        Assert.Equal(2, Import(file, Options("criticalShare=0.3"), new() { MaxLinks = 2 }).Network.Links.Count);

        var unasked = Import(file, limits: new() { MaxLinks = 5 });
        Assert.Equal((3, 0.1), (unasked.Network.Links.Count, unasked.Layout.CriticalShare));
        Assert.Equal(270.21, unasked.TotalOutput!.Value, 1e-9);
        Assert.Contains("criticalShare", Refusal(file, limits: new() { MaxLinks = 2 }).Message);
    }

    private static ImportOptions Options(string query) =>
        ImportOptions.Parse(
            query.Split('&').Select(part => part.Split('=', 2)).ToDictionary(part => part[0], part => part[1]).GetValueOrDefault
        );
}
