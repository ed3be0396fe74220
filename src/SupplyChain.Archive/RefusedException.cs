namespace SupplyChain.Archive;

/// <summary>Why a well-formed request cannot be carried out. The numbers are HTTP's.</summary>
public enum Refusal
{
    Forbidden = 403,
    NotFound = 404,
    Conflict = 409,
    Stale = 412,
    TooLarge = 413,
    Mismatch = 422,
    TooMany = 429,
}

/// <summary>A request was refused, and nothing changed. The message is for the user.</summary>
public sealed class RefusedException(Refusal refusal, string message) : Exception(message)
{
    public Refusal Refusal => refusal;

    public static RefusedException NoExperiment(Guid id) => new(Refusal.NotFound, $"There is no experiment {id}.");
}
