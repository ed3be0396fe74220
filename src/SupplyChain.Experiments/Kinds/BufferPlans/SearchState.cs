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

/// <summary>All that the planner remembers between stages.</summary>
/// <param name="Round">The rounds of the search that are done.</param>
/// <param name="Even">The loss with no plan, then with each budget spread evenly; empty until they are measured.</param>
/// <param name="Descents">The searches.</param>
internal sealed record SearchState(int Round, MeanLoss[] Even, Descent[] Descents)
{
    /// <summary>Whether the stage searches. The first and the last measure plans instead.</summary>
    public bool IsSearching => Even.Length > 0 && Round < Descent.Rounds;

    public static SearchState Read(byte[] bytes)
    {
        var arrays = Split(bytes).ToArray();
        int round = (int)Numbers(arrays[0])[0];
        MeanLoss[] even = [.. Numbers(arrays[1]).Chunk(2).Select(pair => new MeanLoss(pair[0], pair[1]))];
        return new(round, even, [.. arrays[2..].Chunk(5).Select(ReadDescent)]);
    }

    public static byte[] WritePiece(Descent descent, PlanReview review) =>
        Join([.. Arrays(descent), [review.Loss], review.Saving, review.Idle]);

    public static (Descent, PlanReview) ReadPiece(byte[] bytes)
    {
        ArraySegment<byte>[] arrays = [.. Split(bytes)];
        return (ReadDescent(arrays), new(Numbers(arrays[5])[0], Numbers(arrays[6]), Numbers(arrays[7])));
    }

    public static double[] Numbers(ArraySegment<byte> bytes) => MemoryMarshal.Cast<byte, double>(bytes).ToArray();

    public static byte[] Bytes(double[] numbers) => MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray();

    public byte[] ToBytes() =>
        Join([
            [Round],
            [.. Even.SelectMany(loss => (double[])[loss.Mean, loss.Error])],
            .. Descents.SelectMany(Arrays),
        ]);

    private static double[][] Arrays(Descent descent) =>
        [
            [descent.Budget, descent.BestLoss],
            descent.Extra,
            descent.MeanReturn,
            descent.SquareReturn,
            descent.Best,
        ];

    private static Descent ReadDescent(ArraySegment<byte>[] arrays) =>
        new(
            Numbers(arrays[0])[0],
            Numbers(arrays[1]),
            Numbers(arrays[2]),
            Numbers(arrays[3]),
            Numbers(arrays[4]),
            Numbers(arrays[0])[1]
        );

    private static byte[] Join(double[][] arrays) => Bytes([.. arrays.SelectMany(array => array.Prepend(array.Length))]);

    private static IEnumerable<ArraySegment<byte>> Split(byte[] bytes)
    {
        for (int at = 0; at < bytes.Length; )
        {
            var array = new ArraySegment<byte>(
                bytes,
                at + sizeof(double),
                sizeof(double) * (int)BitConverter.ToDouble(bytes, at)
            );
            at = array.Offset + array.Count;
            yield return array;
        }
    }
}
