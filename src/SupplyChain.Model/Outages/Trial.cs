namespace SupplyChain.Model.Outages;

/// <summary>What a run with an outage is to find out. It ends as soon as that is known.</summary>
internal enum Question
{
    Loss,
    Crash,
    FirstShortage,

    /// <summary>Whether the economy returns all the way to its stationary state.</summary>
    Stability,
}

/// <summary>An outage from step 0, and what is asked of it.</summary>
/// <param name="Outage">The outage.</param>
/// <param name="Question">What is asked.</param>
/// <param name="Then">Takes the answer, and gives the trial that it calls for, if any.</param>
internal sealed record Trial(Outage Outage, Question Question, Func<Answer, Trial?> Then);

/// <param name="Result">Only its outcome holds unless the loss was asked for.</param>
/// <param name="FirstShortage">The first step of the outage in which another firm was short, in the demand-led model.</param>
/// <param name="EndedEarly">Whether the answer was known before the economy crashed or reached the horizon.</param>
internal readonly record struct Answer(ReplicaResult Result, int? FirstShortage, bool EndedEarly);

/// <summary>What an outage costs. The times are null where there is none, or none was asked for.</summary>
internal record struct OutageEffect(Outcome Outcome, double? Loss, double? LostDemand, int? TimeToSurvive, int? TimeToShortage);

/// <summary>The ways in which a run may end before its horizon, beside the repeat of a state, which changes no digit.</summary>
/// <param name="IsStable">An inventory economy that is back near its stationary state has survived.</param>
/// <param name="Response">If set, a demand-led run ends when its <see cref="Remainder"/> is small.</param>
internal sealed record Shortcuts(bool IsStable = false, LinearResponse? Response = null);
