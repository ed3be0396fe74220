namespace SupplyChain.Experiments;

/// <summary>A request's stake in words.</summary>
/// <param name="Noun">What is lost, such as "value added".</param>
/// <param name="Whose">Such as "all firms", or "E-bikes and Cargo bikes".</param>
/// <param name="ValueUnit">That of <c>lostStakeValue</c>, such as "€ million" or "years of work".</param>
public sealed record StakeWords(string Noun, string Whose, string ValueUnit)
{
    private const int MostNamed = 3;

    /// <summary>"Value added lost".</summary>
    public string Lost => $"{char.ToUpperInvariant(Noun[0])}{Noun[1..]} lost";

    /// <summary>Null without a stake.</summary>
    public static StakeWords? Of(ExperimentRequest request)
    {
        if (request.Parameters is not { Stake: { } stake, Network: var network })
            return null;
        string whose =
            stake.Firms is not { } firms ? "all firms"
            : network is null || firms.Count > MostNamed ? Format.Count(firms.Count, "firm")
            : Format.List(firms.Select(network.NameOf));
        return stake.Of == StakeKind.Jobs
            ? new("work", whose, $"{request.Units.Period ?? "year"}s of work")
            : new(StakeFields.Of.Shown![(int)stake.Of], whose, request.Units.Say("the table's money"));
    }
}
