using System.Linq.Expressions;

namespace SupplyChain.Archive.Networks;

/// <summary>An imported network. Its content never changes.</summary>
[Index(nameof(FamilyId))]
public sealed class Network
{
    public Guid Id { get; init; } = Guid.CreateVersion7();

    public required string Name { get; init; }

    public required string Author { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>A deleted network is kept while a deleted experiment that could be restored still uses it.</summary>
    public DateTimeOffset? DeletedAt { get; set; }

    public required int Firms { get; init; }

    public required int Links { get; init; }

    public required byte[] Content { get; init; }

    public string[] Warnings { get; init; } = [];

    /// <summary>How the file was read, as JSON.</summary>
    public string? Details { get; init; }

    /// <summary>The network that it was made from, which may be gone.</summary>
    public Guid? ParentId { get; init; }

    /// <summary>The id of the first version, or null in that one itself.</summary>
    public Guid? FamilyId { get; init; }

    public int Version { get; init; } = 1;

    /// <summary>How it differs from its parent, in words.</summary>
    public string? Change { get; init; }

    internal static Expression<Func<Network, bool>> IsOf(Guid? family) =>
        network => family != null && (network.Id == family || network.FamilyId == family);
}
