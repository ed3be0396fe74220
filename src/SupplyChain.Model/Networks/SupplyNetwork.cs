using System.Collections;
using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace SupplyChain.Model.Networks;

/// <summary>A link that carries the supplier's good to the customer. Firms are numbered from 0.</summary>
/// <param name="Supplier">The firm that sells.</param>
/// <param name="Customer">The firm that needs the good to produce.</param>
public readonly record struct Link(int Supplier, int Customer);

/// <summary>A fixed supply network. A firm may supply itself, and may have no suppliers or no customers.</summary>
public sealed class SupplyNetwork
{
    private readonly Lazy<Guid> _fingerprint;

    /// <summary>Makes a network from copies of the given lists.</summary>
    /// <param name="labels">A name for each firm.</param>
    /// <param name="links">The links. Only those with different products may join the same two firms.</param>
    /// <param name="flows">Each link's flow in the stationary state, or null where every input counts alike.</param>
    /// <param name="finalDemand">What households order of each good, or null to use <see cref="Parameters.Demand"/>. Needs flows.</param>
    public SupplyNetwork(
        IEnumerable<string> labels,
        IEnumerable<Link> links,
        IEnumerable<double>? flows = null,
        IEnumerable<double>? finalDemand = null
    )
    {
        Labels = [.. labels];
        // What cannot change needs no copy, which halves the memory that a large network takes to make.
        Links = links is ImmutableArray<Link> fixedLinks
            ? ImmutableCollectionsMarshal.AsArray(fixedLinks)!.AsReadOnly()
            : [.. links];
        Flows = (
            flows is ImmutableArray<double> fixedFlows ? ImmutableCollectionsMarshal.AsArray(fixedFlows) : flows?.ToArray()
        )?.AsReadOnly();
        FinalDemand = finalDemand?.ToArray().AsReadOnly();
        _fingerprint = new(Hash);

        if (Firms == 0)
            throw new ArgumentException("A network needs at least one firm.", nameof(labels));
        if (Links.Any(link => (uint)link.Supplier >= Firms || (uint)link.Customer >= Firms))
            throw new ArgumentException("A link names a firm that has no label.", nameof(links));
        if (Flows is not null && (Flows.Count != Links.Count || !Flows.All(flow => flow > 0 && double.IsFinite(flow))))
            throw new ArgumentException("Each link needs one positive flow.", nameof(flows));
        if (
            FinalDemand is not null
            && (Flows is null || FinalDemand.Count != Firms || !FinalDemand.All(c => c >= 0 && double.IsFinite(c)))
        )
            throw new ArgumentException(
                "Final demand needs flows, and one amount of 0 or more for each firm.",
                nameof(finalDemand)
            );
    }

    private SupplyNetwork(SupplyNetwork network, FirmAttributes ofFirms, LinkAttributes ofLinks)
    {
        (Labels, Links, Flows, FinalDemand) = (network.Labels, network.Links, network.Flows, network.FinalDemand);
        (FirmAttributes, LinkAttributes) = (ofFirms, ofLinks);
        _fingerprint = new(Hash);

        foreach (var kind in AttributeKind.All)
        {
            if (kind.In(this) is { } column && (column.Count != kind.CountIn(this) || !column.Cast<object?>().All(kind.Admits)))
                throw new ArgumentException(
                    $"Each {(kind.IsOfLinks ? "link" : "firm")} needs one {kind.Name}, which is {kind.Allowed}."
                );
        }
        if (ofFirms.FinalDemand is not null && (Flows is null || FinalDemand is not null))
            throw new ArgumentException("A firm's finalDemand is for a network with flows and no final demand.", nameof(ofFirms));
    }

    /// <summary>The number of firms.</summary>
    public int Firms => Labels.Count;

    /// <summary>Each firm's name.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>The links.</summary>
    public IReadOnlyList<Link> Links { get; }

    /// <summary>Each link's stationary flow, or null.</summary>
    public IReadOnlyList<double>? Flows { get; }

    /// <summary>What households order of each good, or null.</summary>
    public IReadOnlyList<double>? FinalDemand { get; }

    /// <summary>What the network says of its firms.</summary>
    public FirmAttributes FirmAttributes { get; } = FirmAttributes.None;

    /// <summary>What the network says of its links.</summary>
    public LinkAttributes LinkAttributes { get; } = LinkAttributes.None;

