using System.Collections;
using System.Runtime.InteropServices;
using System.Text;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>The stored form of a network, in the database and in bundles. Every bit of every number survives it.</summary>
/// <remarks>
/// Version 1: "SCN", the version, a flags byte, the counts of firms and links, the labels (UTF-8, each after its length), each
/// link's supplier and customer, then the flows and the final demand where flagged. Integers are LEB128, amounts are
/// little-endian doubles. It is not compressed, so decoding takes memory in proportion to the bytes given.
/// Version 2 adds the ten attributes of release 1.1.0: for each, a byte that says whether it is there, and then an entry for each
/// firm or link. Version 3 adds any: their number, and each one's tag and entries. A network takes the lowest version that holds it.
/// </remarks>
public static class NetworkCodec
{
    private const byte Plain = 1,
        FixedColumns = 2,
        TaggedColumns = 3,
        HasFlows = 1,
        HasFinalDemand = 2;
    private const int MaxFirms = 10_000_000,
        MaxLinks = 50_000_000;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private static readonly byte[] FixedTags = [0, 1, 2, 6, 3, 4, 5, 7, 8, 9];

    private static ReadOnlySpan<byte> Signature => "SCN"u8;

    public static byte[] Encode(SupplyNetwork network)
    {
        // Measured first, since a growing buffer would take three times the memory.
        using var counter = new ByteCounter();
        Write(network, counter);
        byte[] bytes = new byte[counter.Length];
        Write(network, new MemoryStream(bytes));
        return bytes;
    }

    private static void Write(SupplyNetwork network, Stream stream)
    {
        var kinds = AttributeKind.All.Where(kind => kind.In(network) is not null).ToList();
        byte version =
            kinds.Count == 0 ? Plain
            : kinds.TrueForAll(kind => FixedTags.Contains(kind.Tag)) ? FixedColumns
            : TaggedColumns;
        using var writer = new BinaryWriter(stream, StrictUtf8, leaveOpen: true);
        writer.Write(Signature);
        writer.Write(version);
        writer.Write((byte)((network.Flows is null ? 0 : HasFlows) | (network.FinalDemand is null ? 0 : HasFinalDemand)));
        writer.Write7BitEncodedInt(network.Firms);
        writer.Write7BitEncodedInt(network.Links.Count);
        foreach (string label in network.Labels)
            writer.Write(label);
        foreach (var link in network.Links)
        {
            writer.Write7BitEncodedInt(link.Supplier);
            writer.Write7BitEncodedInt(link.Customer);
        }
        foreach (double amount in (network.Flows ?? []).Concat(network.FinalDemand ?? []))
            writer.Write(amount);

        if (version == TaggedColumns)
            writer.Write((byte)kinds.Count);
        foreach (var kind in version == FixedColumns ? FixedTags.Select(Tagged) : kinds)
        {
            writer.Write(version == TaggedColumns ? kind.Tag : Convert.ToByte(kinds.Contains(kind)));
            kind.Write(network, writer, writer.Write7BitEncodedInt);
        }
    }

    /// <exception cref="InvalidDataException">The bytes are not a stored network, or one of a later version.</exception>
    public static SupplyNetwork Decode(byte[] bytes)
    {
        if (!bytes.AsSpan().StartsWith(Signature))
            throw new InvalidDataException("These bytes are not a stored network.");
        try
        {
            using var reader = new BinaryReader(new MemoryStream(bytes, Signature.Length, bytes.Length - Signature.Length));
            return Read(reader);
        }
        catch (Exception cause) when (cause is EndOfStreamException or FormatException or ArgumentException)
        {
            throw new InvalidDataException($"The stored network is damaged: {cause.Message}", cause);
        }
    }

