using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;

namespace SupplyChain.Archive.Access;

/// <summary>
/// Manages users and tokens. Admins manage everybody's, and others their own tokens.
/// A change that is refused throws an <see cref="OperatorException"/> that says why.
/// </summary>
public sealed partial class UserService(IDbContextFactory<ArchiveContext> contexts, TimeProvider time)
{
    public const int MinSecretLength = 32;

    public async Task<List<User>> ListAsync(Caller caller)
    {
        var now = time.GetUtcNow();
        await using var db = await contexts.CreateDbContextAsync();
        return await db.Set<User>()
            .AsNoTracking()
            .Where(user => caller.Role == Role.Admin || user.Name == caller.Name)
            .Include(user =>
                user.Tokens.Where(token => token.ExpiresAt == null || token.ExpiresAt > now).OrderBy(token => token.CreatedAt)
            )
            .OrderBy(user => user.Name)
            .ToListAsync();
    }

    /// <summary>Why a name cannot be a user's, or null if it can.</summary>
    public static string? FaultOfName(string name) =>
        !ValidName().IsMatch(name) || name.Length > User.MaxNameLength
            ? $"A name is 1 to {User.MaxNameLength} lower-case letters, digits and . _ @ -, and starts with a letter or digit."
        : name == Caller.Local.Name ? $"The name '{name}' is kept for work done without signing in."
        : null;

    /// <summary>Adds a user with a first token, and returns that token. It cannot be read again.</summary>
    public async Task<string> AddAsync(Caller caller, string name, Role role, string? secret = null)
    {
        RequireAdmin(caller);
        RequireKnown(role);
        if (FaultOfName(name) is { } fault)
            throw new OperatorException(fault);
        secret ??= Credentials.NewSecret();
        if (secret.Length < MinSecretLength || secret.Any(c => c is <= ' ' or > '~'))
            throw new OperatorException($"A token needs at least {MinSecretLength} ASCII characters, and no spaces.");

        await ChangeAsync(async db =>
        {
            if (await db.Set<User>().AnyAsync(user => user.Name == name))
                throw new OperatorException($"There already is a user '{name}'.");

            // Whoever had the name through a provider must not sign in as its new owner.
            await db.Set<ProviderIdentity>().Where(identity => identity.UserName == name).ExecuteDeleteAsync();
            db.Add(
                new User
                {
                    Name = name,
                    Role = role,
                    CreatedAt = time.GetUtcNow(),
                }
            );
            db.Add(AccessToken.For(name, "first token", secret, time.GetUtcNow()));
        });
        return secret;
    }

    public Task SetRoleAsync(Caller caller, string name, Role role)
    {
        RequireAdmin(caller);
        RequireKnown(role);
        return ChangeAsync(async db => (await FindAsync(db, name)).Role = role);
    }

    /// <summary>Removes a user and their tokens. Their experiments stay, under their name.</summary>
    public Task RemoveAsync(Caller caller, string name)
    {
        RequireAdmin(caller);
        return ChangeAsync(async db => db.Remove(await FindAsync(db, name)));
    }

    public async Task<string> IssueTokenAsync(Caller caller, string name, string label)
    {
        if (name != caller.Name)
            RequireAdmin(caller);
        if (label.Length > AccessToken.MaxLabelLength || label.Any(char.IsControl))
            throw new OperatorException($"A token's label is one line of at most {AccessToken.MaxLabelLength} characters.");

        string secret = Credentials.NewSecret();
        await ChangeAsync(async db => db.Add(AccessToken.For((await FindAsync(db, name)).Name, label, secret, time.GetUtcNow())));
        return secret;
    }

    public Task RevokeTokenAsync(Caller caller, string id) =>
        ChangeAsync(async db =>
        {
            var token = await db.Set<AccessToken>().FindAsync(id)
                ?? throw new OperatorException("There is no token with that id.");
            if (token.UserName != caller.Name)
                RequireAdmin(caller);
            db.Remove(token);
        });

    /// <summary>The provider's address for each user who signs in through one.</summary>
    public async Task<Dictionary<string, string>> IssuersAsync()
    {
        await using var db = await contexts.CreateDbContextAsync();
        return await db.Set<ProviderIdentity>().ToDictionaryAsync(identity => identity.UserName, identity => identity.Issuer);
    }

    /// <summary>Changes take turns, so that two admins cannot each remove the other, nor two newcomers take one name.</summary>
    internal static async Task<IDbContextTransaction> TakeTurnAsync(ArchiveContext db)
    {
        var transaction = await db.Database.BeginTransactionAsync();
        await db.Database.ExecuteSqlRawAsync("LOCK TABLE users IN SHARE ROW EXCLUSIVE MODE");
        return transaction;
    }

    private async Task ChangeAsync(Func<ArchiveContext, Task> change)
    {
        await using var db = await contexts.CreateDbContextAsync();
        await using var transaction = await TakeTurnAsync(db);

        // A provider may have taken the last admin's role, which is no fault of this change.
        bool hadNoAdmin = await LacksAdminAsync(db);
        await change(db);
        await db.SaveChangesAsync();
        if (!hadNoAdmin && await LacksAdminAsync(db))
            throw new OperatorException("That would leave users without an admin. Make somebody an admin first.");
        await transaction.CommitAsync();
    }

    private static async Task<bool> LacksAdminAsync(ArchiveContext db) =>
        await db.Set<User>().AnyAsync() && !await db.Set<User>().AnyAsync(user => user.Role == Role.Admin);

    private static async Task<User> FindAsync(ArchiveContext db, string name) =>
        await db.Set<User>().FindAsync(name) ?? throw new OperatorException($"There is no user '{name}'.");

    private static void RequireAdmin(Caller caller)
    {
        if (caller.Role != Role.Admin)
            throw new OperatorException("Only an admin may do that.");
    }

    private static void RequireKnown(Role role)
    {
        if (!Enum.IsDefined(role))
            throw new OperatorException("A role is viewer, member or admin.");
    }

    [GeneratedRegex(@"^[\p{Ll}\p{Lo}0-9][\p{Ll}\p{Lo}0-9._@-]*\z")]
    private static partial Regex ValidName();
}
