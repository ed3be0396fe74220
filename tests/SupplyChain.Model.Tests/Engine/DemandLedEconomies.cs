using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Tests.Engine;

/// <summary>Small demand-led economies that between them take every path through the kernel.</summary>
internal static class DemandLedEconomies
{
    private static readonly Parameters Small = Parameters.DemandLed with
    {
        Firms = 37,
        Inputs = 4,
        Steps = 60,
        Sigma = 0.2,
        Kappa = 4,
        RestockSteps = 4,
        Shocks =
        [
            new(ShockKind.Supply, 8)
            {
                Firms = [0, 3],
                Size = 0.9,
                From = 2,
                Onset = 2,
                Recovery = 9,
                Curve = RecoveryCurve.Early,
            },
            new(ShockKind.Demand, 5)
            {
                Firms = [7, 1],
                Sizes = [-0.6, 0.8],
                From = 20,
                Recovery = 6,
                Remains = 0.25,
                Scale = 1.1,
            },
        ],
    };

    public static Dictionary<string, Parameters> ByName { get; } =
        new()
        {
            ["demand-led"] = Small,
            ["demand-led, hubs"] = Small with
            {
                Topology = Topology.HeavyTailed,
                Persistence = 0.5,
                HiringSteps = 6,
                FiringSteps = 9,
            },
            ["demand-led, links only"] = Small with
            {
                Network = Attributed(Worlds.Irregular(37, 1), 1, pooled: true),
                Outages = [new([2], 5, 9, 0.1), new([4], 0, 50, 1)],
            },
            ["demand-led, flows only"] = Small with
            {
                Network = Attributed(Worlds.Irregular(37, 2, true), 2, stocks: true),
                Rationing = Rationing.FirmsFirst,
            },
            ["demand-led, lead times"] = Small with
            {
                Network = Attributed(Worlds.Irregular(37, 3, true, true), 3, leadTimes: true),
                Rationing = Rationing.HouseholdsFirst,
            },
            ["demand-led, every attribute"] = Small with
            {
                Network = Attributed(Worlds.Irregular(37, 4, true, true), 4, true, true, true),
                StockScale = 1.3,
                ResourcingSteps = 3,
            },
        };

    public static TheoryData<string> Names => [.. ByName.Keys];

    public static Parameters Random(int seed)
    {
        var random = new Random(seed);
        int firms = random.Next(8, 30);
        bool Coin() => random.Next(2) == 0;
        return Small with
        {
            Network = Attributed(Worlds.Irregular(firms, seed, seed % 3 > 0, seed % 3 > 1), seed, Coin(), Coin(), Coin()),
            Steps = 40,
            Sigma = Coin() ? 0 : random.NextDouble(),
            Kappa = 6 * random.NextDouble(),
            StockScale = 2 * random.NextDouble(),
            RestockSteps = 2 + 8 * random.NextDouble(),
            SpareCapacity = Coin() ? 0 : random.NextDouble(),
            ResourcingSteps = random.Next(5),
            HiringSteps = random.Next(1, 9),
            FiringSteps = random.Next(5),
            Rationing = (Rationing)random.Next(3),
        };
    }

    private static SupplyNetwork Attributed(
        SupplyNetwork network,
        int seed,
        bool pooled = false,
        bool stocks = false,
        bool leadTimes = false
    )
    {
        var random = new Random(seed);
        T[]? Each<T>(bool wanted, int count, Func<T> value) =>
            wanted ? [.. Enumerable.Range(0, count).Select(_ => value())] : null;
        double? Sometimes(double most) => random.Next(2) == 0 ? null : most * random.NextDouble();
        int firms = network.Firms,
            links = network.Links.Count;
        return network.With(
            new()
            {
                Sectors = Each(pooled, firms, () => random.Next(5) is > 0 and var sector ? $"S{sector}" : null),
                Stock = Each(stocks, firms, () => Sometimes(9)),
                SpareCapacity = Each(stocks, firms, () => Sometimes(0.5)),
            },
            new()
            {
                Products = Each(pooled, links, () => random.Next(4) == 0 ? "steel" : null),
                Stock = Each(stocks, links, () => Sometimes(9)),
                Needs = Each(stocks, links, () => (Need)random.Next(3)),
                LeadTimes = Each(leadTimes, links, () => random.Next(5)),
            }
        );
    }
}
