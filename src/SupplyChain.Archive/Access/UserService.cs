using System.Text.RegularExpressions;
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
    /// <param name="returning">Whether this is the very person who had the name before, and so may have their work again.</param>
    public async Task<string> AddAsync(Caller caller, string name, Role role, string? secret = null, bool returning = false)
    {
        RequireAdmin(caller);
        RequireKnown(role);
        if (FaultOfName(name) is { } fault)
            throw new OperatorException(fault);
        secret ??= Credentials.NewSecret();
        if (secret.Length < MinSecretLength || secret.Any(c => c is <= ' ' or > '~'))
            throw new OperatorException($"A token needs at least {MinSecretLength} ASCII characters, and no spaces.");

        await ChangeAsync(caller, async db =>
        {
            if (await db.Set<User>().AnyAsync(user => user.Name == name))
                throw new OperatorException($"There already is a user '{name}'.");
            if (!returning && await IsAuthorAsync(db, name))
                throw new OperatorException(
                    $"A removed user '{name}' left experiments or networks, which a new user of that name would own. "
                        + "Choose another name. If the same person returns, say so on the admin page, or with --returning."
                );

            // Whoever had the name through a provider must not sign in as its new owner.
            await db.Set<ProviderIdentity>().Where(identity => identity.UserName == name).ExecuteDeleteAsync();
            db.Add(new User(name, role, time.GetUtcNow()));
            db.Add(AccessToken.For(name, "first token", secret, time.GetUtcNow()));
        });
        return secret;
    }

    public Task SetRoleAsync(Caller caller, string name, Role role)
    {
        RequireAdmin(caller);
        RequireKnown(role);
        return ChangeAsync(caller, async db => (await FindAsync(db, name)).Role = role);
    }

    /// <summary>Removes a user and their tokens. Their experiments stay, under their name.</summary>
    public Task RemoveAsync(Caller caller, string name)
    {
        RequireAdmin(caller);
        return ChangeAsync(caller, async db => db.Remove(await FindAsync(db, name)));
    }

    public async Task<string> IssueTokenAsync(Caller caller, string name, string label)
    {
        if (name != caller.Name)
            RequireAdmin(caller);
        if (label.Length > AccessToken.MaxLabelLength || label.Any(char.IsControl))
            throw new OperatorException($"A token's label is one line of at most {AccessToken.MaxLabelLength} characters.");

        string secret = Credentials.NewSecret();
        await ChangeAsync(caller, async db =>
            db.Add(AccessToken.For((await FindAsync(db, name)).Name, label, secret, time.GetUtcNow()))
        );
        return secret;
    }

    public Task RevokeTokenAsync(Caller caller, string id) => ChangeAsync(caller, async db =>
        {
            var token = await db.Set<AccessToken>().FindAsync(id)
                ?? throw new OperatorException("There is no token with that id.");
            if (token.UserName != caller.Name)
                RequireAdmin(caller);
            db.Remove(token);
        });

    /// <summary>Whether a removed user of that name left work behind.</summary>
    public async Task<bool> IsFormerAuthorAsync(string name)
    {
        await using var db = await contexts.CreateDbContextAsync();
        return FaultOfName(name) is null && await db.Set<User>().FindAsync(name) is null && await IsAuthorAsync(db, name);
    }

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

    /// <summary>Work is owned by name. Deleted work counts, since it can be restored.</summary>
    internal static async Task<bool> IsAuthorAsync(ArchiveContext db, string name) =>
        await db.Experiments.AnyAsync(experiment => experiment.Author == name)
        || await db.Networks.AnyAsync(network => network.Author == name);

    private async Task ChangeAsync(Caller caller, Func<ArchiveContext, Task> change)
    {
        await using var db = await contexts.CreateDbContextAsync();
        await using var transaction = await TakeTurnAsync(db);

        // A provider may have taken the last admin's role, which is no fault of this change.
        bool hadNoAdmin = await LacksAdminAsync(db);

        // The command line needs no token, so it can always make another.
        bool keepsToken = caller != Caller.Local && !await LacksAdminsTokenAsync(db);
        await change(db);
        await db.SaveChangesAsync();
        if (!hadNoAdmin && await LacksAdminAsync(db))
            throw new OperatorException("That would leave users without an admin. Make somebody an admin first.");
        if (keepsToken && await LacksAdminsTokenAsync(db))
            throw new OperatorException("That would leave no admin with a token to sign in with. Make another token first.");
        await transaction.CommitAsync();
    }

    private static async Task<bool> LacksAdminAsync(ArchiveContext db) =>
        await db.Set<User>().AnyAsync() && !await db.Set<User>().AnyAsync(user => user.Role == Role.Admin);

    /// <summary>A sign-in through the provider does not count: it expires, and the provider may be down.</summary>
    private static async Task<bool> LacksAdminsTokenAsync(ArchiveContext db) =>
        await db.Set<User>().AnyAsync()
        && !await db.Set<AccessToken>().AnyAsync(token => token.User.Role == Role.Admin && token.ExpiresAt == null);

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
