namespace SupplyChain.Model.Studies;

/// <summary>Estimates a study's work by trying a few of its outages, since how soon runs end cannot be told from the request.</summary>
internal static class OutageCost
{
    // About a fifth of a second.
    private const double MostPilotWork = 2e8;

    // Steps of followed firms and links, and of links while the shortcuts are found. Each is under half a second.
    private const long MostFollowed = 100_000_000,
        MostPreparation = 300_000_000;

    private const int MostPilotFirms = 300,
        MostFollowedPilotFirms = 100_000,
        UsualRecovery = 150;

    // Measured, in the units of Simulation.EstimateWork: between what they are with 256-bit and with 512-bit vectors.
    private const double PerFollowedFirm = 2.4,
        PerFollowedLink = 2,
        UsualFollowed = 1e6;

    /// <summary>What arithmetic can tell: a pilot would find no less. In the units of <see cref="Simulation.EstimateWork"/>.</summary>
    public static double Least(OutageStudy study, int targets) =>
        targets
        * (
            study.IsApproximate
                ? study.Steps + CrashSteps(study) * StepWork(study.Parameters, targets)
                : StepWork(study.Parameters, targets)
        );

    /// <summary>The likely work, and whether a pilot fitted its budget. Without one, it is that of an economy that soon recovers.</summary>
    /// <param name="study">The study.</param>
    /// <param name="groups">The firms that go out together, or null for each firm alone.</param>
    /// <param name="mostBytes">The memory that a pilot may take.</param>
    /// <param name="cancellation">Ends the pilot.</param>
    public static (double Work, bool WasTried) Of(
        OutageStudy study,
        int[][]? groups,
        long mostBytes,
        CancellationToken cancellation
    )
    {
        var p = study.Parameters;
        int targets = groups?.Length ?? p.FirmCount;
        if (study.IsApproximate)
        {
            if (Pilot(study, MostFollowedPilotFirms, isApproximate: true, mostBytes) is not { } near)
                return (targets * (UsualFollowed + CrashSteps(study) * StepWork(p, targets)), false);
            if (near.Shortcuts(cancellation).Response is not null)
            {
                var effort = Try(near, groups, 200, new() { MostSteps = 0, MostFollowed = MostFollowed }, cancellation);

                // In a larger network the followed firms lie further apart in memory, and a sample misses more of the costly hubs.
                double ofSize = 1 + 0.2 * Math.Log(Math.Max(1, p.FirmCount / 3000.0)),
                    followed = ofSize * (PerFollowedFirm * effort.Followed.Firms + PerFollowedLink * effort.Followed.Links);
                double steps = effort.Trials * 0.7 * p.Steps / effort.Targets + CrashSteps(study);
                return (targets * (followed / effort.Targets + steps * StepWork(p, targets)), true);
            }
        }

        var pilot = Pilot(study, MostPilotFirms, isApproximate: false, mostBytes);
        double each = pilot is null
            ? Math.Min(p.Steps, study.Steps + UsualRecovery) + CrashSteps(study)
            : StepsOfATarget(pilot, groups, cancellation);
        return (targets * each * StepWork(p, targets), pilot is not null);
    }

    private static double StepsOfATarget(OutageStudy pilot, int[][]? groups, CancellationToken cancellation)
    {
        var p = pilot.Parameters;
        double longRecovery = (double)pilot.LongestOutage * p.Steps;
        long mostSteps = (long)(MostPilotWork / StepWork(p, 8));
        int count = (int)Math.Clamp(mostSteps / (p.Steps + longRecovery / 8), 4, 32);
        var tried = Try(pilot, groups, count, new() { MostSteps = mostSteps }, cancellation);
        double each = (double)tried.Steps / tried.Targets;
        if (tried.Steps < mostSteps)
            return each;

        // A pilot that was cut short gives only the least that it can be.
        double most = (pilot.FindsShortages ? 2 : 1) * p.Steps + longRecovery,
            likely = p.Steps + (pilot.Shortcuts(cancellation).IsStable ? CrashSteps(pilot) : longRecovery);
        return Math.Min(most, Math.Max(1.5 * each, Math.Sqrt(Math.Max(each, p.Steps) * likely)));
    }

    /// <summary>The steps that the search for the time to survive takes in a stable economy.</summary>
    private static double CrashSteps(OutageStudy study) =>
        (double)study.LongestOutage * Math.Min(study.Parameters.Steps, UsualRecovery);

    /// <summary>Null if none fits the budget. A firm's runs last about as long in a small random network as in a large one.</summary>
    private static OutageStudy? Pilot(OutageStudy study, int firms, bool isApproximate, long mostBytes)
    {
        var p = study.Parameters;
        if (p.Network is not null)
            return Fits(study, isApproximate, mostBytes) ? study : null;
        var smaller =
            from halvings in Enumerable.Range(0, 8)
            let size = Math.Min(p.Firms, Math.Max(firms >> halvings, 4 * p.Inputs))
            let stake = p.Stake is { Firms: { } members } ? p.Stake with { Firms = Within(members, size) } : p.Stake
            select new OutageStudy(p with { Firms = size, Stake = stake }, study.Seed, study.Steps, study.Capacity)
            {
                LongestOutage = study.LongestOutage,
                FindsShortages = study.FindsShortages,
                IsApproximate = isApproximate,
            };
        return smaller.FirstOrDefault(pilot => Fits(pilot, isApproximate, mostBytes));
    }

    /// <summary>Firms of a smaller random network that stand in for these.</summary>
    private static int[] Within(IEnumerable<int> firms, int count) => [.. firms.Select(firm => firm % count).Distinct()];

    private static bool Fits(OutageStudy pilot, bool isApproximate, long mostBytes)
    {
        var p = pilot.Parameters;

        // A linear response comes to rest within about 30 times the time that restocking takes.
        int settling = (int)Math.Min(30 * p.RestockSteps, 3000);
        return isApproximate
            ? settling * p.LinkCount <= MostPreparation
                && Simulation.EstimateBytes(p, 1) + pilot.ResponseBytes(Math.Min(settling, p.Steps)) <= mostBytes
            : pilot.Bytes(trials: 8) <= mostBytes
                && (p.Model == ModelKind.DemandLed || OutageStudy.NudgedSteps * p.LinkCount <= MostPreparation);
    }

    /// <summary>The work of one step of the whole economy, among that many others.</summary>
    private static double StepWork(Parameters p, int cells) =>
        Simulation.EstimateWork(p with { Steps = 10_000 }, Math.Min(cells, 8)) / Math.Min(cells, 8) / 10_000;

    /// <summary>Tries targets of every size, in an order in which the first few are of every size too.</summary>
    private static Effort Try(OutageStudy pilot, int[][]? groups, int count, Effort effort, CancellationToken cancellation)
    {
        const double GoldenStep = 0.6180339887498949;
        int[][] bySize =
        [
            .. (
                groups?.Select(firms => Within(firms, pilot.Parameters.FirmCount))
                ?? Enumerable.Range(0, pilot.Parameters.FirmCount).Select(firm => (int[])[firm])
            ).OrderBy(pilot.SizeOf),
        ];
        count = Math.Min(count, bySize.Length);
        var sample =
            from place in Enumerable.Range(0, count)
            orderby (place + count - count / 2) % count * GoldenStep % 1
            select bySize[(int)((place + 0.5) * bySize.Length / count)];
        pilot.Run([.. sample], effort, cancellation);
        return effort;
    }
}