    private static SupplyNetwork Read(BinaryReader reader)
    {
        byte version = reader.ReadByte();
        if (version is < Plain or > TaggedColumns)
            throw new InvalidDataException(
                $"The network is stored in format {version}; this release reads formats up to {TaggedColumns}."
            );
        byte flags = reader.ReadByte();
        if (flags > (HasFlows | HasFinalDemand))
            throw new FormatException("It has unknown flags.");

        int firms = ReadCount(reader, MaxFirms, leastBytesEach: 1);
        int linkCount = ReadCount(reader, MaxLinks, leastBytesEach: 2);
        var labels = ReadMany(firms, () => ReadText(reader));
        var links = ReadMany(linkCount, () => new Link(reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt()));
        var flows = (flags & HasFlows) == 0 ? null : ReadMany(linkCount, reader.ReadDouble);
        var finalDemand = (flags & HasFinalDemand) == 0 ? null : ReadMany(firms, reader.ReadDouble);
        var columns = new Dictionary<AttributeKind, IList?>();
        int columnCount =
            version == Plain ? 0
            : version == FixedColumns ? FixedTags.Length
            : reader.ReadByte();
        for (int column = 0; column < columnCount; column++)
        {
            var kind = Tagged(version == TaggedColumns ? reader.ReadByte() : FixedTags[column]);
            if (version == TaggedColumns || reader.ReadBoolean())
                columns.Add(
                    kind,
                    kind.Column(Enumerable.Range(0, kind.IsOfLinks ? linkCount : firms).Select(_ => ReadValue(reader, kind.Unit)))
                );
        }

        if (Remaining(reader) > 0)
            throw new FormatException("Bytes follow its end.");
        if (labels.Distinct().Count() != firms)
            throw new FormatException("Two firms have the same label.");
        var products = columns.GetValueOrDefault(AttributeKind.OfLink("product"));
        if (HasRepeats(links) && links.Select((link, place) => (link, products?[place])).Distinct().Count() < linkCount)
            throw new FormatException("A link appears twice.");
        return new SupplyNetwork(
            labels,
            ImmutableCollectionsMarshal.AsImmutableArray(links),
            flows is null ? null : ImmutableCollectionsMarshal.AsImmutableArray(flows),
            finalDemand
        ).WithColumns(kind => columns.GetValueOrDefault(kind)?.Cast<object?>());
    }

    private static AttributeKind Tagged(byte tag) =>
        AttributeKind.All.FirstOrDefault(kind => kind.Tag == tag)
        ?? throw new InvalidDataException($"The network has an attribute of a later release, with the tag {tag}.");

    private static object? ReadValue(BinaryReader reader, Unit unit) =>
        unit switch
        {
            Unit.Text => ReadText(reader) is not "" and var text ? text : null,
            Unit.WholeSteps => reader.Read7BitEncodedInt(),
            Unit.Need => (Need)reader.ReadByte(),
            Unit.YesOrNo => reader.ReadSByte() is >= 0 and var answer ? answer > 0 : null,
            _ => reader.ReadDouble() is not -1 and var amount ? amount : null,
        };

    private static string ReadText(BinaryReader reader) =>
        StrictUtf8.GetString(reader.ReadBytes(ReadCount(reader, int.MaxValue, 1)));

    // A count is checked against the bytes that are left before anything is allocated for it.
    private static int ReadCount(BinaryReader reader, int limit, int leastBytesEach)
    {
        int count = reader.Read7BitEncodedInt();
        return count >= 0 && count <= limit && count <= Remaining(reader) / leastBytesEach
            ? count
            : throw new FormatException("It declares more than it holds, or more than the format allows.");
    }

    private static T[] ReadMany<T>(int count, Func<T> read)
    {
        var items = new T[count];
        for (int i = 0; i < count; i++)
            items[i] = read();
        return items;
    }

    private static bool HasRepeats(Link[] links)
    {
        long[] keys = Array.ConvertAll(links, link => (long)link.Supplier << 32 | (uint)link.Customer);
        Array.Sort(keys);
        for (int i = 1; i < keys.Length; i++)
            if (keys[i] == keys[i - 1])
                return true;
        return false;
    }

    private static long Remaining(BinaryReader reader) => reader.BaseStream.Length - reader.BaseStream.Position;

    private sealed class ByteCounter : MemoryStream
    {
        private long _length;

        public override long Length => _length;

        public override void Write(byte[] buffer, int offset, int count) => _length += count;

        public override void Write(ReadOnlySpan<byte> buffer) => _length += buffer.Length;

        public override void WriteByte(byte value) => _length++;
    }
}
