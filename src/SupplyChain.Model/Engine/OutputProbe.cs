namespace SupplyChain.Model.Engine;

/// <summary>Reads the output of some firms in some steps, from cells that run side by side.</summary>
/// <remarks>A place without a firm stands for the whole economy.</remarks>
internal sealed class OutputProbe(IReadOnlyList<(int Step, int? Firm)> places, int cells)
{
    private readonly ILookup<int, int> _byStep = Enumerable.Range(0, places.Count).ToLookup(place => places[place].Step);

    /// <summary>By cell and place: output as a share of normal, summed over the replicas so far. After a crash nothing is added.</summary>
    public double[][] Sums { get; } = [.. Enumerable.Range(0, cells).Select(_ => new double[places.Count])];

    public void Read<T>(PackState<T> state, int lane, CellLife life, int step, double total)
        where T : unmanaged, IWide<T>
    {
        foreach (int place in _byStep[step])
        {
            Sums[life.Cell][place] +=
                places[place].Firm is not { } firm ? total / life.TotalOutput
                : life.World.Graph.PositionOf(firm) is var position && life.NormalState(position) is > 0 and var normal
                    ? state.Entries(StateArrays.Made, lane)[position] / normal
                : 1;
        }
    }
}
