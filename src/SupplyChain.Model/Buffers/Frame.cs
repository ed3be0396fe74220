using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;
using SupplyChain.Model.Outages;

namespace SupplyChain.Model.Buffers;

/// <summary>Some of an economy's state, in one piece of memory so that it is copied at once.</summary>
internal abstract unsafe class StatePiece<T>(Arena arena, long vectors)
    where T : unmanaged, IWide<T>
{
    private readonly Block<T> _all = arena.Take<T>(vectors * T.Count);
    private nint _taken;

    public Span<T> All => new(_all.Start, (int)_all.Vectors);

    protected Block<T> Next(int count) => new(_all.Start + (_taken += count) - count, count);
}

/// <summary>The state after a step, as far as going back through that step needs it. The names are those of the engine's arrays.</summary>
internal sealed class Frame<T> : StatePiece<T>
    where T : unmanaged, IWide<T>
{
    public readonly Block<T> Demand,
        Used,
        Fill,
        Workforce,
        Standing,
        Limit,
        Ordered,
        Stock,
        Order;

    public Frame(FlatEconomy economy, Arena arena)
        : base(arena, Vectors(economy))
    {
        int firms = economy.Firms;
        (Demand, Used, Fill, Workforce, Standing, Limit, Ordered) = (
            Next(firms),
            Next(firms),
            Next(firms),
            Next(firms),
            Next(firms),
            Next(firms),
            Next(firms)
        );
        (Stock, Order) = (Next(economy.Inputs), Next(economy.Links));
    }

    public static long Vectors(FlatEconomy economy) => 7L * economy.Firms + economy.Inputs + economy.Links;
}

/// <summary>The goods on their way. They enter a step linearly, so going back through it needs none of their values.</summary>
internal sealed class Transit<T> : StatePiece<T>
    where T : unmanaged, IWide<T>
{
    public readonly Block<T> Shipments,
        Gap;

    public Transit(FlatEconomy economy, Arena arena)
        : base(arena, Vectors(economy)) =>
        (Shipments, Gap) = (Next(economy.FirstShipment[^1]), Next(economy.FirstShipment[^1] > 0 ? economy.Inputs : 0));

    public static long Vectors(FlatEconomy economy) =>
        economy.FirstShipment[^1] > 0 ? (long)economy.FirstShipment[^1] + economy.Inputs : 0;
}
