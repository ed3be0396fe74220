using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Requests;

/// <summary>Where the network that a request names is found.</summary>
public interface INetworkSource
{
    Task<SupplyNetwork?> LoadAsync(Guid id, CancellationToken cancellation = default);
}
