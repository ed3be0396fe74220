namespace SupplyChain.Experiments.Paper;

/// <summary>What several cards are about, in words that fit the sentences which sum them up.</summary>
public static class Topics
{
    public const string Rest = "the state in which an economy rests",
        Stability = "when an economy without shocks is stable",
        Boundary = "where the boundary between resilient and fragile economies lies",
        Fluctuations = "how fluctuations grow near that boundary",
        Size = "how the boundary depends on the economy's size",
        Averaging = "how shocks average out in a resilient economy",
        Suppliers = "what alternative suppliers achieve",
        Buffers = "how firms' buffers drift towards a crash";

    /// <summary>Three sentences: what holds, what does not, and what is still open.</summary>
    /// <param name="cards">With no topic if it is not the paper's claim, and no findings if it has not been measured.</param>
    public static string SumUp(IEnumerable<(string? Topic, IReadOnlyList<Finding> Findings)> cards)
    {
        var topics = cards
            .Where(card => card.Topic is not null)
            .GroupBy(card => card.Topic, card => card.Findings)
            .Select(topic =>
                (
                    Name: topic.Key,
                    IsMeasured: topic.All(findings => findings.Count > 0),
                    For: topic.Any(findings => findings.Any(finding => finding.Verdict <= Verdict.Close)),
                    Against: topic.Any(findings => findings.Any(finding => finding.Verdict == Verdict.Disagrees))
                )
            )
            .ToLookup(topic => topic.IsMeasured ? (topic.For, topic.Against) : (false, false), topic => topic.Name);
        string? Clause(string opening, bool agrees, bool disagrees) =>
            topics[(agrees, disagrees)].ToArray() switch
            {
                [] => null,
                [var only] => $"{opening} about {only}",
                [.. var others, var last] => $"{opening} about {string.Join(", about ", others)}, and about {last}",
            };

        string against = string.Join(
            "; ",
            new[] { Clause("it is only partly right", true, true), Clause("it is wrong", false, true) }.OfType<string>()
        );
        return $"{Clause("In these experiments, the paper is right", true, false) ?? "No experiment here bears the paper out in full"}. "
            + (against is [_, .. var rest] ? $"I{rest}. " : "Nothing measured here contradicts it. ")
            + $"{Clause("It is still open whether it is right", false, false) ?? "Where we differ, a choice that the paper leaves unclear may be the cause"}.";
    }
}
