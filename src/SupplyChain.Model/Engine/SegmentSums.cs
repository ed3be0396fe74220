using System.Numerics;

namespace SupplyChain.Model.Engine;

/// <summary>Sums over the firms of one segment, in doubles, for each cell of a pack.</summary>
/// <remarks>
/// Floating-point sums depend on their order, so every layout and width follows this one: firm i is added to part i mod
/// <see cref="Parts"/> of its segment, then the parts are added in order, then the segments.
/// </remarks>
/// <param name="start">By part, then by cell.</param>
/// <param name="cells">The cells that the pack has room for.</param>
internal readonly unsafe struct SegmentSums<T>(double* start, int cells)
    where T : unmanaged, IWide<T>
{
    /// <summary>The lanes of the widest vector.</summary>
    public static int Parts => 64 / T.ElementBytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SegmentSums<T> Cleared()
    {
        new Span<double>(start, Parts * cells).Clear();
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add<TLayout>(nint row, T value)
        where TLayout : ILayout<T> => T.AddTo(start + (row & (Parts / TLayout.FirmsPerRow - 1)) * T.Count, value);

    /// <summary>Adds one firm of a pack's only cell.</summary>
    public void Add(int firm, double value) => start[firm % Parts] += value;

    /// <summary>Adds up the parts, after which <see cref="Of"/> gives each cell's sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Close()
    {
        int lane = 0;
        for (; lane + Vector<double>.Count <= cells; lane += Vector<double>.Count)
        {
            var sum = Vector<double>.Zero;
            for (int part = 0; part < Parts; part++)
                sum += Vector.Load(start + part * cells + lane);
            sum.Store(start + lane);
        }
        for (; lane < cells; lane++)
        {
            double sum = 0;
            for (int part = 0; part < Parts; part++)
                sum += start[part * cells + lane];
            start[lane] = sum;
        }
    }

    public double Of(int lane) => start[lane];
}

/// <summary>The sums that a step takes. The demand-led model sums differences from normal, as shares of total output.</summary>
internal enum Total
{
    Output,
    Consumption,
    FinalDemand,
    Stake,
}
