using SupplyChain.Experiments;
using static System.FormattableString;

namespace SupplyChain.Host.Commands;

/// <summary>
/// Works on the database itself, so it needs no token, and works whether or not the service runs.
/// Remarks go to standard error, so that a script can capture a token alone.
/// </summary>
internal sealed class UserCommand(ParseResult parsed, Terminal terminal, UserService users, string archive)
{
    private const string SignInIsOff = "sign-in is off: the service is open to anybody on its machine, and closed to others.";

    private static readonly string[] Roles = [.. Enum.GetValues<Role>().Select(role => Json.Word(role))];

    private static readonly Argument<string> Name = new("name") { Description = "The user's name." };
    private static readonly Argument<Role> NewRole = new Argument<Role>("role").AcceptOnlyFromAmong(Roles);
    private static readonly Option<Role?> FirstRole = new Option<Role?>("--role")
    {
        Description = "Default: admin for the first user, then member.",
    }.AcceptOnlyFromAmong(Roles);
    private static readonly Option<bool> Returning = new("--returning")
    {
        Description = "This is the removed user of that name, who gets their experiments and networks back.",
    };
    private static readonly Option<string> Label = new("--label") { Description = "What the token is for." };
    private static readonly Argument<string> TokenId = new("id")
    {
        Description = "The token's id, from 'supplychain user list'.",
    };

    private string UserName => parsed.GetRequiredValue(Name);

    public static Command Create() =>
        new("user", "Manage users and their tokens. Once there is a user, everybody must sign in.")
        {
            SettingOptions.OfArchive,
            With(
                new("add", "Add a user and print their first token.") { Name, FirstRole, Returning },
                user => user.AddAsync(),
                OpenForFirstUserAsync
            ),
            With(new("list", "List users and their tokens.") { ClientCommands.AsJson }, user => user.ListAsync()),
            With(new("role", "Change a user's role.") { Name, NewRole }, user => user.SetRoleAsync()),
            With(new("remove", "Remove a user and their tokens. Their experiments stay.") { Name }, user => user.RemoveAsync()),
            With(new("token", "Print a new token for a user.") { Name, Label }, user => user.IssueTokenAsync()),
            With(new("revoke", "Revoke a token, and sign out the browsers that used it.") { TokenId }, user =>
                user.RevokeAsync()
            ),
        };

    private static Command With(
        Command command,
        Func<UserCommand, Task> action,
        Func<ParseResult, Settings, Terminal, CancellationToken, Task<Database>>? open = null
    ) =>
        command.Does(
            async (parsed, terminal, cancellation) =>
            {
                var settings = SettingOptions.Read(parsed);
                await using var database = await (
                    open?.Invoke(parsed, settings, terminal, cancellation) ?? Database.OpenExistingAsync(settings, cancellation)
                );
                await database.MigrateAsync(cancellation);
                var services = new ServiceCollection().AddSingleton(TimeProvider.System).AddSingleton<UserService>();
                services.AddArchive(database.ConnectionString);
                await using var provider = services.BuildServiceProvider();
                await action(new(parsed, terminal, provider.GetRequiredService<UserService>(), settings.ArchivePlace));
            }
        );

    // A service that is to be shared needs an admin before its first start, so there may be no archive yet.
    private static async Task<Database> OpenForFirstUserAsync(
        ParseResult parsed,
        Settings settings,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        if (UserService.FaultOfName(parsed.GetRequiredValue(Name)) is { } fault)
            throw CommandException.BadInput(fault);
        if (parsed.GetValue(FirstRole) is not (null or Role.Admin))
            return await Database.OpenExistingAsync(settings, cancellation);

        if (Database.WouldBeNew(settings))
            terminal.Warn([
                $"There is no archive in {settings.DataFolder}, so a new, empty one is made there. "
                    + "If your service keeps its archive elsewhere, add the user again with its --data or --database.",
            ]);
        return await Database.OpenAsync(settings, share: true, cancellation);
    }

    private async Task AddAsync()
    {
        bool first = !await AnyUsersAsync();
        var role = parsed.GetValue(FirstRole) ?? (first ? Role.Admin : Role.Member);
        terminal.Line(await users.AddAsync(Caller.Local, UserName, role, returning: parsed.GetValue(Returning)));
        terminal.Note($"Added {UserName} as {Json.Word(role)} to {archive}. The token is shown only this once.");
        if (first)
            terminal.Note("From now on, everybody must sign in.");
    }

    private async Task ListAsync()
    {
        var all = await users.ListAsync(Caller.Local);
        if (all.Count == 0)
            terminal.Note($"There are no users in {archive}, so {SignInIsOff}");
        if (parsed.GetValue(ClientCommands.AsJson))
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
            terminal.Print(new { items });
            return;
        }

        foreach (var user in all)
        {
            terminal.Line($"{user.Name}  {Json.Word(user.Role)}");
            foreach (var token in user.Tokens)
            {
                string used = token.LastUsedAt is { } time ? Invariant($"used {time:yyyy-MM-dd}") : "never used     ";
                terminal.Line(Invariant($"  token {token.Id}  made {token.CreatedAt:yyyy-MM-dd}  {used}  {token.Label}"));
            }
        }
    }

    private async Task SetRoleAsync()
    {
        await users.SetRoleAsync(Caller.Local, UserName, parsed.GetValue(NewRole));
        terminal.Note($"{UserName} is now {Json.Word(parsed.GetValue(NewRole))} in {archive}.");
    }

    private async Task RemoveAsync()
    {
        await users.RemoveAsync(Caller.Local, UserName);
        terminal.Note($"Removed {UserName} from {archive}.");
        if (!await AnyUsersAsync())
            terminal.Warn([$"That was the last user, so {SignInIsOff}"]);
    }

    private async Task IssueTokenAsync()
    {
        terminal.Line(await users.IssueTokenAsync(Caller.Local, UserName, parsed.GetValue(Label) ?? ""));
        terminal.Note($"The token is for {archive}, and is shown only this once.");
    }

    private async Task RevokeAsync()
    {
        await users.RevokeTokenAsync(Caller.Local, parsed.GetRequiredValue(TokenId));
        terminal.Note("Revoked.");
    }

    private async Task<bool> AnyUsersAsync() => (await users.ListAsync(Caller.Local)).Count > 0;
}
