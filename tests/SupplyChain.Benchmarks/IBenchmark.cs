namespace SupplyChain.Benchmarks;

/// <summary>A group of measurements. Every implementation in this assembly is found and run.</summary>
internal interface IBenchmark
{
    /// <summary>The word that selects it on the command line.</summary>
    string Name { get; }

    string Description { get; }

    Task RunAsync(Report report);
}
