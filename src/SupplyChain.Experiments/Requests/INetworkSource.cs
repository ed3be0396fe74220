using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Requests;

/// <summary>Where the network that a request names is found.</summary>
public interface INetworkSource
{
    Task<SupplyNetwork?> LoadAsync(Guid id, CancellationToken cancellation = default);

    /// <summary>What people call it, if that is known.</summary>
    Task<string?> NameAsync(Guid id, CancellationToken cancellation = default) => Task.FromResult<string?>(null);

    Task<Units> UnitsAsync(Guid id, CancellationToken cancellation = default) => Task.FromResult(Units.None);
}

/// <summary>A network that came with its request, and stands for whatever id the request names.</summary>
public sealed class SingleNetwork(SupplyNetwork? network) : INetworkSource
{
    public Task<SupplyNetwork?> LoadAsync(Guid id, CancellationToken cancellation = default) => Task.FromResult(network);
}
