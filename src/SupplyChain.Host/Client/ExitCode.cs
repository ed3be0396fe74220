namespace SupplyChain.Host.Client;

/// <summary>What the client commands exit with. Scripts rely on the numbers.</summary>
internal enum ExitCode
{
    Success = 0,
    Failed = 1,
    BadInput = 2,
    Unreachable = 3,
    NotAllowed = 4,
    NotFound = 5,
    Interrupted = 130,
}

/// <summary>Ends a client command with a message for the user.</summary>
internal sealed class ClientException(ExitCode code, string message) : Exception(message)
{
    public ExitCode Code => code;
}
