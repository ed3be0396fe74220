namespace SupplyChain.Experiments.Paper;

/// <summary>One way to read the paper where it gives a parameter two values.</summary>
/// <param name="Source">Where the paper says so.</param>
public sealed record Reading(string Name, string Source, string Parameter, double Value)
{
    /// <summary>The text says that labour never binds. The 6 of Figure 6 hardly does, but the 1 of Figures 3 and 5 often.</summary>
    public static Reading[] OfLabour { get; } =
    [new("L₀ = 6", "the text", "labour", 6), new("L₀ = 1", "the captions", "labour", 1)];
}
