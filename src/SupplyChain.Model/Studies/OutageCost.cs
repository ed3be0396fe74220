namespace SupplyChain.Model.Studies;

/// <summary>Estimates a study's work by trying a few of its outages, since how soon runs end cannot be told from the request.</summary>
internal static class OutageCost
{
    // About a fifth of a second.
    private const double MostPilotWork = 2e8;

    private const int MostPilotFirms = 300,
        MostFollowedPilotFirms = 100_000,
        UsualRecovery = 150;

    // Measured, in the units of Simulation.EstimateWork: between what they are with 256-bit and with 512-bit vectors.
    private const double PerFollowedFirm = 2.4,
        PerFollowedLink = 2;

    /// <summary>In the units of <see cref="Simulation.EstimateWork"/>.</summary>
    public static double Of(OutageStudy study, IReadOnlyList<int[]> targets)
    {
        var p = study.Parameters;
        double longRecovery = (double)study.LongestOutage * p.Steps;
        var (near, nearTargets) = study.IsApproximate
            ? Shrunk(study, targets, MostFollowedPilotFirms, isApproximate: true)
            : (study, targets);
        if (near.IsApproximate && near.Shortcuts.Response is not null)
        {
            var (effort, sampled) = Try(near, nearTargets, 200, mostSteps: 0);

            // In a larger network the followed firms lie further apart in memory, and a sample misses more of the costly hubs.
            double ofSize = 1 + 0.2 * Math.Log(Math.Max(1, p.FirmCount / 3000.0)),
                followed = ofSize * (PerFollowedFirm * effort.Followed.Firms + PerFollowedLink * effort.Followed.Links);
            double steps = effort.Trials * 0.7 * p.Steps / sampled + Math.Min(longRecovery, study.LongestOutage * UsualRecovery);
            return targets.Count * (followed / sampled + steps * StepWork(p, targets.Count));
        }

        var (pilot, pilotTargets) = Shrunk(study, targets, MostPilotFirms, isApproximate: false);
        long mostSteps = (long)(MostPilotWork / StepWork(pilot.Parameters, 8));
        var (tried, count) = Try(
            pilot,
            pilotTargets,
            (int)Math.Clamp(mostSteps / (p.Steps + longRecovery / 8), 4, 32),
            mostSteps
        );
        double each = (double)tried.Steps / count;

        // A pilot that was cut short gives only the least that it can be.
        if (tried.Steps >= mostSteps)
        {
            double most = (study.FindsShortages ? 2 : 1) * p.Steps + longRecovery,
                likely =
                    p.Steps
                    + (pilot.Shortcuts.IsStable ? Math.Min(longRecovery, study.LongestOutage * UsualRecovery) : longRecovery);
            each = Math.Min(most, Math.Max(1.5 * each, Math.Sqrt(Math.Max(each, p.Steps) * likely)));
        }
        return targets.Count * each * StepWork(p, targets.Count);
    }

    // A firm's runs last about as long in a small random network as in a large one.
    private static (OutageStudy, IReadOnlyList<int[]>) Shrunk(
        OutageStudy study,
        IReadOnlyList<int[]> targets,
        int firms,
        bool isApproximate
    )
    {
        var p = study.Parameters;
        firms = Math.Max(firms, 4 * p.Inputs);
        if (p.Network is not null || p.Firms <= firms)
            return (study, targets);
        var small = new OutageStudy(p with { Firms = firms }, study.Seed, study.Steps, study.Capacity)
        {
            LongestOutage = study.LongestOutage,
            FindsShortages = study.FindsShortages,
            IsApproximate = isApproximate,
        };
        return (small, [.. Enumerable.Range(0, firms).Select(firm => (int[])[firm])]);
    }

    /// <summary>The work of one step of the whole economy, among that many others.</summary>
    private static double StepWork(Parameters p, int cells) =>
        Simulation.EstimateWork(p with { Steps = 10_000 }, Math.Min(cells, 8)) / Math.Min(cells, 8) / 10_000;

    private static (Effort Effort, int Sampled) Try(OutageStudy study, IReadOnlyList<int[]> targets, int count, long mostSteps)
    {
        count = Math.Min(count, targets.Count);
        int[][] bySize = [.. targets.OrderBy(study.SizeOf)];
        var effort = new Effort { MostSteps = mostSteps };
        study.Run(
            [.. Enumerable.Range(0, count).Select(place => bySize[(int)((place + 0.5) * bySize.Length / count)])],
            effort,
            CancellationToken.None
        );
        return (effort, count);
    }
}
