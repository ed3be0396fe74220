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
    /// <param name="links">The links, none of them twice.</param>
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
        Links = [.. links];
        Flows = flows?.ToArray().AsReadOnly();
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

    /// <summary>A hash of the whole content: equal for equal networks, on any machine.</summary>
    public Guid Fingerprint => _fingerprint.Value;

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
        }
        return new Guid(sha.Hash.AsSpan(0, 16));
    }
}
