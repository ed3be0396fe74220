namespace SupplyChain.Model.Tests.Engine;

/// <summary>Small economies that between them use every option. 37 firms fill no vector width evenly.</summary>
/// <remarks>Their answers are pinned, so a new option gets a new economy and changes none of these.</remarks>
internal static class Economies
{
    private static readonly Parameters Small = new()
    {
        Firms = 37,
        Inputs = 4,
        Productivity = 12,
        Steps = 60,
        Sigma = 0.6,
    };
    private static readonly Parameters Perishable = Parameters.Perishable with
    {
        Firms = 37,
        Inputs = 4,
        Steps = 60,
        Sigma = 0.3,
    };

    public static Dictionary<string, Parameters> ByName { get; } =
        new()
        {
            ["plain"] = Small,
            ["mean ordering and labour"] = Small with { Ordering = Ordering.Mean, Labour = 1.5, Sigma = 0.35 },
            ["ramped, persistent, common shocks"] = Small with
            {
                RampSteps = 20,
                Persistence = 0.6,
                CommonShare = 0.2,
                BurnIn = 25,
            },
            ["adaptive buffers"] = Small with { Trim = 0.01, Fear = 0.2, KappaMax = 3 },
            ["outages"] = Small with { Outages = [new([3, 36], 4, 6, 0.3), new([3], 6, 2, 0), new([9], 0, 1000, 0.95)] },
            ["switching"] = Small with { SuppliersPerInput = 3, Kappa = 4, Sigma = 0.4 },
            ["slow switching"] = Small with { SuppliersPerInput = 2, RewireRate = 0.3, Kappa = 4, Trim = 0.001 },
            ["heavy tail"] = Small with { Topology = Topology.HeavyTailed, Outages = [new([0], 10, 2, 0.5)] },
            ["links only"] = Small with { Network = Worlds.Irregular(37, 1) },
            ["flows"] = Small with { Network = Worlds.Irregular(37, 2, flows: true), Labour = 3 },
            ["flows and final demand"] = Small with
            {
                Network = Worlds.Irregular(37, 3, true, true),
                Outages = [new([0], 5, 2, 0.4)],
            },
            ["perishable"] = Perishable,
            ["perishable, ramped and persistent"] = Perishable with { RampSteps = 10, Persistence = 0.5, Sigma = 0.35 },
            ["perishable, switching"] = Perishable with { SuppliersPerInput = 2, RewireRate = 0.7, Sigma = 0.4 },
        };

    public static Dictionary<string, Parameters> Rationed { get; } =
        new()
        {
            ["firms first"] = Small with { Rationing = Rationing.FirmsFirst },
            ["households first"] = Small with
            {
                Rationing = Rationing.HouseholdsFirst,
                Sigma = 0.1,
                Kappa = 4,
                Network = Worlds.Irregular(37, 3, true, true),
            },
            ["perishable, firms first"] = Perishable with { Rationing = Rationing.FirmsFirst },
            ["input share"] = Small with { Network = Worlds.Irregular(37, 2, flows: true), InputShare = 0.3, Sigma = 0.2 },
        };

    /// <summary>Every economy, in both precisions.</summary>
    public static Dictionary<string, Parameters> All { get; } =
        ByName
            .Concat(Rationed)
            .Concat(DemandLedEconomies.ByName)
            .SelectMany(entry =>
                (KeyValuePair<string, Parameters>[])
                    [entry, new($"{entry.Key} in single", entry.Value with { Precision = Precision.Single })]
            )
            .ToDictionary();

    /// <summary>The paper's models in double precision.</summary>
    public static TheoryData<string> Names => [.. ByName.Keys, .. Rationed.Keys];

    public static TheoryData<string> AllNames => [.. All.Keys];
}
