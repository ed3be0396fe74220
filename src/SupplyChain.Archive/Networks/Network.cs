namespace SupplyChain.Archive.Networks;

/// <summary>An imported network. Its content never changes.</summary>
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
}
