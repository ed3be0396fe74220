namespace SupplyChain.Archive.Access;

/// <summary>
/// The user whom a provider's account stands for. Issuer and subject are all that never passes to another person. It outlasts
/// the user's removal, so that one who returns has their name and their work again.
/// </summary>
public sealed record ProviderIdentity(string Issuer, string Subject, string UserName);
