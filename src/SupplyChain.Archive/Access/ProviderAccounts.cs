using System.Globalization;

namespace SupplyChain.Archive.Access;

/// <summary>Somebody for whom a provider vouches.</summary>
/// <param name="PreferredName">Their own choice at many providers, so it proves nothing.</param>
/// <param name="Role">Null if roles are given here and not by the provider.</param>
public sealed record ProviderPerson(string Issuer, string Subject, string? PreferredName, Role? Role);

/// <summary>Finds or makes the user of somebody who signs in through a provider.</summary>
public sealed class ProviderAccounts(IDbContextFactory<ArchiveContext> contexts, TimeProvider time)
{
    /// <returns>The user's name and a token that lasts for the session, or null if sign-in is off since there are no users.</returns>
    public async Task<(string Name, string Secret)?> SignInAsync(
        ProviderPerson person,
        Role defaultRole,
        string provider,
        TimeSpan session
    )
    {
        var now = time.GetUtcNow();
        await using var db = await contexts.CreateDbContextAsync();
        await using var turn = await UserService.TakeTurnAsync(db);
        if (!await db.Set<User>().AnyAsync())
            return null;

        var identity = await db.Set<ProviderIdentity>().FindAsync(person.Issuer, person.Subject)
            ?? db.Add(new ProviderIdentity(person.Issuer, person.Subject, await FreeNameAsync(db, person.PreferredName))).Entity;
        var user = await db.Set<User>().FindAsync(identity.UserName)
            ?? db.Add(new User(identity.UserName, defaultRole, now)).Entity;
        user.Role = person.Role ?? user.Role;

        string secret = Credentials.NewSecret();
        db.Add(AccessToken.For(user.Name, $"signed in with {provider}", secret, now, expiresAt: now + session));
        await db.Set<AccessToken>().Where(token => token.ExpiresAt < now).ExecuteDeleteAsync();
        await db.SaveChangesAsync();
        await turn.CommitAsync();
        return (user.Name, secret);
    }

    /// <summary>Work is owned by name, so a newcomer gets none that a user has or an author had.</summary>
    private static async Task<string> FreeNameAsync(ArchiveContext db, string? wish)
    {
        const int RoomForNumber = 8;
        string stem = string.Concat(
                (wish ?? "")
                    .ToLowerInvariant()
                    .Select(c => char.IsAsciiDigit(c) || char.IsLetter(c) || c is '.' or '_' or '@' ? c : '-')
                    .Take(User.MaxNameLength - RoomForNumber)
            )
            .Trim('.', '_', '@', '-');
        if (UserService.FaultOfName(stem) is not null)
            stem = "user";

        for (int number = 1; ; number++)
        {
            string name = number == 1 ? stem : string.Create(CultureInfo.InvariantCulture, $"{stem}-{number}");
            if (
                !await db.Set<User>().AnyAsync(user => user.Name == name)
                && !await db.Set<ProviderIdentity>().AnyAsync(identity => identity.UserName == name)
                && !await UserService.IsAuthorAsync(db, name)
            )
                return name;
        }
    }
}
