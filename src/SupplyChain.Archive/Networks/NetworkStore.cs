using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;
using SupplyChain.Experiments.Networks;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Archive.Networks;

/// <summary>The stored networks. As an <see cref="INetworkSource"/> it gives those that a new request may use.</summary>
public sealed class NetworkStore(IDbContextFactory<ArchiveContext> contexts) : INetworkSource, IDisposable
{
    private const long LinksCached = 20_000_000;

    private readonly MemoryCache _decoded = new(new MemoryCacheOptions { SizeLimit = LinksCached });

    /// <summary>For requests that were accepted before, whose network may have been deleted since.</summary>
    public INetworkSource IncludingDeleted => new AnyNetwork(this);

    public async Task<SupplyNetwork?> LoadAsync(Guid id, CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await db.Networks.AnyAsync(network => network.Id == id && network.DeletedAt == null, cancellation)
            ? await DecodeAsync(id, cancellation)
            : null;
    }

    public void Dispose() => _decoded.Dispose();

    private async Task<SupplyNetwork?> DecodeAsync(Guid id, CancellationToken cancellation)
    {
        if (_decoded.TryGetValue(id, out SupplyNetwork? cached)) return cached;

        await using var db = await contexts.CreateDbContextAsync(cancellation);
        byte[]? content = await db.Networks.Where(network => network.Id == id).Select(network => network.Content).SingleOrDefaultAsync(cancellation);
        if (content is null) return null;

        var decoded = NetworkCodec.Decode(content);
        return _decoded.Set(id, decoded, new MemoryCacheEntryOptions { Size = decoded.Firms + decoded.Links.Count, SlidingExpiration = TimeSpan.FromMinutes(10) });
    }

    private sealed class AnyNetwork(NetworkStore store) : INetworkSource
    {
        public Task<SupplyNetwork?> LoadAsync(Guid id, CancellationToken cancellation = default) => store.DecodeAsync(id, cancellation);
    }
}
