using Microsoft.Extensions.Caching.Memory;

namespace SupplyChain.Jobs;

/// <summary>Lets an experiment's chunks share one plan. It is held weakly, since it may hold a large network.</summary>
internal sealed class PlanCache(ExperimentArchive archive) : IDisposable
{
    private readonly MemoryCache _plans = new(new MemoryCacheOptions());

    public async Task<ExperimentPlan> OfAsync(Experiment experiment, CancellationToken cancellation)
    {
        if (_plans.Get<WeakReference<ExperimentPlan>>(experiment.Id) is { } known && known.TryGetTarget(out var shared))
            return shared;
        var plan = await archive.PlanAsync(experiment, cancellation);
        _plans.Set(
            experiment.Id,
            new WeakReference<ExperimentPlan>(plan),
            new MemoryCacheEntryOptions { SlidingExpiration = TimeSpan.FromMinutes(2) }
        );
        return plan;
    }

    public void Dispose() => _plans.Dispose();
}
