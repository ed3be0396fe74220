namespace SupplyChain.Cli;

/// <summary>What the commands exit with. Scripts rely on the numbers.</summary>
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
