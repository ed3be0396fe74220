using System.CommandLine;
using SupplyChain.Archive;
using SupplyChain.Host.Client;
using SupplyChain.Host.Commands;

var root = new RootCommand("Simulates supply networks: a service with an API, a dashboard and workers, and its clients.")
{
    ServeCommand.Create(),
    WorkerCommand.Create(),
    UserCommand.Create(),
    BackupCommands.Backup(),
    BackupCommands.Restore(),
    HealthCommand.Create(),
};
foreach (var command in ClientCommands.All())
    root.Add(command);
HelpExamples.AddTo(root);

var parsed = root.Parse(args.Length > 0 ? args : ["--help"]);
if (parsed.Errors.Count > 0)
    return ClientCommands.RefuseUsage(parsed);

try
{
    // After Ctrl-C there must be time to hand back running chunks and to stop the database.
    var invocation = new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = TimeSpan.FromMinutes(1),
    };
    return await parsed.InvokeAsync(invocation);
}
catch (OperatorException e)
{
    await Console.Error.WriteLineAsync($"supplychain: {e.Message}");
    return 1;
}
catch (OperationCanceledException)
{
    return 130;
}
