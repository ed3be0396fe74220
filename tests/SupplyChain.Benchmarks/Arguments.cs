namespace SupplyChain.Benchmarks;

/// <summary>The arguments of the form name=value, which some benchmarks take.</summary>
internal static class Arguments
{
    public static string? Value(string name) =>
        Environment
            .GetCommandLineArgs()
            .Select(argument => argument.Split('=', 2))
            .LastOrDefault(parts => parts is [var given, _] && given == name)
            ?[1];
}
