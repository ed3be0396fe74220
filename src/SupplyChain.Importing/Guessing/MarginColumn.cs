namespace SupplyChain.Importing.Guessing;

/// <summary>A column of amounts outside a table's square.</summary>
internal sealed class MarginColumn(int place, string name, double[] amounts)
{
    public int Place => place;

    public string Name => name;

    public double[] Amounts => amounts;

    public bool IsTotal { get; } = Vocabulary.IsTotal(name) && !Vocabulary.IsAllFinalDemand(name);

    public bool IsKnown { get; } = Vocabulary.IsFinalDemand(name);

    public bool IsMemo { get; } = Vocabulary.IsMemo(name);

    public FinalUseKind? Kind { get; } = Vocabulary.KindOfFinalUse(name);

    public override string ToString() => Wording.Quote(Name);
}
