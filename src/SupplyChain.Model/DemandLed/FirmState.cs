using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.DemandLed;

/// <summary>What a firm carries into the next step: d, y/z, f, l, h, H* − H and Q. Going back, the derivatives of the loss by those.</summary>
internal struct FirmState<T>
    where T : unmanaged, IArithmetic<T>
{
    public T Demand,
        Used,
        Fill,
        Workforce,
        Standing,
        GoodsGap,
        Waiting;

    public static FirmState<T> AtRest
    {
        get
        {
            FirmState<T> state = default;
            state.Demand = state.Used = state.Fill = state.Workforce = state.Standing = T.All(1);
            return state;
        }
    }
}

/// <summary>The arrays that hold the firms' states, in a pack or in a frame.</summary>
internal readonly struct FirmArrays<T>(Func<StateArray, Block<T>> blockOf)
    where T : unmanaged, IWide<T>
{
    public readonly Block<T> Demand = blockOf(StateArrays.Target),
        Used = blockOf(StateArrays.Used),
        Fill = blockOf(StateArrays.Fill),
        Workforce = blockOf(Arrays.Workforce),
        Standing = blockOf(Arrays.Standing),
        GoodsGap = blockOf(Arrays.GoodsGap),
        Waiting = blockOf(Arrays.Waiting);

    /// <summary>Only what the next step of the firm itself depends on.</summary>
    [MethodImpl(AggressiveInlining)]
    public FirmState<T> Load(nint row, bool hasStanding, bool hasGoods) =>
        new()
        {
            Workforce = Workforce[row],
            Standing = hasStanding ? Standing[row] : default,
            GoodsGap = hasGoods ? GoodsGap[row] : default,
            Waiting = hasGoods ? Waiting[row] : default,
        };

    [MethodImpl(AggressiveInlining)]
    public void Store(nint row, in FirmState<T> state, bool hasStanding, bool hasGoods)
    {
        Demand[row] = state.Demand;
        Used[row] = state.Used;
        Fill[row] = state.Fill;
        Workforce[row] = state.Workforce;
        if (hasStanding)
            Standing[row] = state.Standing;
        if (!hasGoods)
            return;
        GoodsGap[row] = state.GoodsGap;
        Waiting[row] = state.Waiting;
    }

    /// <summary>One element of each array.</summary>
    public FirmState<Unfused> Read(long index) =>
        new()
        {
            Demand = Demand.Read(index),
            Fill = Fill.Read(index),
            Workforce = Workforce.Read(index),
            Standing = Standing.Exists ? Standing.Read(index) : 1,
            GoodsGap = GoodsGap.Exists ? GoodsGap.Read(index) : 0,
            Waiting = Waiting.Exists ? Waiting.Read(index) : 0,
        };
}
