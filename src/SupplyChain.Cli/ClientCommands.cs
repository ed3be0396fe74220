using Microsoft.AspNetCore.Http;
using SupplyChain.Cli.Submitting;

namespace SupplyChain.Cli;

/// <summary>The commands that are clients of a service, and what they have in common.</summary>
internal static class ClientCommands
{
    public const string EnvironmentPrefix = "SUPPLYCHAIN_";
    public const string DefaultUrl = "http://127.0.0.1:5080";

    public static Option<string> Server { get; } =
        Text("--server", $"The service. Default: {DefaultUrl}. [{EnvironmentPrefix}SERVER]", "URL");

    public static Option<string> Token { get; } =
        Text("--token", $"Your token, if the service has users. [{EnvironmentPrefix}TOKEN]", "TOKEN");

    public static Option<bool> AsJson { get; } = Flag("--json", "Print JSON, for scripts.");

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

    public static Command Define(string name, string description, IEnumerable<Symbol> takes, Func<Invocation, Task> action)
    {
        var command = new Command(name, description);
        takes.OfType<Argument>().ToList().ForEach(command.Add);
        takes.OfType<Option>().ToList().ForEach(command.Add);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var call = new Invocation(parsed, cancellation);
                await action(call);
            }
        );
        return command;
    }

    /// <summary>A command that calls a service.</summary>
    public static Command Client(string name, string description, IEnumerable<Symbol> takes, Func<Invocation, Task> action) =>
        Define(name, description, [.. takes, Server, Token], action);

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    /// <param name="value">What the help calls its value.</param>
    public static Option<string> Text(string name, string description, string? value = null) =>
        new(name) { Description = description, HelpName = value };

    public static Argument<string> Word(string name, string description) => new(name) { Description = description };

    public static string Query(params IEnumerable<(string Name, string? Value)> parts) =>
        QueryString
            .Create(parts.Where(part => part.Value is not null).Select(part => KeyValuePair.Create(part.Name, part.Value)))
            .ToString();

    public static Stream OpenInput(string path) =>
        path == "-" ? Console.OpenStandardInput()
        : File.Exists(path) ? File.OpenRead(path)
        : throw CommandException.BadInput(path.Length == 0 ? "The file's name is empty." : $"There is no file {path}.");
}
