using SupplyChain.Importing;

namespace SupplyChain.Cli;

/// <summary>Ends a command with a message for the user.</summary>
internal sealed class CommandException(ExitCode code, string message) : Exception(message)
{
    public ExitCode Code => code;

    public static CommandException BadInput(string message) => new(ExitCode.BadInput, message);

    /// <summary>Runs a check of what the user gave, so that its refusal exits as bad input.</summary>
    public static T CheckingInput<T>(Func<T> check)
    {
        try
        {
            return check();
        }
        catch (OperatorException refusal)
        {
            throw BadInput(refusal.Message);
        }
    }

    public static void CheckingInput(Action check) =>
        CheckingInput(() =>
        {
            check();
            return true;
        });

    /// <summary>The exit code and the lines to print, or null for a fault of the program itself.</summary>
    public static (ExitCode, IEnumerable<string>)? Explain(Exception exception) =>
        exception switch
        {
            CommandException known => (known.Code, known.Message.Split('\n')),
            InvalidRequestException invalid => (ExitCode.BadInput, invalid.Errors.Values.SelectMany(messages => messages)),
            NetworkImportException => (ExitCode.BadInput, exception.Message.Split('\n')),
            OperatorException or IOException or UnauthorizedAccessException => (ExitCode.Failed, exception.Message.Split('\n')),
            OperationCanceledException => (ExitCode.Interrupted, []),
            _ => null,
        };
}
