namespace SupplyChain.Importing.Tables;

/// <summary>A column beside a square, or a row under it, with an amount for each firm.</summary>
/// <param name="place">The column's index, or the row's number.</param>
/// <param name="code">Its code in the national accounts, such as P.1, which is the same in every language.</param>
internal sealed class MarginLine(int place, string name, double[] amounts, string code = "")
{
    public int Place => place;

    public string Name => name;

    public string Words => $"{code} {name}";

    public double[] Amounts => amounts;

    public double Total { get; } = amounts.Sum();

    public bool IsZero { get; } = amounts.All(amount => amount == 0);

    /// <summary>Whether the firms have different amounts. If not, a sum that holds for all is only one coincidence.</summary>
    public bool Varies { get; } = amounts.Any(amount => amount != amounts[0]);

    public bool IsAllFinalDemand { get; } = Vocabulary.IsAllFinalDemand(name);

    public bool IsNamedTotal { get; } = Vocabulary.IsTotal(name) && !Vocabulary.IsAllFinalDemand(name);

    public bool IsNamedUse { get; } = Vocabulary.IsFinalDemand(name) || Vocabulary.IsFinalDemand(code);

    public bool IsNamedImports { get; } = Vocabulary.IsImports($"{code} {name}");

    public bool IsNamedOutput { get; } = Vocabulary.IsOutput($"{code} {name}");

    public FinalUseKind? Kind { get; } = Vocabulary.KindOfFinalUse(name);

    /// <summary>Whether it stands before or among the firms, where only a total can show that it is final demand.</summary>
    public bool IsAstray { get; init; }

    public string Title => name == "" ? Ranges.Letter(place) : name;

    public static string List(IEnumerable<MarginLine> lines) => Wording.List(lines.Select(line => line.Title));

    public static double[] Sum(IEnumerable<MarginLine> lines, double[] start) =>
        lines.Aggregate(start, (sum, line) => sum.Plus(line.Amounts));

    public bool Agrees(double[] others) => Sums.Agree(amounts, others);

    public override string ToString() => Quote(Title);
}
