using System.Runtime.InteropServices;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>A mean over scenarios, with its standard error, and the mean under each alternative.</summary>
internal readonly record struct MeasuredLoss(double Mean, double Error, double[] Under)
{
    /// <param name="parts">Each has some scenarios' losses under the request's own assumptions, and then under each alternative.</param>
    public static MeasuredLoss Of(double[][][] parts)
    {
        var (mean, error) = MeanLoss.Of([.. parts.SelectMany(part => part[0])]);
        return new(
            mean,
            error,
            [.. Enumerable.Range(1, parts[0].Length - 1).Select(under => parts.SelectMany(part => part[under]).Average())]
        );
    }
}

/// <summary>What the planner remembers between stages, beside the descents, each of which is one of the <see cref="Stage.Parts"/>.</summary>
/// <param name="Round">The rounds of the search that are done. After the last, one more prunes the plans.</param>
/// <param name="Even">The loss with no plan, then with each budget spread evenly; empty until they are measured.</param>
/// <param name="BestLosses">That of each descent.</param>
internal sealed record SearchState(int Round, MeasuredLoss[] Even, double[] BestLosses)
{
    /// <summary>Whether the stage searches. The first and the last measure plans instead.</summary>
    public bool IsSearching => Even.Length > 0 && Round < Descent.Rounds;

    public bool IsPruning => Round == Descent.Rounds;

    public bool IsLast => Round > Descent.Rounds;

    public static SearchState Read(byte[] bytes)
    {
        double[][] arrays = Split(bytes);
        return new((int)arrays[0][0], [.. arrays[2..].Select(loss => new MeasuredLoss(loss[0], loss[1], loss[2..]))], arrays[1]);
    }

    public static byte[] WriteDescent(Descent descent) => Join(Arrays(descent));

    public static Descent ReadDescent(byte[] bytes) => DescentOf(Split(bytes));

    public static byte[] WritePiece(Descent descent, PlanReview review) =>
        Join([.. Arrays(descent), [review.Loss], review.Saving, review.Idle]);

    public static (Descent, PlanReview) ReadPiece(byte[] bytes)
    {
        double[][] arrays = Split(bytes);
        return (DescentOf(arrays), new(arrays[5][0], arrays[6], arrays[7]));
    }

    public byte[] ToBytes() =>
        Join([
            [Round],
            BestLosses,
            .. Even.Select(loss => (double[])[loss.Mean, loss.Error, .. loss.Under]),
        ]);

    private static double[][] Arrays(Descent descent) =>
        [
            [descent.Budget, descent.BestLoss],
            descent.Extra,
            descent.MeanReturn,
            descent.SquareReturn,
            descent.Best,
        ];

    private static Descent DescentOf(double[][] arrays) =>
        new(arrays[0][0], arrays[1], arrays[2], arrays[3], arrays[4], arrays[0][1]);

    // Each array follows its length.
    public static byte[] Join(double[][] arrays)
    {
        byte[] bytes = new byte[sizeof(double) * arrays.Sum(array => 1 + array.Length)];
        var rest = MemoryMarshal.Cast<byte, double>(bytes.AsSpan());
        foreach (double[] array in arrays)
        {
            rest[0] = array.Length;
            array.CopyTo(rest[1..]);
            rest = rest[(1 + array.Length)..];
        }
        return bytes;
    }

    public static double[][] Split(byte[] bytes)
    {
        List<double[]> arrays = [];
        for (var rest = MemoryMarshal.Cast<byte, double>(bytes); !rest.IsEmpty; rest = rest[(1 + arrays[^1].Length)..])
            arrays.Add(rest.Slice(1, (int)rest[0]).ToArray());
        return [.. arrays];
    }
}
