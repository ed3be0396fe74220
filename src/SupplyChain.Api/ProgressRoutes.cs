using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;

namespace SupplyChain.Api;

/// <param name="Share">From 0 to 1.</param>
public sealed record TransferProgress(double Share);

/// <summary>Tells how far a long export or import is. Its request names it with a new UUID in a header.</summary>
internal sealed class ProgressRoutes : IRoutes
{
    public void Map(RouteGroupBuilder api) =>
        api.MapGet("progress/{id:guid}", (Guid id, Transfers transfers) => transfers.Find(id))
            .WithName("getProgress")
            .WithTags("Results")
            .WithSummary(
                $"How far an export or a bundle's import is, if it was sent with this id in the header {ApiServices.ProgressHeader}"
            );
}

/// <summary>The named transfers that this server is busy with.</summary>
internal sealed class Transfers
{
    private readonly ConcurrentDictionary<Guid, double> _shares = [];

    /// <summary>Where a request reports its progress, or null if its sender did not ask.</summary>
    public static Action<double>? Of(HttpContext http)
    {
        if (!Guid.TryParse(http.Request.Headers[ApiServices.ProgressHeader], out var id))
            return null;
        var shares = http.RequestServices.GetRequiredService<Transfers>()._shares;
        http.Response.OnCompleted(() => Task.FromResult(shares.TryRemove(id, out _)));
        return share => shares[id] = share;
    }

    public TransferProgress Find(Guid id) =>
        _shares.TryGetValue(id, out double share)
            ? new(share)
            : throw new RefusedException(Refusal.NotFound, $"Nothing is under way with the id {id}.");
}
