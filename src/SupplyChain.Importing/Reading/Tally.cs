namespace SupplyChain.Importing.Reading;

/// <summary>Counts rows for a message that names only the first.</summary>
internal sealed class Tally
{
    private int _first = int.MaxValue;

    public int Count { get; private set; }

    public void Add(SheetRow row) => Add(row.Number);

    public void Add(int row) => (_first, Count) = (Math.Min(_first, row), Count + 1);

    public override string ToString() =>
        Count == 1 ? Invariant($"row {_first}") : Invariant($"{Count:N0} rows, from row {_first}");
}
