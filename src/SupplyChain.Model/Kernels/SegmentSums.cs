using System.Runtime.CompilerServices;

namespace SupplyChain.Model.Kernels;

/// <summary>The totals of one segment of firms, for each cell of a pack.</summary>
/// <remarks>
/// Floating-point sums depend on their order, so every layout and width follows this one: firm i is added to part i mod 8 of its
/// segment, then the parts are added in order, then the segments.
/// </remarks>
internal unsafe struct SegmentSums
{
    public const int Parts = 8;

    private const int MostLanes = 8;

    // By part, then by cell.
    public fixed double Output[Parts * MostLanes],
        Consumption[Parts * MostLanes];
    public fixed double LargestOutput[MostLanes];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Add(double* parts, int lane, int cells)
    {
        double sum = 0;
        for (int part = 0; part < Parts; part++)
            sum += parts[part * cells + lane];
        return sum;
    }
}
