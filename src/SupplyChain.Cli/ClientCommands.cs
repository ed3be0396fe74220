using Microsoft.AspNetCore.Http;
using SupplyChain.Cli.Submitting;

namespace SupplyChain.Cli;

/// <summary>The commands that are clients of a service, and what they have in common.</summary>
internal static class ClientCommands
{
    public const string EnvironmentPrefix = "SUPPLYCHAIN_";
    public const string DefaultUrl = "http://127.0.0.1:5080";

    public static Option<string> Server { get; } =
        new("--server") { HelpName = "URL", Description = $"The service. Default: {DefaultUrl}. [{EnvironmentPrefix}SERVER]" };

    public static Option<string> Token { get; } =
        new("--token") { HelpName = "TOKEN", Description = $"Your token, if the service has users. [{EnvironmentPrefix}TOKEN]" };

    public static Option<bool> AsJson { get; } = new("--json") { Description = "Print JSON, for scripts." };

    public static IEnumerable<Command> All(Func<LocalLimits> localLimits) =>
        [
            SubmitCommand.Create(localLimits),
            ArchiveCommands.List(),
            ArchiveCommands.Show(),
            CompareCommand.Create(),
            ArchiveCommands.Export(),
            ArchiveCommands.Import(),
            ArchiveCommands.Cancel(),
            ArchiveCommands.Resume(),
            VersionCommands.Rerun(),
            ArchiveCommands.Delete(),
            TheoryCommand.Create(),
            PaperCommand.Create(),
            NetworkCommands.Create(),
        ];

    public static ServiceClient Connect(ParseResult parsed, Terminal terminal) =>
        new(
            parsed.GetValue(Server) ?? FromEnvironment("SERVER") ?? DefaultUrl,
            parsed.GetValue(Token) ?? FromEnvironment("TOKEN"),
            terminal
        );

    /// <summary>Lets a command's initializer list a group of options.</summary>
    public static void Add(this Command command, IEnumerable<Option> options)
    {
        foreach (var option in options)
            command.Add(option);
    }

    public static Command Does(this Command command, Func<ParseResult, Terminal, CancellationToken, Task> action)
    {
        command.SetAction(
            (parsed, cancellation) =>
                action(parsed, new(parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error), cancellation)
        );
        return command;
    }

    /// <summary>A command that calls a service.</summary>
    public static Command Calls(this Command command, Func<ParseResult, ServiceClient, Terminal, CancellationToken, Task> action)
    {
        command.Add(Server);
        command.Add(Token);
        return command.Does(
            async (parsed, terminal, cancellation) =>
            {
                using var service = Connect(parsed, terminal);
                await action(parsed, service, terminal, cancellation);
            }
        );
    }

    public static string Query(params IEnumerable<(string Name, string? Value)> parts) =>
        QueryString
            .Create(parts.Where(part => part.Value is not null).Select(part => KeyValuePair.Create(part.Name, part.Value)))
            .ToString();

    public static Stream OpenInput(string path) =>
        path == "-" ? Console.OpenStandardInput()
        : File.Exists(path) ? File.OpenRead(path)
        : throw CommandException.BadInput(path.Length == 0 ? "The file's name is empty." : $"There is no file {path}.");

    private static string? FromEnvironment(string name) =>
        Environment.GetEnvironmentVariable(EnvironmentPrefix + name) is { Length: > 0 } value ? value : null;
}
