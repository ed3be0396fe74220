using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Tests.Engine;

namespace SupplyChain.Model.Tests.Outages;

/// <summary>The response is a closed form that calls no rule, so these hold it to the kernel, which calls them all.</summary>
public class LinearResponseTests
{
    [Theory, MemberData(nameof(OutageStudyTests.Seeds), MemberType = typeof(OutageStudyTests))]
    public void Each_multiplier_is_what_a_little_more_or_less_demand_does_in_the_engine(int seed)
    {
        // The response is for firms that have room, so none is at its limit at rest.
        var random = seed < 24 ? DemandLedEconomies.Random(seed) : DemandLedEconomies.RandomCompany(seed);
        var p = random with
        {
            Sigma = 0,
            Shocks = [],
            Steps = 400,
            SpareCapacity = 0.2,
            StockScale = 1000,
            RestockSteps = 4 + random.RestockSteps,
        };
        var flat = new FlatNetwork(p, 1);
        var response = LinearResponse.Of(flat, default);
        Assert.NotNull(response);

        var nudges = (
            from firm in Enumerable.Range(0, flat.Firms).Where(firm => flat.Households[firm] * flat.Size[firm] > 0).Take(4)
            from steps in (int[])[1, 2, 3, 5, 9, 30, p.Steps]
            let size = (firm + steps) % 2 == 0 ? 1e-4 : -1e-4
            let shock = new Shock(ShockKind.Demand, 1) { Firms = [flat.Graph.FirmAt(firm)], Size = size }
            select (Firm: firm, Demand: size * flat.Households[firm], Economy: p with { Steps = steps, Shocks = [shock] })
        ).ToList();

        Assert.NotEmpty(nudges);
        foreach (
            var ((firm, demand, economy), result) in nudges.Zip(Simulation.RunCells(nudges.ConvertAll(one => one.Economy), 1, 0))
        )
        {
            AssertAdds(response.OfOutput, -result.LostOutput!.Value);
            if (p.Stake is not null)
                AssertAdds(response.OfStake!, -result.LostStake!.Value);

            void AssertAdds(Multipliers multipliers, double added)
            {
                // The last multipliers are those at which the response is taken to have settled.
                float[]? within = multipliers.Within(economy.Steps);
                double expected = demand * (within?[firm] ?? multipliers.Final[firm]);
                Assert.Equal(expected, added, (within is null ? 2e-4 : 1e-6) * Math.Abs(expected) + 1e-12);
            }
        }
    }
}
