using System.Buffers.Binary;

namespace SupplyChain.Experiments.Replicas;

/// <summary>
/// A replica's stored bytes, little-endian: the outcome (1 byte), the steps simulated and the crash time (4 each, −1 for none),
/// then the figures in the order of their tags (8 each, NaN for none), without any trailing ones that do not exist.
/// </summary>
public static class ReplicaCodec
{
    private const int HeaderBytes = 9;

    public static byte[] Encode(ReplicaResult result)
    {
        Span<double?> figures = stackalloc double?[ReplicaMeasure.ByTag.Length];
        foreach (var measure in ReplicaMeasure.ByTag)
            figures[measure.Tag] = measure.Of(ref result);
        while (figures is [.., null])
            figures = figures[..^1];

        byte[] bytes = new byte[HeaderBytes + figures.Length * sizeof(double)];
        bytes[0] = (byte)result.Outcome;
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(1), result.StepsSimulated);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(5), result.CrashTime ?? -1);
        for (int i = 0; i < figures.Length; i++)
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(HeaderBytes + i * sizeof(double)), figures[i] ?? double.NaN);
        return bytes;
    }

    public static ReplicaResult Decode(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < HeaderBytes || !Enum.IsDefined((Outcome)bytes[0]))
            throw new InvalidDataException("A stored replica is damaged.");

        int crashTime = BinaryPrimitives.ReadInt32LittleEndian(bytes[5..]);
        var result = new ReplicaResult(
            (Outcome)bytes[0],
            BinaryPrimitives.ReadInt32LittleEndian(bytes[1..]),
            crashTime < 0 ? null : crashTime
        );
        foreach (var measure in ReplicaMeasure.ByTag)
        {
            var rest = bytes[Math.Min(bytes.Length, HeaderBytes + measure.Tag * sizeof(double))..];
            if (BinaryPrimitives.TryReadDoubleLittleEndian(rest, out double figure) && double.IsFinite(figure))
                measure.Set(ref result, figure);
        }
        return result;
    }
}
