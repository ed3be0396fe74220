using System.Security.Claims;
using System.Security.Cryptography;
using System.Text;

namespace SupplyChain.Archive.Access;

/// <summary>Finds out whose a token is. Nothing is cached, so a revocation holds at once on every server.</summary>
public sealed class Credentials(IDbContextFactory<ArchiveContext> contexts, TimeProvider time)
{
    /// <summary>The claim of the sign-in cookie. It holds the token itself, so a copy of the database cannot forge one.</summary>
    public const string SecretClaim = "secret";

    /// <summary>Tells a browser's sign-in from the other uses of its token, so that it can end alone.</summary>
    public const string SessionClaim = "session";

    private const string TokenClaim = "token";
    private static readonly TimeSpan LastUsePrecision = TimeSpan.FromMinutes(1);

    /// <summary>Whoever reaches a service that listens only on loopback and has no users.</summary>
    public static ClaimsPrincipal Local => Principal(Caller.Local.Name, Caller.Local.Role, tokenId: null, session: null);

    public static string NewSecret() => "sct_" + RandomNumberGenerator.GetHexString(48, lowercase: true);

    /// <summary>The token that the principal showed, or null if it needed none.</summary>
    public static string? TokenIdOf(ClaimsPrincipal principal) => principal.FindFirstValue(TokenClaim);

    public static Guid? SessionOf(ClaimsPrincipal principal) =>
        Guid.TryParse(principal.FindFirstValue(SessionClaim), out var session) ? session : null;

    public async Task<bool> AnyUsersAsync(CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await db.Set<User>().AnyAsync(cancellation);
    }

    public async Task<ClaimsPrincipal?> FindAsync(string secret, Guid? session = null, CancellationToken cancellation = default)
    {
        byte[] hash = Hash(secret);
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var matching = Valid(db, session).Where(token => token.Hash == hash);
        var found = await matching
            .Select(token => new
            {
                token.Id,
                token.UserName,
                token.User.Role,
                token.LastUsedAt,
            })
            .SingleOrDefaultAsync(cancellation);
        if (found is null)
            return null;

        var now = time.GetUtcNow();
        if (found.LastUsedAt is null || now - found.LastUsedAt > LastUsePrecision)
        {
            try
            {
                await matching.ExecuteUpdateAsync(set => set.SetProperty(token => token.LastUsedAt, now), cancellation);
            }
            catch (Exception e) when (DatabaseTrouble.Caused(e))
            {
                // A database that takes no writes can still be read.
            }
        }
        return Principal(found.UserName, found.Role, found.Id, session);
    }

    /// <summary>Whether somebody who was let in earlier would be let in now, in the same role.</summary>
    public async Task<bool> StillHoldAsync(ClaimsPrincipal principal, CancellationToken cancellation = default)
    {
        if (TokenIdOf(principal) is not { } id)
            return !await AnyUsersAsync(cancellation);

        var role = Caller.From(principal).Role;
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await Valid(db, SessionOf(principal)).AnyAsync(token => token.Id == id && token.User.Role == role, cancellation);
    }

    /// <summary>Ends a browser's sign-in, in all its tabs and for any copy of its cookie. A pasted token stays good elsewhere.</summary>
    /// <returns>False if the database takes no writes, so that the session goes on.</returns>
    public async Task<bool> TryEndSessionAsync(ClaimsPrincipal principal)
    {
        if (SessionOf(principal) is not { } session)
            return true;

        string? id = TokenIdOf(principal);
        await using var db = await contexts.CreateDbContextAsync();
        try
        {
            await db.Database.ExecuteSqlAsync(
                $"""
                DELETE FROM tokens WHERE id = {id} AND expires_at IS NOT NULL;
                UPDATE tokens SET ended_sessions = array_append(ended_sessions, {session}) WHERE id = {id}
                """
            );
            return true;
        }
        catch (Exception e) when (DatabaseTrouble.Caused(e))
        {
            return false;
        }
    }

    internal static byte[] Hash(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    private IQueryable<AccessToken> Valid(ArchiveContext db, Guid? session)
    {
        var now = time.GetUtcNow();
        var tokens = db.Set<AccessToken>().Where(token => token.ExpiresAt == null || token.ExpiresAt > now);
        return session is { } id ? tokens.Where(token => !token.EndedSessions.Contains(id)) : tokens;
    }

    private static ClaimsPrincipal Principal(string name, Role role, string? tokenId, Guid? session)
    {
        var identity = new ClaimsIdentity(
            [new(ClaimTypes.NameIdentifier, name), new(ClaimTypes.Name, name), new(ClaimTypes.Role, role.ToString())],
            tokenId is null ? "Loopback" : "Token"
        );
        if (tokenId is not null)
            identity.AddClaim(new Claim(TokenClaim, tokenId));
        if (session is { } id)
            identity.AddClaim(new Claim(SessionClaim, id.ToString()));
        return new ClaimsPrincipal(identity);
    }
}
