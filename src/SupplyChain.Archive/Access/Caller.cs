using System.Security.Claims;

namespace SupplyChain.Archive.Access;

public enum Role
{
    Viewer,
    Member,
    Admin,
}

/// <summary>Who is asking.</summary>
public sealed record Caller(string Name, Role Role)
{
    /// <summary>Whoever reaches a service on loopback that has no users.</summary>
    public static Caller Local { get; } = new("local", Role.Admin);

    public bool MayWrite => Role >= Role.Member;

    /// <summary>The signed-in user. <see cref="Local"/> is signed in too, so anybody else may change nothing.</summary>
    public static Caller From(ClaimsPrincipal user) =>
        user.Identity is { IsAuthenticated: true, Name: { } name }
            ? new(name, Enum.TryParse(user.FindFirstValue(ClaimTypes.Role), ignoreCase: true, out Role role) ? role : Role.Viewer)
            : new("anonymous", Role.Viewer);

    public bool MayChange(string author) => Role == Role.Admin || (Role == Role.Member && author == Name);

    public void MustWrite()
    {
        if (!MayWrite)
            throw new RefusedException(Refusal.Forbidden, $"{Name} is a viewer, and cannot add or change anything.");
    }

    public void MustOwn(string author)
    {
        MustWrite();
        if (!MayChange(author))
            throw new RefusedException(Refusal.Forbidden, $"Only its author, {author}, or an admin can change this.");
    }
}
