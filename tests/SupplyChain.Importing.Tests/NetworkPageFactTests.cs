using SupplyChain.Experiments.Networks;
using SupplyChain.Model;
using SupplyChain.Model.Networks;

namespace SupplyChain.Importing.Tests;

/// <summary>What a network's page says beyond the file.</summary>
public class NetworkPageFactTests
{
    [Theory]
    [InlineData("A01 B05-09 C31-32 C33 D35 Other", "yyynn?")]
    [InlineData("CPA_C10-12 CPA_C31_32 CPA_H49", "yyn")]
    [InlineData("01 02 05-09 10-12 20 29 33 35 41-43 68_", "yyyyyynnnn")]
    [InlineData("D01T03 D05T06 D10T12 D16 D19 D29 D31T33 D35T39 D49T53 D85", "yyyyyyynnn")]
    [InlineData("C01T05 C10T14 C15T16 C24 C29 C34 C36T37 C40T41 C45 C80", "yyyyyyynnn")]
    [InlineData("TTL_01 TTL_06 TTL_10T12 TTL_19 TTL_24A TTL_302T309 TTL_35 TTL_49 TTL_61 TTL_85", "yyyyyynnnn")]
    [InlineData("A B C D E F G H I J", "yyynnnnnnn")]
    [InlineData("A B C D", null)]
    [InlineData("1 2 3 4 5 6 7 8 9 10 11 12", null)]
    [InlineData("F1 F2 F3", null)]
    [InlineData("11 21 22 23 31 42 44 48 51 52 54", null)]
    [InlineData("Mine Mill C24", null)]
    public void Goods_are_told_from_services_only_by_real_codes(string labels, string? expected)
    {
        bool?[]? goods = Goods.Among(new SupplyNetwork(labels.Split(' '), []));
        Assert.Equal(
            expected,
            goods is null
                ? null
                : string.Concat(
                    goods.Select(good =>
                        good is null ? '?'
                        : good.Value ? 'y'
                        : 'n'
                    )
                )
        );
    }

    [Fact]
    public void Outputs_without_final_demand_are_those_that_the_model_starts_from()
    {
        var network = NetworkFiles.Import("from,to,flow\nMill,Plant,30\nMine,Mill,20\nMine,Plant,5").Network;
        var output = new NetworkProfile(network).Output!;
        Assert.Equal([40, 70, 25], output);
        Assert.Equal(
            StationaryState.TotalOutput(Parameters.DefaultsOf(ModelKind.DemandLed) with { Network = network }),
            output.Sum()
        );
    }
}
