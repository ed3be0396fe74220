namespace SupplyChain.Archive.Access;

/// <summary>
/// The user whom a provider's account stands for. Issuer and subject are all that never passes to another person. It outlasts
/// the user's removal, so that one who returns has their name and their work again.
/// </summary>
public sealed class ProviderIdentity
{
    public required string Issuer { get; init; }

    public required string Subject { get; init; }

    public required string UserName { get; init; }
}
