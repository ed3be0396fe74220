using SupplyChain.Dashboard.Forms;

namespace SupplyChain.Browser.Tests;

public class PastedSizesTests
{
    [Theory]
    [InlineData("Hotels\t-0.8\nSoap, liquid\t0.5")]
    [InlineData("firm\tname\tsize\r\nHotels\tPlaces to stay\t-80%\r\n\r\nSoap, liquid\tSoap\t50 %\r\n")]
    [InlineData("Hotels;-0,8\n\"Soap, liquid\";0,5")]
    [InlineData("firm,size\nHotels,-0.8\n\"Soap, liquid\",0.5")]
    [InlineData("Hotels −0,8\nSoap, liquid, .5")]
    [InlineData("Hotels\t(80%)\nSoap, liquid\t+5e-1")]
    public void Sizes_are_read_as_spreadsheets_and_people_write_them(string pasted) =>
        Assert.Equal("""{"Hotels":-0.8,"Soap, liquid":0.5}""", SizesOf(pasted));

    [Theory]
    [InlineData("Hotels\t1\nHotels\t0.5", """{"Hotels":"listed twice"}""")]
    [InlineData("Hotels\t1\nSoap\tlots\nTea", """{"Hotels":1,"Soap":"lots","Tea":null}""")]
    [InlineData("Hotels,0,8", """{"Hotels,0,8":null}""")]
    public void What_is_in_doubt_is_left_for_the_request_to_refuse(string pasted, string expected) =>
        Assert.Equal(expected, SizesOf(pasted));

    private static string SizesOf(string pasted) => PastedSizes.Read(pasted).ToJsonString();
}
