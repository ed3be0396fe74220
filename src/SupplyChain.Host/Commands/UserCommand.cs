using SupplyChain.Experiments;
using static System.FormattableString;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Host.Commands;

/// <summary>
/// Works on the database itself, so it needs no token, and works whether or not the service runs.
/// Remarks go to standard error, so that a script can capture a token alone.
/// </summary>
internal sealed class UserCommand(Invocation call, UserService users, string archive)
{
    private const string SignInIsOff = "sign-in is off: the service is open to anybody on its machine, and closed to others.";

    private static readonly string[] Roles = [.. Enum.GetValues<Role>().Select(role => Json.Word(role))];

    private static readonly Argument<string> Name = Word("name", "The user's name.");
    private static readonly Argument<Role> NewRole = new Argument<Role>("role").AcceptOnlyFromAmong(Roles);
    private static readonly Option<Role?> FirstRole = new Option<Role?>("--role")
    {
        Description = "Default: admin for the first user, then member.",
    }.AcceptOnlyFromAmong(Roles);
    private static readonly Option<bool> Returning = Flag(
        "--returning",
        "This is the removed user of that name, who gets their experiments and networks back."
    );
    private static readonly Option<string> Label = Text("--label", "What the token is for.");
    private static readonly Argument<string> TokenId = Word("id", "The token's id, from 'supplychain user list'.");

    private string UserName => call.Value(Name);

    public static Command Create() =>
        new("user", "Manage users and their tokens. Once there is a user, everybody must sign in.")
        {
            SettingOptions.Data,
            SettingOptions.Database,
            SettingOptions.File,
            With("add", "Add a user and print their first token.", [Name, FirstRole, Returning], user => user.AddAsync()),
            With("list", "List users and their tokens.", [AsJson], user => user.ListAsync()),
            With("role", "Change a user's role.", [Name, NewRole], user => user.SetRoleAsync()),
            With("remove", "Remove a user and their tokens. Their experiments stay.", [Name], user => user.RemoveAsync()),
            With("token", "Print a new token for a user.", [Name, Label], user => user.IssueTokenAsync()),
            With("revoke", "Revoke a token, and sign out the browsers that used it.", [TokenId], user => user.RevokeAsync()),
        };

    private static Command With(string name, string description, Symbol[] takes, Func<UserCommand, Task> action) =>
        Define(name, description, takes, async call =>
        {
            var settings = SettingOptions.Read(call);
            await using var database = await (
                name == "add" ? OpenForFirstUserAsync(call, settings) : Database.OpenExistingAsync(settings, call.Cancellation)
            );
            await database.MigrateAsync(call.Cancellation);
            var services = new ServiceCollection().AddSingleton(TimeProvider.System).AddSingleton<UserService>();
            services.AddArchive(database.ConnectionString);
            await using var provider = services.BuildServiceProvider();
            await action(new(call, provider.GetRequiredService<UserService>(), settings.ArchivePlace));
        });

    // A service that is to be shared needs an admin before its first start, so there may be no archive yet.
    private static async Task<Database> OpenForFirstUserAsync(Invocation call, Settings settings)
    {
        if (UserService.FaultOfName(call.Value(Name)) is { } fault)
            throw CommandException.BadInput(fault);
        if (call.Value(FirstRole) is not (null or Role.Admin))
            return await Database.OpenExistingAsync(settings, call.Cancellation);

        if (Database.WouldBeNew(settings))
            call.Warn([
                $"There is no archive in {settings.DataFolder}, so a new, empty one is made there. "
                    + "If your service keeps its archive elsewhere, add the user again with its --data or --database.",
            ]);
        return await Database.OpenAsync(settings, share: true, call.Cancellation);
    }

    private async Task AddAsync()
    {
        bool first = !await AnyUsersAsync();
        var role = call.Value(FirstRole) ?? (first ? Role.Admin : Role.Member);
        call.Line(await users.AddAsync(Caller.Local, UserName, role, returning: call.Value(Returning)));
        call.Note($"Added {UserName} as {Json.Word(role)} to {archive}. The token is shown only this once.");
        if (first)
            call.Note("From now on, everybody must sign in.");
    }

    private async Task ListAsync()
    {
        var all = await users.ListAsync(Caller.Local);
        if (all.Count == 0)
            call.Note($"There are no users in {archive}, so {SignInIsOff}");
        if (call.WantsJson)
        {
            var items =
                from user in all
                let tokens = user.Tokens.Select(token => new
                {
                    token.Id,
                    token.Label,
                    token.CreatedAt,
                    token.LastUsedAt,
                })
                select new
                {
                    user.Name,
                    role = Json.Word(user.Role),
                    user.CreatedAt,
                    tokens,
                };
            call.Print(new { items });
            return;
        }

        foreach (var user in all)
        {
            call.Line($"{user.Name}  {Json.Word(user.Role)}");
            foreach (var token in user.Tokens)
            {
                string used = token.LastUsedAt is { } time ? Invariant($"used {time:yyyy-MM-dd}") : "never used     ";
                call.Line(Invariant($"  token {token.Id}  made {token.CreatedAt:yyyy-MM-dd}  {used}  {token.Label}"));
            }
        }
    }

    private async Task SetRoleAsync()
    {
        await users.SetRoleAsync(Caller.Local, UserName, call.Value(NewRole));
        call.Note($"{UserName} is now {Json.Word(call.Value(NewRole))} in {archive}.");
    }

    private async Task RemoveAsync()
    {
        await users.RemoveAsync(Caller.Local, UserName);
        call.Note($"Removed {UserName} from {archive}.");
        if (!await AnyUsersAsync())
            call.Warn([$"That was the last user, so {SignInIsOff}"]);
    }

    private async Task IssueTokenAsync()
    {
        call.Line(await users.IssueTokenAsync(Caller.Local, UserName, call.Value(Label) ?? ""));
        call.Note($"The token is for {archive}, and is shown only this once.");
    }

    private async Task RevokeAsync()
    {
        await users.RevokeTokenAsync(Caller.Local, call.Value(TokenId));
        call.Note("Revoked.");
    }

    private async Task<bool> AnyUsersAsync() => (await users.ListAsync(Caller.Local)).Count > 0;
}
