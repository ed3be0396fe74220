using System.Buffers;
using System.Buffers.Binary;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Model;

namespace SupplyChain.Archive;

/// <summary>
/// Consecutive replicas of a cell, stored as one row. A lone replica is just its <see cref="ReplicaCodec"/> bytes. In a longer
/// batch, each one's bytes follow their length (2 bytes, little-endian).
/// </summary>
internal readonly record struct ReplicaBatch(Guid Cell, int First, short Count, byte[] Data)
{
    /// <summary>A reader looks back this far for a batch that reaches into its range, so it may never be lowered.</summary>
    public const int MostReplicas = 32;

    /// <summary>Packs each unbroken run. Of two batches with one start, only the longer is given.</summary>
    public static IReadOnlyCollection<ReplicaBatch> Pack(IEnumerable<StoredReplica> replicas)
    {
        var batches = new Dictionary<(Guid Cell, int First), ReplicaBatch>();
        var buffer = new ArrayBufferWriter<byte>();
        var (cell, first, count) = (Guid.Empty, 0, 0);
        foreach (var stored in replicas)
        {
            if (count == MostReplicas || stored.Cell != cell || stored.Replica != first + count)
                Close();
            if (count++ == 0)
                (cell, first) = (stored.Cell, stored.Replica);

            byte[] bytes = ReplicaCodec.Encode(stored.Result);
            BinaryPrimitives.WriteUInt16LittleEndian(buffer.GetSpan(sizeof(ushort)), checked((ushort)bytes.Length));
            buffer.Advance(sizeof(ushort));
            buffer.Write(bytes);
        }
        Close();
        return batches.Values;

        void Close()
        {
            if (count > batches.GetValueOrDefault((cell, first)).Count)
                batches[(cell, first)] = new(
                    cell,
                    first,
                    (short)count,
                    buffer.WrittenSpan[(count == 1 ? sizeof(ushort) : 0)..].ToArray()
                );
            buffer.ResetWrittenCount();
            count = 0;
        }
    }

    public static ReplicaResult[] Unpack(ReadOnlySpan<byte> data, int count)
    {
        if (count == 1)
            return [ReplicaCodec.Decode(data)];

        var results = new ReplicaResult[count];
        for (int i = 0; i < count; i++)
        {
            if (!BinaryPrimitives.TryReadUInt16LittleEndian(data, out ushort length) || data.Length < sizeof(ushort) + length)
                throw new InvalidDataException("A stored batch of replicas is damaged.");
            results[i] = ReplicaCodec.Decode(data.Slice(sizeof(ushort), length));
            data = data[(sizeof(ushort) + length)..];
        }
        return results;
    }
}
