using System.Buffers.Binary;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Replicas;

/// <summary>
/// A replica's stored bytes, little-endian: the outcome (1 byte), the steps simulated and the crash time (4 each, −1 for none),
/// then the figures (8 each, NaN for none) without any trailing ones that do not exist. New figures go at the end.
/// </summary>
public static class ReplicaCodec
{
    private const int HeaderBytes = 9;

    public static byte[] Encode(in ReplicaResult result)
    {
        ReadOnlySpan<double?> figures =
        [
            result.LostOutput,
            result.Output,
            result.ExcessVolatility,
            result.SettledExcessVolatility,
            result.Skewness,
            result.HouseholdFill,
            result.FirmVolatility,
            result.Comovement,
            result.LostDemand,
            result.LowestOutput,
        ];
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
        return new((Outcome)bytes[0], BinaryPrimitives.ReadInt32LittleEndian(bytes[1..]), crashTime < 0 ? null : crashTime)
        {
            LostOutput = Figure(bytes, 0),
            Output = Figure(bytes, 1),
            ExcessVolatility = Figure(bytes, 2),
            SettledExcessVolatility = Figure(bytes, 3),
            Skewness = Figure(bytes, 4),
            HouseholdFill = Figure(bytes, 5),
            FirmVolatility = Figure(bytes, 6),
            Comovement = Figure(bytes, 7),
            LostDemand = Figure(bytes, 8),
            LowestOutput = Figure(bytes, 9),
        };
    }

    private static double? Figure(ReadOnlySpan<byte> bytes, int position) =>
        HeaderBytes + position * sizeof(double) is var start
        && start + sizeof(double) <= bytes.Length
        && BinaryPrimitives.ReadDoubleLittleEndian(bytes[start..]) is var figure
        && double.IsFinite(figure)
            ? figure
            : null;
}
