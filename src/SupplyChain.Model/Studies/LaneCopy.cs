namespace SupplyChain.Model.Studies;

/// <summary>A copy of the whole state of one lane of a pack.</summary>
internal sealed class LaneCopy<T>(Pack<T> pack, int lanes)
    where T : unmanaged, IWide<T>
{
    private readonly double[][] _values = Array.ConvertAll(pack.State.Blocks, block =>
        new double[block.Vectors * T.Count / lanes]
    );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(int lane)
    {
        for (int array = 0; array < _values.Length; array++)
        {
            var (block, values) = (pack.State.Blocks[array], _values[array]);
            for (int place = 0; place < values.Length; place++)
                values[place] = block.Read((long)place * lanes + lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restore(int lane)
    {
        for (int array = 0; array < _values.Length; array++)
        {
            var (block, values) = (pack.State.Blocks[array], _values[array]);
            for (int place = 0; place < values.Length; place++)
                block.Write((long)place * lanes + lane, values[place]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Matches(int lane)
    {
        for (int array = 0; array < _values.Length; array++)
        {
            var (block, values) = (pack.State.Blocks[array], _values[array]);
            for (int place = 0; place < values.Length; place++)
            {
                if (!values[place].Equals(block.Read((long)place * lanes + lane)))
                    return false;
            }
        }
        return true;
    }
}
