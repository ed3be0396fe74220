using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class TableMarginTests
{
    [Theory]
    [InlineData("Households,Exports,Exports EU,Exports non-EU", "10,30,20,10 20,50,10,40 5,70,35,35", "'Exports' is the sum")]
    [InlineData("Final consumption expenditure,Households,Government", "40,30,10 70,10,60 75,40,35", "is the sum")]
    [InlineData("Households,NPISH,Final consumption", "40,0,40 70,0,70 75,0,75", "'Final consumption' is the sum")]
    [InlineData("Final demand,of which exports", "40,30 70,50 75,70", "left out: 'of which exports'")]
    [InlineData("Households,Exports,Export share (%)", "10,30,47 20,50,36 5,70,64", "left out: 'Export share (%)'")]
    [InlineData("Households,Exports,Exports (%)", "10,30,47% 20,50,36% 5,70,64%", "left out: 'Exports (%)'")]
    [InlineData("Exports,Exports to EU", "30,10 50,20 70,5", "Both 'Exports' and 'Exports to EU'")]
    public void Final_demand_is_counted_once(string header, string rows, string warning)
    {
        var imported = Import(Table(header, rows));
        Assert.Equal([40.0, 70, 75], imported.Network.FinalDemand!);
        Assert.Contains(warning, Assert.Single(imported.Warnings));
    }

    [Fact]
    public void A_total_shows_which_columns_are_parts()
    {
        var imported = Import(Table("Exports,EU,Rest,Households,Total", "30,20,10,10,64 50,10,40,20,139 70,35,35,5,109"));
        Assert.Equal([40.0, 70, 75], imported.Network.FinalDemand!);
        Assert.Equal("The rows' uses match column 'Total' exactly.", imported.Balance);
    }

    [Fact]
    public void Different_uses_that_happen_to_add_up_all_count()
    {
        var imported = Import(Table("Households,Government,Exports", "50,30,20 100,60,40 25,15,10"));
        Assert.Equal([100.0, 200, 50], imported.Network.FinalDemand!);
        Assert.Empty(imported.Warnings);
    }

    [Theory]
    [InlineData("Activities of households", "Activities of households as employers")]
    [InlineData("Investment goods", "Capital goods")]
    [InlineData("Government services", "Tax administration")]
    public void A_last_sector_with_two_labels_is_refused(string column, string row) =>
        Assert.Equal(
            [(1, 4), (4, 1)],
            Refusal($"s,A,B,{column},Exports\nA,1,2,3,40\nB,4,5,6,50\n{row},7,8,9,60")
                .Faults.Select(fault => (fault.Row!.Value, fault.Column!.Value))
        );

    [Fact]
    public void A_row_that_may_be_a_sector_without_a_column_gets_a_warning() =>
        Assert.Contains(
            "'Capital goods'",
            Assert.Single(Import(Table("Exports", "1 2 3") + "\nCapital goods,7,8,9,60").Warnings)
        );

    [Theory]
    [InlineData("Final consumption expenditure by households", "Taxes less subsidies on products")]
    [InlineData("Exports of goods and services", "Imports of goods and services")]
    [InlineData("Personal consumption expenditures", "Use of imported products (cif)")]
    [InlineData("Households", "Households")]
    public void The_margins_of_published_tables_are_not_taken_for_a_sector(string column, string row) =>
        Assert.Empty(Import(Table(column, "40 70 75") + $"\n{row},7,8,9,60").Warnings);

    [Fact]
    public void The_domestic_rows_are_the_square_though_the_imported_ones_stand_above_them()
    {
        int[] codes = [.. Enumerable.Range(11, 9)];
        var header = codes.Select(code => $"D{code}").Append("HFCE");
        string Rows(string prefix, int size) =>
            string.Concat(
                codes.Select(row =>
                    $"{prefix}_{row},{string.Join(',', codes.Select(column => size * (1 + row * column % 7)))},{size * row * 9}\n"
                )
            );
        var output = codes.Select(row => codes.Sum(column => 5 * (1 + row * column % 7)) + 45 * row);

        var network = Import(
            $",{string.Join(',', header)}\n{Rows("IMP", 1)}{Rows("DOM", 5)}OUTPUT,{string.Join(',', output)},0"
        ).Network;

        Assert.Equal(codes.Select(code => $"DOM_{code}"), network.Labels);
    }

    [Fact]
    public void A_first_firm_whose_column_is_misspelt_is_not_taken_for_a_cost_and_a_use()
    {
        const string file = ",Mien,Mill,Yard,Households\nMine,1,20,3,40\nMill,4,5,60,70\nYard,17,8,9,75\nOutput,64,139,109,";
        Assert.Equal(["Mine", "Mill", "Yard"], Import(file).Network.Labels);
    }

    [Fact]
    public void Technical_coefficients_get_a_warning() =>
        Assert.Contains("coefficients", Assert.Single(Import("s,A,B,Final demand\nA,0.1,0.2,100\nB,0.2,0.7,200").Warnings));

    [Fact]
    public void A_title_does_not_make_a_table_a_list() =>
        Assert.Equal(9, Import("Source,Eurostat,Client,Acme\n" + Table("Exports", "1 2 3")).Network.Links.Count);

    private static string Table(string marginHeader, string marginRows) =>
        $"s,A,B,C,{marginHeader}\n"
        + string.Join('\n', marginRows.Split(' ').Zip(["A,1,20,3,", "B,4,5,60,", "C,17,8,9,"], (margin, row) => row + margin));
}
