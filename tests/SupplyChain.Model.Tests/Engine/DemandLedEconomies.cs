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
            ["demand-led, finished goods and a stake"] = Small with
            {
                OutputStock = 3,
                PatienceSteps = 4,
                Stake = new() { Firms = [0, 5, 9] },
            },
            ["demand-led, backup alone"] = Small with
            {
                Network = OfACompany(Worlds.Irregular(37, 5, true, true), 5, goods: false),
            },
            ["demand-led, all that a company has"] = Small with
            {
                Network = OfACompany(Attributed(Worlds.Irregular(37, 6, true, true), 6, true, true, true), 6, goods: true),
                ShockBase = ShockBase.Capacity,
                BackupSteps = 3,
                Stake = new(StakeKind.Margin),
            },
            ["demand-led, assumed needs"] = Small with
            {
                Network = Attributed(Worlds.Irregular(37, 7, true), 7, pooled: true),
                InputShare = 0.05,
                PoolBy = PoolBy.Product,
                AssumedNeed = AssumedNeed.ByShare,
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

    /// <summary>The same with a stake, finished goods, customers who wait, backup sources and either choice of each assumption.</summary>
    public static Parameters RandomCompany(int seed)
    {
        var (p, random) = (Random(seed), new Random(~seed));
        return p with
        {
            Network = OfACompany(p.Network!, seed, goods: seed % 5 > 0),
            OutputStock = random.Next(2) * 2 * random.NextDouble(),
            PatienceSteps = random.Next(2) * 9 * random.NextDouble(),
            BackupSteps = 1 + 5 * random.NextDouble(),
            ShockBase = (ShockBase)random.Next(2),
            PoolBy = (PoolBy)random.Next(2),
            AssumedNeed = (AssumedNeed)random.Next(2),
            Stake = new((StakeKind)random.Next(4))
            {
                Firms = random.Next(2) == 0 ? null : [.. Enumerable.Range(0, p.FirmCount).Where(firm => firm % 3 != 1)],
            },
        };
    }

    private static SupplyNetwork OfACompany(SupplyNetwork network, int seed, bool goods)
    {
        var random = new Random(seed);
        double?[] Each(int count, double most, int absentOneIn = 2) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => random.Next(absentOneIn) == 0 ? null : (double?)(most * random.NextDouble())),
            ];
        return network.With(
            network.FirmAttributes with
            {
                OutputStock = goods ? Each(network.Firms, 5) : null,
                PatienceSteps = goods ? Each(network.Firms, 20) : null,
                ValueAdded = Each(network.Firms, 9),
                Margin = Each(network.Firms, 0.4, 9),
                Jobs = Each(network.Firms, 100, 9),
            },
            network.LinkAttributes with
            {
                Backup = Each(network.Links.Count, 1),
            }
        );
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
