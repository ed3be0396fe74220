using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Studies;

/// <summary>An outage from step 0, and what is asked of it.</summary>
/// <param name="Outage">The outage.</param>
/// <param name="Question">What is asked.</param>
/// <param name="Then">Takes the answer, and gives the trial that it calls for, if any.</param>
internal sealed record Trial(Outage Outage, Question Question, Func<Answer, Trial?> Then)
{
    private const double FirstThreshold = 0.02,
        Agreement = 3e-4;

    /// <summary>All the shocks of a period, in place of the outage. The steps at rest between them are then skipped.</summary>
    public IReadOnlyList<Shock>? Period { get; init; }

    public Parameters In(Parameters economy) =>
        Period is null ? economy with { Outages = [Outage] } : economy with { Shocks = Period };

    /// <summary>What the struck firms cannot make, in steps of total output.</summary>
    public double DirectLossIn(FlatNetwork flat) =>
        (Period ?? [Threat.AsShock(Outage)]).Sum(shock =>
            (shock.Firms?.Sum(firm => flat.Size[flat.Graph.PositionOf(firm)]) ?? 1)
            * Math.Min(shock.Steps, flat.Parameters.Steps - shock.From)
            * Math.Abs(shock.Size * shock.Scale)
        );

    /// <summary>Answers it and those that follow by the disturbed firms alone, and returns the first that needs the whole economy.</summary>
    public Trial? LeftBy(Neighbourhood? nearby, Parameters economy, CancellationToken cancellation)
    {
        if (nearby is null)
            return this;
        double directLoss = DirectLossIn(nearby.Flat);

        // The threshold falls until two runs in a row agree.
        var last = Run(FirstThreshold);
        for (double threshold = FirstThreshold / 4; last is { } coarse && threshold > 1e-7; threshold /= 4)
        {
            if (
                (last = Run(threshold)) is { } fine
                && fine.FirstShortage == coarse.FirstShortage
                && Agree(fine.Result, coarse.Result)
            )
                return Then(fine)?.LeftBy(nearby, economy, cancellation);
        }
        return this;

        Answer? Run(double threshold) =>
            nearby.Run([.. Threat.AllOf(In(economy))], directLoss, Question, threshold, cancellation);

        bool Agree(ReplicaResult a, ReplicaResult b) =>
            Question == Question.FirstShortage
            || (Near(a.LostOutput, b.LostOutput) && Near(a.LostDemand, b.LostDemand) && Near(a.LostStake ?? 0, b.LostStake ?? 0));

        bool Near(double? a, double? b) => Math.Abs(a!.Value - b!.Value) <= Agreement * Remainder.ScaleOf(a.Value, directLoss);
    }
}

/// <summary>What an outage costs. The times are null where there is none, or none was asked for.</summary>
internal record struct OutageEffect(ReplicaResult Result, int? TimeToSurvive, int? TimeToShortage, int? TimeToLostSale = null);

/// <summary>The ways in which a run may end before its horizon, beside the repeat of a state, which changes no digit.</summary>
/// <param name="IsStable">An inventory economy that is back near its stationary state has survived.</param>
/// <param name="Response">If set, a demand-led run ends when its <see cref="Remainder"/> is small.</param>
/// <param name="KeepsLosses">Whether that is only for questions of yes or no, so that losses keep their digits.</param>
internal sealed record Shortcuts(bool IsStable = false, LinearResponse? Response = null, bool KeepsLosses = false);
