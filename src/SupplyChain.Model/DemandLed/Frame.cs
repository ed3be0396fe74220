namespace SupplyChain.Model.DemandLed;

/// <summary>Some of an economy's state, in one piece of memory so that it is copied at once.</summary>
internal abstract unsafe class StatePiece<T>(Arena arena, long vectors)
    where T : unmanaged, IWide<T>
{
    private readonly Block<T> _all = arena.Take<T>(vectors * T.Count);
    private nint _taken;

    public Span<T> All => _all.Span;

    protected Block<T> Next(int count) => new(_all.Start + (_taken += count) - count, count);
}

/// <summary>The state after a step, as far as going back through that step needs it.</summary>
internal sealed class Frame<T> : StatePiece<T>
    where T : unmanaged, IWide<T>
{
    public readonly FirmArrays<T> Firms;
    public readonly Block<T> Limit,
        Ordered,
        Stock,
        Order;

    public Frame(FlatNetwork flat, Arena arena)
        : base(arena, Vectors(flat.Parameters)) =>
        (Firms, Limit, Ordered, Stock, Order) = (
            new(array => flat.HasGoods || array.Options != Features.Goods ? Next(flat.Firms) : default),
            Next(flat.Firms),
            Next(flat.Firms),
            Next(flat.Inputs),
            Next(flat.Links)
        );

    public static long Vectors(Parameters p) =>
        (FeatureSet.Of(p).HasAny(Features.Goods) ? 9L : 7L) * p.FirmCount + Footprint.Entries(p, Extent.Input) + p.LinkCount;
}

/// <summary>The goods on their way and the backup flows. They enter a step linearly, so going back through it needs none of their values.</summary>
internal sealed class Transit<T> : StatePiece<T>
    where T : unmanaged, IWide<T>
{
    public readonly Block<T> Shipments,
        Gap,
        Backup;

    public Transit(FlatNetwork flat, Arena arena)
        : base(arena, Vectors(flat.Parameters)) =>
        (Shipments, Gap, Backup) = (
            Next(flat.FirstShipment[^1]),
            Next(flat.FirstShipment[^1] > 0 ? flat.Inputs : 0),
            Next(flat.MostBackup.Length)
        );

    public static long Vectors(Parameters p)
    {
        var (inputs, shipments) = (Footprint.Entries(p, Extent.Input), Footprint.Entries(p, Extent.Transit));
        return (shipments > 0 ? shipments + inputs : 0) + (FeatureSet.Of(p).HasAny(Features.Backup) ? inputs : 0);
    }
}
