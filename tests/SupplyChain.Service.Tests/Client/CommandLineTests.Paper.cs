namespace SupplyChain.Service.Tests.Client;

public sealed partial class CommandLineTests
{
    [Fact]
    public async Task Paper_runs_a_cards_presets_and_prints_its_findings()
    {
        var before = await CallAsync("paper");
        var after = await CallAsync("paper", "stationary-state", "--run");
        var unknown = await CallAsync("paper", "stationary");

        Assert.Contains("stationary-state: The flows through a firm (Figure 1). Not all measured yet", before.Output);
        Assert.Equal(0, after.Code);
        Assert.Matches(@"\tmeasured\nOutput of a firm.*\t6\.97\d+: Agrees\.\n$", after.Output);
        Assert.Equal(5, unknown.Code);
        Assert.Contains("The cards are stationary-state,", unknown.Errors);
    }
}
