using System.Runtime.InteropServices;
using System.Text;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>The stored form of a network, in the database and in bundles. Every bit of every number survives it.</summary>
/// <remarks>
/// Version 1: "SCN", the version, a flags byte, the counts of firms and links, the labels (UTF-8, each after its length), each
/// link's supplier and customer, then the flows and the final demand where flagged. Integers are LEB128, amounts are
/// little-endian doubles. It is not compressed, so decoding takes memory in proportion to the bytes given.
/// Version 2 is for a network with attributes. The same is followed by a column for each attribute: a byte that says whether it
/// is there, and then an entry for each firm or link. Absent text is empty, and an absent amount is -1.
/// </remarks>
public static class NetworkCodec
{
    private const byte Plain = 1,
        WithAttributes = 2,
        HasFlows = 1,
        HasFinalDemand = 2;
    private const int MaxFirms = 10_000_000,
        MaxLinks = 50_000_000;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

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
        var (ofFirms, ofLinks) = (network.FirmAttributes, network.LinkAttributes);
        bool isPlain = ofFirms == FirmAttributes.None && ofLinks == LinkAttributes.None;
        using var writer = new BinaryWriter(stream, StrictUtf8, leaveOpen: true);
        writer.Write(Signature);
        writer.Write(isPlain ? Plain : WithAttributes);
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
        if (isPlain)
            return;

        foreach (var texts in (IReadOnlyList<string?>?[])[ofFirms.Names, ofFirms.Sectors, ofFirms.Regions, ofLinks.Products])
            Column(texts, text => writer.Write(text ?? ""));
        foreach (
            var amounts in (IReadOnlyList<double?>?[])[ofFirms.Stock, ofFirms.SpareCapacity, ofFirms.FinalDemand, ofLinks.Stock]
        )
            Column(amounts, amount => writer.Write(amount ?? -1));
        Column(ofLinks.Needs, need => writer.Write((byte)need));
        Column(ofLinks.LeadTimes, writer.Write7BitEncodedInt);

        void Column<T>(IReadOnlyList<T>? entries, Action<T> write)
        {
            writer.Write(entries is not null);
            foreach (var entry in entries ?? [])
                write(entry);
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
        if (version is not (Plain or WithAttributes))
            throw new InvalidDataException(
                $"The network is stored in format {version}; this release reads formats {Plain} and {WithAttributes}."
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
        var (ofFirms, ofLinks) = version == Plain ? default : ReadAttributes(reader, firms, linkCount);

        if (Remaining(reader) > 0)
            throw new FormatException("Bytes follow its end.");
        if (labels.Distinct().Count() != firms)
            throw new FormatException("Two firms have the same label.");
        if (HasRepeats(links))
            throw new FormatException("A link appears twice.");
        return new SupplyNetwork(
            labels,
            ImmutableCollectionsMarshal.AsImmutableArray(links),
            flows is null ? null : ImmutableCollectionsMarshal.AsImmutableArray(flows),
            finalDemand
        ).With(ofFirms, ofLinks);
    }

    private static (FirmAttributes, LinkAttributes) ReadAttributes(BinaryReader reader, int firms, int links)
    {
        var ofFirms = new FirmAttributes
        {
            Names = Texts(firms),
            Sectors = Texts(firms),
            Regions = Texts(firms),
        };
        var products = Texts(links);
        return (
            ofFirms with
            {
                Stock = Amounts(firms),
                SpareCapacity = Amounts(firms),
                FinalDemand = Amounts(firms),
            },
            new()
            {
                Products = products,
                Stock = Amounts(links),
                Needs = Column(links, () => (Need)reader.ReadByte()),
                LeadTimes = Column(links, reader.Read7BitEncodedInt),
            }
        );

        T[]? Column<T>(int count, Func<T> read) => reader.ReadBoolean() ? ReadMany(count, read) : null;

        string?[]? Texts(int count) => Column(count, () => ReadText(reader) is not "" and var text ? text : null);

        double?[]? Amounts(int count) =>
            Column<double?>(count, () => reader.ReadDouble() is not -1 and var amount ? amount : null);
    }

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
