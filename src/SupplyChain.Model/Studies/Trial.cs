using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Studies;

/// <summary>An outage from step 0, and what is asked of it.</summary>
/// <param name="Outage">The outage.</param>
/// <param name="Question">What is asked.</param>
/// <param name="Then">Takes the answer, and gives the trial that it calls for, if any.</param>
internal sealed record Trial(Outage Outage, Question Question, Func<Answer, Trial?> Then)
{
    /// <summary>All the shocks of a period, in place of the outage. The steps at rest between them are then skipped.</summary>
    public IReadOnlyList<Shock>? Period { get; init; }

    public Parameters In(Parameters economy) =>
        Period is null ? economy with { Outages = [Outage] } : economy with { Shocks = Period };
}

/// <summary>What an outage costs. The times are null where there is none, or none was asked for.</summary>
internal record struct OutageEffect(ReplicaResult Result, int? TimeToSurvive, int? TimeToShortage, int? TimeToLostSale = null);

/// <summary>The ways in which a run may end before its horizon, beside the repeat of a state, which changes no digit.</summary>
/// <param name="IsStable">An inventory economy that is back near its stationary state has survived.</param>
/// <param name="Response">If set, a demand-led run ends when its <see cref="Remainder"/> is small.</param>
/// <param name="KeepsLosses">Whether that is only for questions of yes or no, so that losses keep their digits.</param>
internal sealed record Shortcuts(bool IsStable = false, LinearResponse? Response = null, bool KeepsLosses = false);
