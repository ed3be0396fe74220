using System.CommandLine;
using SupplyChain.Archive;
using SupplyChain.Archive.Access;
using SupplyChain.Host.Hosting;
using static System.FormattableString;

namespace SupplyChain.Host.Commands;

/// <summary>Works on the database itself, so it needs no token, and works whether or not the service runs.</summary>
internal static class UserCommand
{
    public static Command Create()
    {
        var name = new Argument<string>("name") { Description = "The user's name." };
        var role = new Argument<Role>("role") { HelpName = "viewer|member|admin" };
        var firstRole = new Option<Role?>("--role")
        {
            HelpName = "viewer|member|admin",
            Description = "Default: admin for the first user, then member.",
        };
        var label = new Option<string>("--label") { Description = "What the token is for." };
        var tokenId = new Argument<string>("id") { Description = "The token's id, from 'supplychain user list'." };

        return new Command("user", "Manage users and their tokens. Once there is a user, everybody must sign in.")
        {
            SettingOptions.Data,
            SettingOptions.Database,
            SettingOptions.File,
            With(new("add", "Add a user and print their first token.") { name, firstRole }, async (parsed, users) =>
            {
                var chosen = parsed.GetValue(firstRole)
                    ?? ((await users.ListAsync(Caller.Local)).Count == 0 ? Role.Admin : Role.Member);
                Console.WriteLine(await users.AddAsync(Caller.Local, parsed.GetRequiredValue(name), chosen));
                return $"Added {parsed.GetValue(name)} as {Word(chosen)}. The token is shown only this once.";
            }),
            With(new("list", "List users and their tokens."), ListAsync),
            With(new("role", "Change a user's role.") { name, role }, async (parsed, users) =>
            {
                await users.SetRoleAsync(Caller.Local, parsed.GetRequiredValue(name), parsed.GetValue(role));
                return $"{parsed.GetValue(name)} is now {Word(parsed.GetValue(role))}.";
            }),
            With(new("remove", "Remove a user and their tokens. Their experiments stay.") { name }, async (parsed, users) =>
            {
                await users.RemoveAsync(Caller.Local, parsed.GetRequiredValue(name));
                return $"Removed {parsed.GetValue(name)}.";
            }),
            With(new("token", "Print a new token for a user.") { name, label }, async (parsed, users) =>
            {
                Console.WriteLine(
                    await users.IssueTokenAsync(Caller.Local, parsed.GetRequiredValue(name), parsed.GetValue(label) ?? "")
                );
                return "The token is shown only this once.";
            }),
            With(new("revoke", "Revoke a token, and sign out the browsers that used it.") { tokenId }, async (parsed, users) =>
            {
                await users.RevokeTokenAsync(Caller.Local, parsed.GetRequiredValue(tokenId));
                return "Revoked.";
            }),
        };
    }

    /// <summary>The action's remark goes to standard error, so that a script can capture a token alone.</summary>
    private static Command With(Command command, Func<ParseResult, UserService, Task<string?>> action)
    {
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var settings = SettingOptions.Read(parsed);
                await using var database = await (
                    command.Name == "add"
                        ? Database.OpenAsync(settings, share: true, cancellation)
                        : Database.OpenExistingAsync(settings, cancellation)
                );
                await database.MigrateAsync(cancellation);
                var services = new ServiceCollection().AddSingleton(TimeProvider.System).AddSingleton<UserService>();
                services.AddArchive(database.ConnectionString);
                await using var provider = services.BuildServiceProvider();
                if (await action(parsed, provider.GetRequiredService<UserService>()) is { } remark)
                    await Console.Error.WriteLineAsync(remark);
            }
        );
        return command;
    }

    private static async Task<string?> ListAsync(ParseResult parsed, UserService users)
    {
        var all = await users.ListAsync(Caller.Local);
        foreach (var user in all)
        {
            Console.WriteLine($"{user.Name}  {Word(user.Role)}");
            foreach (var token in user.Tokens)
            {
                string used = token.LastUsedAt is { } time ? Invariant($"used {time:yyyy-MM-dd}") : "never used     ";
                Console.WriteLine(Invariant($"  token {token.Id}  made {token.CreatedAt:yyyy-MM-dd}  {used}  {token.Label}"));
            }
        }

        return all.Count == 0 ? "There are no users, so the service is open to this machine and closed to others." : null;
    }

    private static string Word(Role role) => role.ToString().ToLowerInvariant();
}
