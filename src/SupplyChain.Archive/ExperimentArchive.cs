using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Caching.Memory;
using SupplyChain.Archive.Networks;
using SupplyChain.Archive.Queries;
using SupplyChain.Model;

namespace SupplyChain.Archive;

/// <summary>An experiment with all that is needed to read its results.</summary>
public sealed record OpenedExperiment(ExperimentView View, ExperimentPlan Plan, StoredResults Results);

/// <param name="Next">The cursor of the following page, or null on the last.</param>
/// <param name="Total">How many match, on all pages.</param>
public sealed record ExperimentPage(IReadOnlyList<ExperimentView> Items, string? Next, int Total);

/// <summary>Where a page stands among all matches.</summary>
/// <param name="Before">How many come before it.</param>
/// <param name="Previous">The cursor of the page before, or null if that is the first.</param>
public sealed record PagePlace(int Before, string? Previous);

/// <summary>Reads experiments. Deleted ones are found only by a query that asks for them.</summary>
public sealed class ExperimentArchive(
    IDbContextFactory<ArchiveContext> contexts,
    NetworkStore networks,
    DatabaseWatch watch,
    TimeProvider clock
) : IDisposable
{
    private const long AnalysisCharactersCached = 20_000_000;

    private readonly MemoryCache _finalAnalyses = new(new MemoryCacheOptions { SizeLimit = AnalysisCharactersCached });

    // Those of experiments that an earlier release stored without them. They are not written back: the database may be read-only.
    private readonly MemoryCache _earlierAssumptions = new(new MemoryCacheOptions());

    public async Task<ExperimentView?> FindAsync(Guid id, CancellationToken cancellation = default) =>
        await ReadAsync(id, cancellation) is { } experiment ? ViewOf(experiment) : null;

    /// <exception cref="RefusedException">There is no such experiment.</exception>
    public async Task<OpenedExperiment> OpenAsync(Guid id, CancellationToken cancellation = default)
    {
        var experiment = await ReadAsync(id, cancellation) ?? throw RefusedException.NoExperiment(id);
        var plan = await PlanAsync(experiment, cancellation);
        return new(ViewOf(experiment), plan, new(contexts, experiment, plan));
    }

    public Task<ExperimentPlan> PlanAsync(Experiment experiment, CancellationToken cancellation = default) =>
        RequestReader.ReadStoredAsync(experiment.Kind, experiment.Request, networks.IncludingDeleted, cancellation);

    /// <summary>What is derived from the rows stored so far. Some analyses resample, so that of a finished experiment is kept a while.</summary>
    public async Task<JsonObject> AnalyseAsync(OpenedExperiment experiment, CancellationToken cancellation = default)
    {
        if (_finalAnalyses.TryGetValue(experiment.View.Id, out string? kept))
            return JsonNode.Parse(kept!)!.AsObject();

        // Through text every time, so that callers can read any value as any fitting type.
        string json = (await experiment.Plan.AnalyseAsync(experiment.Results, cancellation)).ToJsonString(Json.Options);
        if (experiment.View.State == ExperimentState.Succeeded)
            _finalAnalyses.Set(
                experiment.View.Id,
                json,
                new MemoryCacheEntryOptions { Size = json.Length, SlidingExpiration = TimeSpan.FromHours(1) }
            );
        return JsonNode.Parse(json)!.AsObject();
    }

    /// <summary>A page of experiments, in the order that the query asks for.</summary>
    /// <exception cref="InvalidRequestException">A part of the query cannot be understood.</exception>
    public async Task<ExperimentPage> ListAsync(ExperimentQuery query, CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var (all, fromCursor) = await query.ApplyAsync(db, clock.GetUtcNow(), cancellation);
        var found = await fromCursor.Take(query.Limit + 1).AsNoTracking().ToListAsync(cancellation);
        bool more = found.Count > query.Limit;
        return new(
            [.. found.Take(query.Limit).Select(ViewOf)],
            more ? found[^2].Number.ToString(CultureInfo.InvariantCulture) : null,
            more || !string.IsNullOrEmpty(query.Cursor) ? await all.CountAsync(cancellation) : found.Count
        );
    }

    public async Task<PagePlace> PlaceAsync(ExperimentQuery query, CancellationToken cancellation = default)
    {
        if (string.IsNullOrEmpty(query.Cursor))
            return new(0, null);

        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var (all, fromCursor) = await query.ApplyAsync(db, clock.GetUtcNow(), cancellation);
        int before = Math.Max(0, await all.CountAsync(cancellation) - await fromCursor.CountAsync(cancellation));
        long? previous =
            before > query.Limit
                ? await all.Skip(before - query.Limit - 1).Select(e => (long?)e.Number).FirstOrDefaultAsync(cancellation)
                : null;
        return new(before, previous?.ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>
    /// What this engine simulated here that may have one of these requests, newest first: its stored values are among theirs.
    /// An earlier release stored fewer.
    /// </summary>
    public async Task<IReadOnlyList<ExperimentView>> ResemblingAsync(
        IEnumerable<ExperimentRequest> requests,
        CancellationToken cancellation = default
    )
    {
        string[] values = [.. requests.Select(request => Experiment.ValuesOf(request).ToJsonString())];
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var found = await db
            .Experiments.FromSql($"SELECT * FROM experiments WHERE parameter_values <@ ANY((SELECT {values}::jsonb[])::jsonb[])")
            .Where(e => e.DeletedAt == null && e.EngineVersion == Simulation.EngineVersion && e.ImportedFrom == null)
            .OrderByDescending(e => e.Number)
            .AsNoTracking()
            .ToListAsync(cancellation);
        return found.ConvertAll(ViewOf);
    }

    /// <summary>Everybody who has an experiment in the archive, or is the first author of an imported one.</summary>
    public async Task<IReadOnlyList<string>> AuthorsAsync(CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var kept = db.Experiments.Where(e => e.DeletedAt == null);
        return await kept.Select(e => e.Author)
            .Union(kept.Where(e => e.ImportedFrom != null).Select(e => e.ImportedFrom!))
            .OrderBy(author => author)
            .ToListAsync(cancellation);
    }

    public void Dispose()
    {
        _finalAnalyses.Dispose();
        _earlierAssumptions.Dispose();
    }

    /// <summary>What holds an experiment up cannot be stored in it, so it is added here.</summary>
    private ExperimentView ViewOf(Experiment experiment)
    {
        var view = ExperimentView.Of(experiment, clock.GetUtcNow());
        return view.IsActive && watch.Current is { } trouble
            ? view with
            {
                Warnings = [.. view.Warnings, trouble.Explanation],
                Progress = view.Progress with { SecondsLeft = null },
            }
            : view;
    }

    private async Task<Experiment?> ReadAsync(Guid id, CancellationToken cancellation)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var experiment = await db
            .Experiments.AsNoTracking()
            .SingleOrDefaultAsync(e => e.Id == id && e.DeletedAt == null, cancellation);
        if (experiment is { Assumptions: null } and ({ NetworkId: not null } or { VariedNetworkIds.Length: > 0 }))
            experiment.Assumptions = await _earlierAssumptions.GetOrCreateAsync(id, async entry =>
            {
                entry.SlidingExpiration = TimeSpan.FromHours(1);
                return Assumptions.Of((await PlanAsync(experiment, cancellation)).Request);
            });
        return experiment;
    }
}
