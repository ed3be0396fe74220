using System.CommandLine;
using SupplyChain.Experiments.Networks;
using SupplyChain.Experiments.Requests;
using SupplyChain.Host.Hosting;

namespace SupplyChain.Host.Client;

/// <summary>The commands that are clients of a service, and what they have in common.</summary>
internal static class ClientCommands
{
    public static Option<string> Server { get; } =
        new("--server")
        {
            HelpName = "URL",
            Description = $"The service. Default: {Settings.DefaultUrl}. [{Settings.EnvironmentPrefix}SERVER]",
        };

    public static Option<string> Token { get; } =
        new("--token")
        {
            HelpName = "TOKEN",
            Description = $"Your token, if the service has users. [{Settings.EnvironmentPrefix}TOKEN]",
        };

    public static Option<bool> AsJson { get; } = new("--json") { Description = "Print JSON, for scripts." };

    public static IEnumerable<Command> All() =>
        [
            SubmitCommand.Create(),
            ArchiveCommands.List(),
            ArchiveCommands.Show(),
            ArchiveCommands.Export(),
            ArchiveCommands.Import(),
            ArchiveCommands.Cancel(),
            ArchiveCommands.Resume(),
            TheoryCommand.Create(),
            NetworkCommands.Create(),
        ];

    public static ServiceClient Connect(ParseResult parsed) =>
        new(
            parsed.GetValue(Server) ?? FromEnvironment("SERVER") ?? Settings.DefaultUrl,
            parsed.GetValue(Token) ?? FromEnvironment("TOKEN")
        );

    /// <summary>Sets what the command does, with its failures printed as sentences and turned into exit codes.</summary>
    public static Command Does(this Command command, Func<ParseResult, Terminal, CancellationToken, Task> action)
    {
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var terminal = new Terminal(parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error);
                try
                {
                    await action(parsed, terminal, cancellation);
                    return (int)ExitCode.Success;
                }
                catch (Exception exception) when (Explain(exception) is var (code, lines))
                {
                    foreach (string line in lines)
                        terminal.Note($"supplychain: {line}");
                    return (int)code;
                }
            }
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
                using var service = Connect(parsed);
                await action(parsed, service, terminal, cancellation);
            }
        );
    }

    /// <summary>Prints what is wrong with the command line. The parser's own way is to print all the help, and on standard output.</summary>
    public static int RefuseUsage(ParseResult parsed)
    {
        foreach (var error in parsed.Errors)
            Console.Error.WriteLine($"supplychain: {error.Message}");

        var command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [var typed, ..] && !typed.StartsWith('-'))
            Console.Error.WriteLine(Spelling.Suggest(typed, command.Subcommands.Select(known => known.Name)));
        Console.Error.WriteLine("Add --help to see how it is used.");
        return (int)ExitCode.BadInput;
    }

    public static string Query(params IEnumerable<(string Name, string? Value)> parts) =>
        QueryString
            .Create(parts.Where(part => part.Value is not null).Select(part => KeyValuePair.Create(part.Name, part.Value)))
            .ToString();

    public static Stream OpenInput(string path) =>
        path == "-" ? Console.OpenStandardInput()
        : File.Exists(path) ? File.OpenRead(path)
        : throw new ClientException(ExitCode.BadInput, $"There is no file {path}.");

    public static (ExitCode, IEnumerable<string>)? Explain(Exception exception) =>
        exception switch
        {
            ClientException known => (known.Code, known.Message.Split('\n')),
            InvalidRequestException invalid => (ExitCode.BadInput, invalid.Errors.Values.SelectMany(messages => messages)),
            NetworkImportException => (ExitCode.BadInput, exception.Message.Split('\n')),
            IOException or UnauthorizedAccessException => (ExitCode.Failed, [exception.Message]),
            OperationCanceledException => (ExitCode.Interrupted, []),
            _ => null,
        };

    private static string? FromEnvironment(string name) =>
        Environment.GetEnvironmentVariable(Settings.EnvironmentPrefix + name) is { Length: > 0 } value ? value : null;
}
