using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;
using SupplyChain.Archive.Networks;
using SupplyChain.Archive.Queries;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Archive;

/// <summary>An experiment with all that is needed to read its results.</summary>
public sealed record OpenedExperiment(ExperimentView View, ExperimentPlan Plan, StoredResults Results);

/// <param name="Next">The cursor of the following page, or null on the last.</param>
public sealed record ExperimentPage(IReadOnlyList<ExperimentView> Items, string? Next);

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
        var now = clock.GetUtcNow();
        var expired = now - Trash.KeptFor;
        var found = await query
            .Apply(db)
            .Where(e => e.DeletedAt == null || e.DeletedAt >= expired)
            .Take(query.Limit + 1)
            .AsNoTracking()
            .ToListAsync(cancellation);

        return new(
            [.. found.Take(query.Limit).Select(ViewOf)],
            found.Count > query.Limit ? found[^2].Number.ToString(CultureInfo.InvariantCulture) : null
        );
    }

    /// <summary>Everybody who has an experiment in the archive.</summary>
    public async Task<IReadOnlyList<string>> AuthorsAsync(CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await db
            .Experiments.Where(e => e.DeletedAt == null)
            .Select(e => e.Author)
            .Distinct()
            .OrderBy(author => author)
            .ToListAsync(cancellation);
    }

    public void Dispose() => _finalAnalyses.Dispose();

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
        return await db.Experiments.AsNoTracking().SingleOrDefaultAsync(e => e.Id == id && e.DeletedAt == null, cancellation);
    }
}