    /// <summary>A hash of the whole content: equal for equal networks, on any machine.</summary>
    public Guid Fingerprint => _fingerprint.Value;

    /// <summary>The same network with copies of these attributes in place of its own. Those not given are kept.</summary>
    /// <exception cref="ArgumentException">A column has the wrong length, or a value that is not allowed.</exception>
    public SupplyNetwork With(FirmAttributes? firms = null, LinkAttributes? links = null) =>
        WithColumns(kind =>
            (kind.IsOfLinks ? links : (object?)firms) is { } given
                ? ((IEnumerable?)kind.Property.GetValue(given))?.Cast<object?>() ?? []
                : null
        );

    /// <summary>What to call a firm: its name, or else its label.</summary>
    public string NameOf(int firm) => FirmAttributes.Names?[firm] ?? Labels[firm];

    /// <summary>What a link carries: its product, or else its supplier's sector, or else its supplier's label.</summary>
    public string ProductOf(int link) => ProductOf(link, PoolBy.Sector);

    /// <summary>The same, but without the sector if only named products are pooled.</summary>
    public string ProductOf(int link, PoolBy poolBy) =>
        LinkAttributes.Products?[link]
        ?? (poolBy == PoolBy.Sector ? FirmAttributes.Sectors?[Links[link].Supplier] : null)
        ?? Labels[Links[link].Supplier];

    /// <summary>A link's need, or null where the network does not say.</summary>
    public Need? NeedOf(int link) =>
        LinkAttributes.Needs?[link] is Need.Important or Need.Optional ? LinkAttributes.Needs[link]
        : LinkAttributes.NeedIsGiven?[link] ?? LinkAttributes.Needs is not null ? Need.Critical
        : null;

    /// <summary>The steps that a link's customer holds of it, or null where the network does not say.</summary>
    internal double? StockOf(int link) => LinkAttributes.Stock?[link] ?? FirmAttributes.Stock?[Links[link].Customer];

    /// <summary>The network with new values, by the number of the firm or link. Where there is none, it keeps its own.</summary>
    internal SupplyNetwork WithValues(Func<AttributeKind, Func<int, object?>?> valuesOf)
    {
        var columns = AttributeKind.All.ToDictionary(
            kind => kind,
            kind =>
                valuesOf(kind) is { } given
                    ? Enumerable.Range(0, kind.CountIn(this)).Select(place => given(place) ?? kind.Of(this, place))
                    : null
        );
        if (columns[AttributeKind.LinkNeed] is { } needs)
        {
            bool byDefault = needs.Any(need => need is Need.Important or Need.Optional);
            columns[AttributeKind.NeedIsGiven] = needs.Select(need => need is not null == byDefault ? null : (object)!byDefault);
        }
        return WithColumns(kind => columns[kind]);
    }

    /// <param name="columnOf">A whole new column, or null to keep the network's own.</param>
    internal SupplyNetwork WithColumns(Func<AttributeKind, IEnumerable<object?>?> columnOf)
    {
        var (firms, links) = (FirmAttributes with { }, LinkAttributes with { });
        foreach (var kind in AttributeKind.All)
        {
            if (columnOf(kind) is { } values)
                kind.Property.SetValue(kind.IsOfLinks ? links : firms, kind.Column(values));
        }
        return new(this, firms, links);
    }

    private Guid Hash()
    {
        using var sha = SHA256.Create();
        using (var hashed = new CryptoStream(Stream.Null, sha, CryptoStreamMode.Write))
        using (var writer = new BinaryWriter(new BufferedStream(hashed), Encoding.UTF8))
        {
            foreach (int count in (int[])[Firms, Links.Count, Flows?.Count ?? -1, FinalDemand?.Count ?? -1])
                writer.Write(count);
            foreach (string label in Labels)
                writer.Write(label);
            foreach (var link in Links)
                writer.Write((long)link.Supplier << 32 | (uint)link.Customer);
            foreach (double amount in (Flows ?? []).Concat(FinalDemand ?? []))
                writer.Write(amount);

            // Absent columns add nothing, so a network without attributes keeps the fingerprint under which it is stored.
            foreach (var kind in AttributeKind.All.Where(kind => kind.In(this) is not null))
            {
                writer.Write((int)kind.Tag);
                kind.Write(this, writer, writer.Write);
            }
        }
        return new Guid(sha.Hash.AsSpan(0, 16));
    }
}
