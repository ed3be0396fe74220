namespace SupplyChain.Model.Threats;

/// <summary>What a run with an outage is to find out. It ends as soon as that is known.</summary>
internal enum Question
{
    Loss,

    /// <summary>Whether the economy crashes and, where sales are watched, whether one is lost.</summary>
    Crash,
    LostSale,
    FirstShortage,

    /// <summary>Whether the economy returns all the way to its stationary state.</summary>
    Stability,
}

/// <param name="Result">Only its outcome holds unless the loss was asked for.</param>
/// <param name="FirstShortage">The first step of the outage in which another firm was short, in the demand-led model.</param>
/// <param name="EndedEarly">Whether the answer was known before the economy crashed or reached the horizon.</param>
internal readonly record struct Answer(ReplicaResult Result, int? FirstShortage, bool EndedEarly)
{
    public bool LostASale { get; init; }
}
