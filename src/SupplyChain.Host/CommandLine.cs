using SupplyChain.Cli.Submitting;
using SupplyChain.Experiments.Requests;
using SupplyChain.Host.Commands;

namespace SupplyChain.Host;

/// <summary>Runs a command, with its failures printed as sentences and turned into exit codes.</summary>
internal static class CommandLine
{
    public static async Task<int> RunAsync(string[] arguments, TextWriter output, TextWriter error)
    {
        var terminal = new Terminal(output, error);
        var parsed = Root().Parse(arguments.Length > 0 ? arguments : ["--help"]);
        if (parsed.Errors.Count > 0)
            return RefuseUsage(parsed, terminal);

        try
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    Output = output,
                    Error = error,
                    EnableDefaultExceptionHandler = false,
                    // After Ctrl-C there must be time to hand back running chunks and to stop the database.
                    ProcessTerminationTimeout = TimeSpan.FromMinutes(1),
                }
            );
        }
        catch (Exception exception) when (CommandException.Explain(exception) is var (code, lines))
        {
            foreach (string line in lines)
                terminal.Note($"supplychain: {line}");
            return (int)code;
        }
    }

    public static RootCommand Root()
    {
        var root = new RootCommand("Simulates supply networks: a service with an API, a dashboard and workers, and its clients.")
        {
            ServeCommand.Create(),
            WorkerCommand.Create(),
            UserCommand.Create(),
            BackupCommands.Backup(),
            BackupCommands.Restore(),
            MigrateCommand.Create(),
            HealthCommand.Create(),
        };
        foreach (var command in ClientCommands.All(ReadLocalLimits))
            root.Add(command);
        HelpExamples.AddTo(root);
        return root;
    }

    private static LocalLimits ReadLocalLimits()
    {
        var settings = Settings.Load([]);
        return new(settings.Limits, settings.ImportLimits);
    }

    // The parser's own way is to print all the help, and on standard output.
    private static int RefuseUsage(ParseResult parsed, Terminal terminal)
    {
        foreach (var error in parsed.Errors)
            terminal.Note($"supplychain: {error.Message.Replace("\n\t", " ", StringComparison.Ordinal)}");

        var command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [var typed, ..] && !typed.StartsWith('-'))
            terminal.Note(Spelling.Suggest(typed, command.Subcommands.Select(known => known.Name)));
        terminal.Note("Add --help to see how it is used.");
        return (int)ExitCode.BadInput;
    }
}
