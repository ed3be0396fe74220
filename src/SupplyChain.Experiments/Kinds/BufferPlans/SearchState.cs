using System.Runtime.InteropServices;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>A mean over scenarios, with its standard error.</summary>
internal readonly record struct MeanLoss(double Mean, double Error)
{
    public static MeanLoss Of(double[] losses)
    {
        double mean = losses.Average();
        return new(mean, Math.Sqrt(losses.Sum(loss => (loss - mean) * (loss - mean)) / (losses.Length - 1) / losses.Length));
    }
}

/// <summary>What the planner remembers between stages, beside the descents, each of which is one of the <see cref="Stage.Parts"/>.</summary>
/// <param name="Round">The rounds of the search that are done.</param>
/// <param name="Even">The loss with no plan, then with each budget spread evenly; empty until they are measured.</param>
/// <param name="BestLosses">That of each descent.</param>
internal sealed record SearchState(int Round, MeanLoss[] Even, double[] BestLosses)
{
    /// <summary>Whether the stage searches. The first and the last measure plans instead.</summary>
    public bool IsSearching => Even.Length > 0 && Round < Descent.Rounds;

    public static SearchState Read(byte[] bytes)
    {
        double[][] arrays = Split(bytes);
        return new((int)arrays[0][0], [.. arrays[1].Chunk(2).Select(pair => new MeanLoss(pair[0], pair[1]))], arrays[2]);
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

    public static double[] Numbers(byte[] bytes) => MemoryMarshal.Cast<byte, double>(bytes).ToArray();

    public static byte[] Bytes(double[] numbers) => MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray();

    public byte[] ToBytes() =>
        Join([
            [Round],
            [.. Even.SelectMany(loss => (double[])[loss.Mean, loss.Error])],
            BestLosses,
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
    private static byte[] Join(double[][] arrays)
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

    private static double[][] Split(byte[] bytes)
    {
        List<double[]> arrays = [];
        for (var rest = MemoryMarshal.Cast<byte, double>(bytes); !rest.IsEmpty; rest = rest[(1 + arrays[^1].Length)..])
            arrays.Add(rest.Slice(1, (int)rest[0]).ToArray());
        return [.. arrays];
    }
}
