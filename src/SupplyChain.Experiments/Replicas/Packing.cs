namespace SupplyChain.Experiments.Replicas;

/// <summary>Puts a grid's cells in groups that share a network and draws, and so can run side by side in a vector.</summary>
internal sealed class Packing
{
    private readonly Grid _grid,
        _packed;

    public Packing(Grid grid)
    {
        var first = grid[0];
        var shared = grid.Axes.ToLookup(axis =>
            grid.IsList
            || (axis.Words is null && Simulation.CanShareVectors(first, grid[grid.Move(0, axis, axis.Values.Count - 1)]))
            || axis.Values.Count == 1
        );

        // Neighbours in a group have one σ, whose productivities are then made once for the vector.
        (_grid, _packed) = (grid, new(grid.Fixed, [.. shared[false], .. shared[true].OrderBy(axis => axis.Name != "sigma")]));
        GroupSize = shared[true].Aggregate(1, (count, axis) => count * axis.Values.Count);
    }

    public int GroupSize { get; }

    /// <summary>False for a list of unlike points. They are one group all the same, or each would cost a chunk of its own.</summary>
    public bool SharesVectors =>
        !_grid.IsList || (_grid[0] is var first && _grid.Corners().All(point => Simulation.CanShareVectors(first, point)));

    public int Groups => _grid.Count / GroupSize;

    /// <summary>The grid's numbers for some neighbours in a group. They are fewer than asked for at the group's end.</summary>
    public IEnumerable<int> Cells(int group, int first, int count) =>
        Enumerable
            .Range(group * GroupSize + first, Math.Min(count, GroupSize - first))
            .Select(packed => Renumber(packed, _packed, _grid));

    public (int Group, int Place) Find(int cell) => Math.DivRem(Renumber(cell, _grid, _packed), GroupSize);

    private static int Renumber(int cell, Grid from, Grid to)
    {
        int[] positions = from.PositionsAt(cell);
        return to.CellAt([.. to.Axes.Select(axis => positions[from.Axes.Index().First(other => other.Item == axis).Index])]);
    }
}
