using System.Security.Cryptography;

namespace SupplyChain.Archive.Access;

public sealed class User(string name, Role role, DateTimeOffset createdAt)
{
    public const int MaxNameLength = 64;

    public string Name { get; init; } = name;

    public Role Role { get; set; } = role;

    public DateTimeOffset CreatedAt { get; init; } = createdAt;

    public List<AccessToken> Tokens { get; } = [];
}

/// <summary>What is kept of a token: enough to recognise it, and not enough to use it.</summary>
public sealed class AccessToken
{
    public const int MaxLabelLength = 100;

    /// <summary>A short public name, by which the token is revoked.</summary>
    public required string Id { get; init; }

    public required string UserName { get; init; }

    public User User { get; init; } = null!;

    public required string Label { get; init; }

    /// <summary>SHA-256. A token is long and random, so unlike a password it needs no slow hash.</summary>
    public required byte[] Hash { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    public DateTimeOffset? LastUsedAt { get; set; }

    /// <summary>Set only on the token of a browser that signed in through a provider, which has to be asked again now and then.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>The browsers that used it and signed out. Those signed in are not listed, so that signing in needs no write.</summary>
    public Guid[] EndedSessions { get; init; } = [];

    public bool Is(string secret) => Hash.AsSpan().SequenceEqual(Credentials.Hash(secret));

    internal static AccessToken For(
        string user,
        string label,
        string secret,
        DateTimeOffset now,
        DateTimeOffset? expiresAt = null
    ) =>
        new()
        {
            Id = RandomNumberGenerator.GetHexString(10, lowercase: true),
            UserName = user,
            Label = label,
            Hash = Credentials.Hash(secret),
            CreatedAt = now,
            ExpiresAt = expiresAt,
        };
}
