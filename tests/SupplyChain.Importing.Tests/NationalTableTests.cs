using SupplyChain.Model.Networks;
using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

/// <summary>One invented economy, as statistical offices publish such: its value added, its jobs and its imports.</summary>
public class NationalTableTests
{
    private const string Header = ",Ore,Cars,Households,Total use\n",
        DomesticRows = "Ore,10,40,50,100\nCars,5,20,175,200\n",
        ImportedRows = "Ore,2,38,10,50\nCars,3,2,15,20\n",
        Costs = "Taxes on products,1,4\nValue added (net),70,80\nValue added (gross),79,96\nOutput,100,200\n",
        Domestic = Header + DomesticRows + "Imported inputs,5,40,25,70\n" + Costs + "Self-employed,1,2\nEmployment,7,9",
        Total = Header + "Ore,12,78,60,150\nCars,8,22,190,220\n" + Costs + "Imports,50,20\nSupply,150,220",
        Home = "Ore>Ore:10 Ore>Cars:40 Cars>Ore:5 Cars>Cars:20",
        Open =
            Home
            + " Abroad_Ore>Ore:2 Abroad_Ore>Cars:38 Abroad_Cars>Ore:3 Abroad_Cars>Cars:2 Ore:50 Cars:175 Abroad_Ore:0 Abroad_Cars:0";

    private static readonly ImportOptions Suppliers = new ImportOptions().With("imports", "suppliers");

    [Fact]
    public void Value_added_and_jobs_are_the_tables_own_rows()
    {
        var firms = Import(Domestic).Network.FirmAttributes;
        Assert.Equal([79, 96], firms.ValueAdded);
        Assert.Equal([7, 9], firms.Jobs);
        Assert.Equal(
            [70, 80],
            Import(Domestic, new ImportOptions().With("valueAddedRows", "6")).Network.FirmAttributes.ValueAdded
        );
        Assert.Null(Import(Domestic, new ImportOptions().With("jobsRow", "none")).Network.FirmAttributes.Jobs);
    }

    [Fact]
    public void Without_a_total_value_added_is_its_parts_each_counted_once() =>
        Assert.Equal(
            [79, 96],
            Import(
                Header
                    + DomesticRows
                    + "Imports,5,40\nTaxes on products,1,4\nCompensation of employees,50,60\nof which wages,40,45\nOperating surplus,29,36\nOutput,100,200"
            ).Network.FirmAttributes.ValueAdded
        );

    [Fact]
    public void A_table_may_run_from_right_to_left()
    {
        var network = Import("Koti,C,B,Name,Code\n50,40,10,Ore,B\n175,20,5,Cars,C\n,140,85,Value added,B1G").Network;
        Assert.Equal([100, 200], Outputs(network));
        Assert.Equal([85, 140], network.FirmAttributes.ValueAdded);
    }

    [Fact]
    public void Jobs_may_stand_beside_the_square() =>
        Assert.Equal([7, 9], Import(",Ore,Cars,Households,Jobs\nOre,10,40,50,7\nCars,5,20,175,9").Network.FirmAttributes.Jobs);

    [Theory]
    [InlineData(Domestic)]
    [InlineData(Total)]
    public void The_matrix_of_imports_is_the_sheet_that_the_tables_sums_prove(string table)
    {
        byte[] file = Workbook(
            ("Imports", Header + ImportedRows),
            ("Margins", Header + "Ore,1,3,2,6\nCars,0,1,9,10"),
            ("Table", table)
        );

        var imported = NetworkImporter.Import(file, Suppliers.With("sheet", "Table"));

        var (network, firms) = (imported.Network, imported.Network.FirmAttributes);
        Assert.Equal(Open, Show(network));
        Assert.Equal([null, null, "Abroad", "Abroad"], firms.Regions);
        Assert.Equal(["Ore", "Cars", "Ore", "Cars"], firms.Sectors);
        Assert.Equal([79, 96, 0, 0], firms.ValueAdded);
        Assert.Contains(imported.Notes, note => note.Contains("Imports of 25 for final use"));
        Assert.Equal(("Imports", "B2:C3"), (imported.Layout["importsSheet"], imported.Layout["importsSquare"]));
        Assert.Equal(network.Fingerprint, NetworkImporter.Import(file, imported.Layout).Network.Fingerprint);
    }

    [Fact]
    public void A_filter_for_domestic_flows_keeps_that_years_imports_and_value_added()
    {
        var years = ((string[])["2030", "2031"]).Select(year =>
            $"{year},Domestic,Ore,10,40,50\n{year},Domestic,Cars,5,20,175\n{year},Imports,Ore,2,38,{year[^1..]}0\n{year},Imports,Cars,3,2,15\n{year},Both,VA,7{year[^1]},96,0\n"
        );
        var network = Import(
            "Year,Origin,Code,Ore,Cars,Households\n" + string.Concat(years),
            Suppliers.With("where", "Year=2031|Origin=Domestic")
        ).Network;
        Assert.Equal(Open, Show(network));
        Assert.Equal([71, 96, 0, 0], network.FirmAttributes.ValueAdded);
    }

    [Fact]
    public void Without_a_matrix_every_use_of_a_product_has_the_same_share_of_imports()
    {
        var imported = Import(Total, Suppliers);
        Assert.Equal([100, 200, 30, 30 / 11.0], Outputs(imported.Network), (one, other) => Math.Abs(one - other) < 1e-9);
        Assert.Equal(26, imported.Network.Flows![imported.Network.Links.ToList().IndexOf(new(2, 1))], 1e-9);
        Assert.Contains("same share", Assert.Single(imported.Warnings));
    }

