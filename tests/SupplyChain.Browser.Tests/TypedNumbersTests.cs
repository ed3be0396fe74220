using SupplyChain.Dashboard.Forms;

namespace SupplyChain.Browser.Tests;

public sealed class TypedNumbersTests
{
    [Theory]
    [InlineData("2,6", false, "2.6")]
    [InlineData(" 2.6 ", false, "2.6")]
    [InlineData("1,000", false, "1")]
    [InlineData("1,000", true, "1000")]
    [InlineData("10.000.000", true, "10000000")]
    [InlineData("1e3", true, "1000")]
    [InlineData("9007199254740991", true, "9007199254740991")]
    [InlineData("NaN", false, "\"NaN\"")]
    [InlineData("1,2,3", false, "\"1,2,3\"")]
    [InlineData("7%", false, "0.07")]
    [InlineData("2,5 %", false, "0.025")]
    [InlineData("5%", true, "\"5%\"")]
    [InlineData("1e300%", false, "\"1e300%\"")]
    [InlineData(" ", false, null)]
    public void A_number_is_read_as_it_was_meant_or_left_as_text(string typed, bool whole, string? json) =>
        Assert.Equal(json, TypedNumbers.Read(typed, whole)?.ToJsonString());

    [Theory]
    [InlineData("2, 2.6, 4", false, "[2,2.6,4]")]
    [InlineData("2,2.6,4", false, "[2,2.6,4]")]
    [InlineData("2; 2,6; 4", false, "[2,2.6,4]")]
    [InlineData("0,1, 0,2", false, "[0.1,0.2]")]
    [InlineData("100,200", true, "[100,200]")]
    [InlineData("1,000", true, "[1000]")]
    [InlineData("100,000", true, "[100000]")]
    [InlineData("1,500", true, "[1500]")]
    [InlineData("5% 25 %", false, "[0.05,0.25]")]
    [InlineData("5%,25%; 2,5%", false, "[0.05,0.25,0.025]")]
    [InlineData("500; 1,000", true, "[500,1000]")]
    public void A_comma_in_a_list_separates_only_where_it_cannot_be_part_of_a_number(string typed, bool whole, string json) =>
        Assert.Equal(json, TypedNumbers.ReadList(typed, whole).ToJsonString());

    [Theory]
    [InlineData("5 25", "Read as 500% and 2,500%.")]
    [InlineData("0.05 200%", null)]
    public void A_share_above_one_without_a_per_cent_sign_is_read_back(string typed, string? doubt) =>
        Assert.Equal(doubt, TypedNumbers.Doubt(typed, whole: false, isShare: true));
}
