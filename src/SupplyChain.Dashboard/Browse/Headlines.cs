using Microsoft.Extensions.Caching.Memory;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;

namespace SupplyChain.Dashboard.Browse;

/// <summary>The main result of each experiment that has succeeded, in a few words. It never changes, so all pages share it.</summary>
public sealed class Headlines(ExperimentArchive archive) : IDisposable
{
    private readonly MemoryCache _known = new(new MemoryCacheOptions { SizeLimit = 20_000 });

    /// <summary>Null until it has been read; empty if there is nothing short to say.</summary>
    public string? Of(ExperimentView experiment) => _known.Get<string>(experiment.Id);

    public async Task ReadAsync(IEnumerable<ExperimentView> experiments, CancellationToken cancellation)
    {
        foreach (var view in experiments.Where(view => view is { State: ExperimentState.Succeeded, RestorableUntil: null }))
        {
            try
            {
                if (Of(view) is null)
                    _known.Set(view.Id, await DescribeAsync(view.Id, cancellation), new MemoryCacheEntryOptions { Size = 1 });
            }
            catch (RefusedException)
            {
                // It was deleted meanwhile.
            }
        }
    }

    public void Dispose() => _known.Dispose();

    private async Task<string> DescribeAsync(Guid id, CancellationToken cancellation)
    {
        var (_, plan, results) = await archive.OpenAsync(id, cancellation);
        return plan.Presentation.IsCheap ? await plan.Presentation.HeadlineAsync(results, cancellation) : "";
    }
}