    [Fact]
    public void One_row_of_imported_inputs_is_one_supplier() =>
        Assert.Equal(Home + " Abroad>Ore:5 Abroad>Cars:40 Ore:50 Cars:175 Abroad:0", Show(Import(Domestic, Suppliers).Network));

    [Fact]
    public void Eurostats_long_form_needs_no_options()
    {
        string file =
            "DATAFLOW,unit,stk_flow,induse,prod_na,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
            + Long(
                "DOM",
                "CPA_B,10,40,50,50,50,50,100 CPA_C,5,20,175,175,175,25,200 TOTAL,15,60,225,225,225,75,300 B1G,79,96 D1,50,60 P1,100,200"
            )
            + Long("IMP", "CPA_B,2,38,10,10,10,40,50 CPA_C,3,2,15,15,15,5,20")
            + Long("TOTAL", "CPA_B,12,78,60,60,60,90,150 CPA_C,8,22,190,190,190,30,220");

        var imported = Import(file, Suppliers);

        Assert.Equal(Open.Replace("Ore", "CPA_B").Replace("Cars", "CPA_C"), Show(imported.Network));
        Assert.Equal([79, 96], Import(file).Network.FirmAttributes.ValueAdded);
        Assert.Equal(imported.Network.Fingerprint, Import(file, imported.Layout).Network.Fingerprint);
        Assert.Contains(
            "where, such as TIME_PERIOD=2031.",
            Refusal(file + file[(file.IndexOf('\n') + 1)..].Replace("2030", "2031")).Message
        );

        static string Long(string origin, string rows) =>
            string.Concat(
                from row in rows.Split(' ').Select(row => row.Split(','))
                from cell in row.Skip(1).Zip(["CPA_B", "CPA_C", "P3", "P3_S14", "TFU", "TOTAL", "TU"])
                select $"ESTAT:NAIO,MIO_EUR,{origin},{cell.Second},{row[0]},XX,2030,{cell.First},\n"
            );
    }

    [Fact]
    public void Figaros_flat_file_needs_no_options()
    {
        string[] columns = ["AT_B", "AT_C", "BE_B", "BE_C", "AT_P3_S14", "AT_P5M", "BE_P3_S14", "BE_P51G"];
        const string rows =
            "AT_B,1,2,3,4,50,-1,3,8 AT_C,5,0,7,8,60,2,4,4 BE_B,9,1,2,0,3,0,70,5 BE_C,4,5,6,7,4,0,80,9 W2_D21X31,1,2,1,2,9,0,9,1 W2_D1,30,50,41,54 W2_D29X39,1,1,2,2 W2_B2A3G,19,29,28,38";
        var lines =
            from row in rows.Split(' ').Select(row => row.Split(','))
            from cell in row.Skip(1).Zip(columns)
            select $"{row[0]},{cell.Second},{row[0][..2]},{row[0][3..]},{cell.Second[..2]},{cell.Second[3..]},{cell.First}\n";

        var imported = Import("icioiRow,icioiCol,refArea,rowIi,counterpartArea,colIi,obsValue\n" + string.Concat(lines));

        Assert.Equal([70, 90, 90, 115], Outputs(imported.Network));
        Assert.Equal(["AT", "AT", "BE", "BE"], imported.Network.FirmAttributes.Regions);
        Assert.Equal([50, 80, 71, 94], imported.Network.FirmAttributes.ValueAdded);
        Assert.Empty(imported.Warnings);
    }

    [Theory]
    [InlineData("<mergeCells><mergeCell ref='A4:A5'/><mergeCell ref='A6:A7'/><mergeCell ref='C1:D1'/></mergeCells>")]
    [InlineData("")]
    public void A_region_that_is_written_once_is_filled_down(string merges)
    {
        const string rows =
            ",region,N,,S,,N\n,sector,ore,cars,ore,cars,Households\nregion,sector\nN,ore,1,2,3,4,50\n,cars,5,0,7,8,60\nS,ore,9,1,2,0,70\n,cars,4,5,6,7,80";
        var network = NetworkImporter.Import(Workbook("", merges, ("Z", rows))).Network;
        Assert.Equal(["N_ore", "N_cars", "S_ore", "S_cars"], network.Labels);
        Assert.Equal([60, 80, 82, 102], Outputs(network));
    }

    [Fact]
    public void A_merged_supplier_stands_in_each_of_its_rows_but_a_merged_amount_does_not()
    {
        Assert.Equal("Mine>Mill:5 Mine>Yard:7", Show(Merged("A2:A3", "Mine,Mill,5\n,Yard,7").Network));
        Assert.Contains(
            "flow is missing",
            Assert.Throws<NetworkImportException>(() => Merged("C2:C3", "Mine,Mill,5\nMine,Yard,")).Message
        );

        static ImportedNetwork Merged(string range, string rows) =>
            NetworkImporter.Import(
                Workbook("", $"<mergeCells><mergeCell ref='{range}'/></mergeCells>", ("Links", $"from,to,flow\n{rows}"))
            );
    }

    private static double[] Outputs(SupplyNetwork network) =>
        [
            .. network.FinalDemand!.Select(
                (demand, firm) => demand + network.Flows!.Where((_, link) => network.Links[link].Supplier == firm).Sum()
            ),
        ];
}
