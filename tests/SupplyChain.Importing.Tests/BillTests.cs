using SupplyChain.Model;
using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class BillTests
{
    private const string Kettle = "Heater>Kettle:1 Coil>Heater:2 Jug>Kettle:3";

    private static readonly ImportOptions PerUnit = new ImportOptions().With("quantities", "perUnit");

    [Theory]
    [InlineData("Parent,Component,Qty per\nKettle,Heater,1\nHeater,Coil,2\nKettle,Jug,3")]
    [InlineData("Our bill\n\nMATERIAL;COMPONENT;MASS;QTY.\nKettle;Heater;9;1\nHeater;Coil;9;2,0\nKettle;Jug;9;3")]
    [InlineData("Level,Part no.,Qty\n0,Kettle,1\n1,Heater,1\n2,Coil,2\n1,Jug,3")]
    [InlineData("Lvl,Item,Supplier,Quantity\n1,Kettle,,\n1.1,Heater,X,1\n1.1.1,Coil,Y,2\n1.2,Jug,Z,3")]
    [InlineData("End item,Level,Part,Qty\nKettle,0.1,Heater,1\n,..2,Coil,2\n,0.1,Jug,3")]
    [InlineData("Parent,Level,Part,Qty\nKettle,1,Heater,1\nHeater,2,Coil,2\nKettle,1,Jug,3")]
    public void A_bill_reads_the_same_however_it_is_laid_out(string file)
    {
        var imported = Import(file, PerUnit);
        Assert.StartsWith(Kettle, Show(imported.Network));
        Assert.Equal(7, imported.TotalOutput);
        Assert.Equal(imported.Network.Fingerprint, Import(file, imported.Layout).Network.Fingerprint);
        Assert.Contains(Import(file).Warnings, warning => warning.Contains("option quantities"));
    }

    [Fact]
    public void Dated_versions_are_warned_of_and_can_be_left_out()
    {
        const string file = "Parent,Child,Weight,Qty,End date\nBike,Wheel,9,3,2019-01-01\nBike,Wheel,9,2,";
        Assert.Contains("option where to 'End date='", Import(file, PerUnit).Warnings[0]);
        Assert.StartsWith("Wheel>Bike:2 ", Show(Import(file, PerUnit.With("where", "End date=")).Network));
    }

    [Fact]
    public void A_level_in_a_list_of_suppliers_is_no_indentation() =>
        Assert.Equal("A>X B>X", Show(Import("supplier,customer,level\nA,X,1\nB,X,2").Network));

    [Theory]
    [InlineData("Level,Part,Qty\n0,Cart,\n1,Wheel,4\n2,Spoke,4\n2,Spoke,6\n0,Bike,\n1,Wheel,2\n2,Spoke,4\n2,Spoke,6")]
    [InlineData("Parent,Part,Qty\nCart,Wheel,4\nWheel,Spoke,10\nBike,Wheel,2\nWheel,Spoke,10")]
    public void An_assembly_that_recurs_needs_its_parts_once_for_each_unit(string file) =>
        Assert.StartsWith("Wheel>Cart:4 Spoke>Wheel:60 Wheel>Bike:2 ", Show(Import(file, PerUnit).Network));

    [Fact]
    public void Numbers_that_may_be_the_quantities_are_named() =>
        Assert.Contains("numbers in 'Anzahl'", Import("Parent,Part,Anzahl\nCart,Wheel,4", PerUnit).Warnings[0]);

    [Fact]
    public void A_missing_quantity_is_one_and_is_named() =>
        Assert.Contains("taken once, in row 3", Import("Parent,Part,Qty\nCart,Wheel,4\nCart,Axle,", PerUnit).Warnings[0]);

    [Fact]
    public void The_costs_show_what_the_comma_in_a_demand_is() =>
        Assert.Equal(
            1200 * 2.5,
            Import("Level,Part,Qty,Cost,Demand\n0,Cart,,0.5,\"1,200\"\n1,Wheel,2,1,").Network.FinalDemand!.Sum()
        );

    [Fact]
    public void A_sheet_of_parts_describes_the_bill_beside_it()
    {
        byte[] file = Workbook(
            ("Items", "Item,Unit cost,Demand\nBike,40,10\nWheel,25,"),
            ("BOM", "Item,Component,Qty\nBike,Wheel,2")
        );
        Assert.Equal("Wheel>Bike:500 Wheel:0 Bike:900", Show(NetworkImporter.Import(file, PerUnit).Network));
    }

    [Fact]
    public void A_unit_is_worth_its_cost_and_its_inputs_and_production_joins_the_lead_time()
    {
        const string file = """
            /chain
            /arcs/@from,/arcs/@to,qty,leadTime,/stages/@stageName,/stages/@avgDemand,/stages/@stageCost,/stages/@stageTime
            Spoke,Wheel,10,1,,,,
            Wheel,Bike,2,,,,,
            ,,,,Spoke,,1,2.5
            ,,,,Wheel,5,20,4
            ,,,,Bike,100,40,1
            """;
        var network = Import(file, PerUnit).Network;
        Assert.Equal("Spoke>Wheel:2050 Wheel>Bike:6000 Spoke:0 Wheel:150 Bike:10000", Show(network));
        Assert.Equal([2050, 4100, 4000], network.FirmAttributes.ValueAdded);
        Assert.Equal([4, 4], network.LinkAttributes.LeadTimes);
    }

    [Fact]
    public void A_part_that_costs_nothing_is_still_needed_though_it_shares_a_sector()
    {
        const string file = "Level,Part,Qty,Unit cost,Demand,Sector\n0,Bike,,40,100,\n1,Frame,1,60,,Metal\n1,Bolt,8,0,,Metal";
        var imported = Import(file);
        Assert.Equal(16_000, imported.TotalOutput!.Value, 1e-3);
        var network = imported.Network;
        var outage = Parameters.DefaultsOf(ModelKind.DemandLed) with
        {
            Network = network,
            Steps = 100,
            Outages = [new([network.Labels.ToList().IndexOf("Bolt")], 0, 100, 0)],
        };
        Assert.True(Simulation.Run(outage).LostOutput > 50);
    }

    [Fact]
    public void A_loop_that_makes_more_than_it_uses_is_solved() =>
        Assert.Equal(
            300,
            Import("from,to,qty\nScrap,Steel,0.5\nSteel,Scrap,\nSteel,households,100", PerUnit).TotalOutput!.Value,
            1e-9
        );

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_loop_that_cannot_be_made_is_named(int quantity)
    {
        string refusal = Refusal($"from,to,qty\nOre,A,1\nC,Car,2\nA,B,{quantity}\nB,C,1\nC,A,1\nCar,Car,0.1", PerUnit).Message;
        Assert.Matches("('A', 'C', 'B', 'A'|'C', 'B', 'A', 'C'|'B', 'A', 'C', 'B'), each of which needs the next", refusal);
    }

    [Theory]
    [InlineData("1e-90")]
    [InlineData("1e90")]
    public void Quantities_that_multiply_out_of_range_are_refused(string each) =>
        Assert.Contains("multiply out", Refusal($"from,to,qty\nA,B,{each}\nB,C,{each}\nC,D,{each}\nD,E,{each}", PerUnit).Message);

    [Theory]
    [InlineData("Level,Part\n0,A\n2,B", "parent is missing")]
    [InlineData("Level,Part\n0,A\ntop,B", "A level is a number")]
    public void A_row_without_a_place_in_the_outline_is_refused(string file, string cause)
    {
        var fault = Assert.Single(Refusal(file).Faults);
        Assert.Equal(3, fault.Row);
        Assert.Contains(cause, fault.Cause);
    }
}
