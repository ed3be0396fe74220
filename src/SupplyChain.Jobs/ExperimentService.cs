using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Networks;
using SupplyChain.Experiments.Requests;
using static System.FormattableString;

namespace SupplyChain.Jobs;

/// <summary>Everything that changes an experiment. Methods throw <see cref="InvalidRequestException"/> or <see cref="RefusedException"/>.</summary>
public sealed partial class ExperimentService(
    IDbContextFactory<ArchiveContext> contexts,
    NetworkStore networks,
    ExperimentArchive archive,
    ChunkDispatcher queue,
    Fleet fleet,
    IOptions<Limits> limits,
    TimeProvider clock
)
{
    private const int MaxKeyLength = 255;
    private const int AuthorLocks = 0x5C_A07;

    /// <param name="idempotencyKey">If the caller has used it before, that experiment is returned and nothing is stored.</param>
    public async Task<ExperimentView> SubmitAsync(
        ExperimentKind kind,
        JsonElement body,
        Caller caller,
        string? idempotencyKey = null,
        CancellationToken cancellation = default
    )
    {
        caller.MustWrite();
        if (idempotencyKey is { Length: 0 or > MaxKeyLength })
            throw new InvalidRequestException(
                "Idempotency-Key",
                Invariant($"Idempotency-Key must have 1 to {MaxKeyLength} characters.")
            );

        var plan = await RequestReader.ReadAsync(kind, body, limits.Value, networks, cancellation);
        MemoryAdmission.MustFit(plan, fleet);
        string[] warnings = await Rehearsal.RunAsync(plan, limits.Value, cancellation);
        var experiment = Experiment.For(plan, caller.Name, clock.GetUtcNow());
        experiment.Warnings = warnings;

        await using var db = await contexts.CreateDbContextAsync(cancellation);
        using var transaction = ArchiveContext.BeginTransaction();
        if (idempotencyKey is not null)
        {
            (experiment.IdempotencyKey, experiment.RequestHash) = (idempotencyKey, HashOf(experiment.Request));
            if (await EarlierSubmissionAsync(db, experiment, cancellation) is { } earlier)
                return ExperimentView.Of(earlier, clock.GetUtcNow());
        }
        await MustHaveRoomAsync(db, caller.Name, cancellation);

        // Its network may have been deleted since the request was read.
        await KeepNetworkAsync(db, experiment);
        db.Experiments.Add(experiment);
        await queue.TopUpAsync(db, experiment, plan);
        await db.SaveChangesAsync(CancellationToken.None);
        transaction.Complete();
        return ExperimentView.Of(experiment, clock.GetUtcNow());
    }

    /// <summary>Submits an experiment's request on another network. Asked twice, it answers with the same experiment.</summary>
    /// <param name="networkId">By default, the newest version of each network that it has.</param>
    public async Task<ExperimentView> RunAgainAsync(
        Guid id,
        Guid? networkId,
        Caller caller,
        CancellationToken cancellation = default
    )
    {
        var (view, plan, _) = await archive.OpenAsync(id, cancellation);
        var next =
            networkId is not { } chosen ? await networks.NewerAsync(plan.Request, cancellation)
            : plan.Request.NetworkId is { } own ? new() { [own] = await networks.GetAsync(chosen, cancellation) }
            : throw new InvalidRequestException("network", "network is for an experiment on one imported network.");
        if (next.Count == 0)
            throw new RefusedException(Refusal.Conflict, "The experiment has no network with a newer version to run on.");

        var request = JsonNode.Parse(
            next.Aggregate(plan.Request.Json.ToJsonString(), (json, each) =>
                json.Replace($"\"{each.Key}\"", $"\"{each.Value.Id}\"", StringComparison.OrdinalIgnoreCase)
            )
        )!;
        string on = next.Values.ToList() is not [var only] ? "new versions"
            : only.Version > 1 ? Invariant($"version {only.Version}")
            : Spelling.Shorten(only.Name, 60),
            name = Spelling.Shorten(RerunSuffix().Replace(view.Name, ""), Description.MaxNameLength - 70);
        (view.Description with { Name = $"{name} (on {on})" }).WriteTo(request.AsObject());
        string key = $"again-{Convert.ToHexString(HashOf(request.ToJsonString()))}";
        return await SubmitAsync(plan.Request.Kind, JsonSerializer.SerializeToElement(request), caller, key, cancellation);
    }

    /// <summary>Stops it, keeping what is finished.</summary>
    public Task<ExperimentView> CancelAsync(Guid id, Caller caller) => ChangeAsync(id, caller, (_, experiment) =>
        {
            if (experiment.IsActive)
                experiment.End(ExperimentState.Cancelled, clock.GetUtcNow());
            else if (experiment.State != ExperimentState.Cancelled)
                throw AlreadyIs(experiment, "cancelled");
            return Task.CompletedTask;
        });

    /// <summary>Goes on with a cancelled or failed experiment.</summary>
    public Task<ExperimentView> ResumeAsync(Guid id, Caller caller) => ChangeAsync(id, caller, async (db, experiment) =>
        {
            if (experiment.IsActive)
                return;
            if (experiment.State == ExperimentState.Succeeded)
                throw AlreadyIs(experiment, "resumed");
            if (experiment.EngineVersion != Simulation.EngineVersion)
            {
                throw new RefusedException(
                    Refusal.Conflict,
                    Invariant(
                        $"It was begun by engine version {experiment.EngineVersion}, and this is {Simulation.EngineVersion}. Submit its request again instead."
                    )
                );
            }
            await MustHaveRoomAsync(db, experiment.Author, CancellationToken.None);

            (experiment.State, experiment.FinishedAt, experiment.Error) = (ExperimentState.Queued, null, null);
            foreach (
                var (place, chunk) in (
                    await db.PendingChunks.Where(chunk => chunk.ExperimentId == id).OrderBy(chunk => chunk.Chunk).ToListAsync()
                ).Index()
            )
            {
                chunk.Failures = chunk.LostWorkers = 0;
                queue.Enqueue(experiment, chunk, first: place == 0);
            }
        });

    /// <param name="changes">An object with any of name, tags and notes.</param>
    /// <param name="expects">Whether the stored description is still one that the caller means to change.</param>
    public Task<ExperimentView> EditAsync(Guid id, JsonElement changes, Caller caller, Predicate<Description> expects) =>
        ChangeAsync(id, caller, (_, experiment) =>
        {
            var stored = new Description(experiment.Name, experiment.Tags, experiment.Notes);
            if (!expects(stored))
                throw new RefusedException(
                    Refusal.Stale,
                    "Its name, tags or notes have been changed meanwhile, so nothing was saved."
                );
            experiment.Describe(stored.Edited(changes));
            return Task.CompletedTask;
        });

    /// <summary>Cancels and hides it. It can be restored for <see cref="Trash.KeptFor"/>.</summary>
    public Task<ExperimentView> DeleteAsync(Guid id, Caller caller) => ChangeAsync(id, caller, (_, experiment) =>
        {
            if (experiment.IsActive)
                experiment.End(ExperimentState.Cancelled, clock.GetUtcNow());
            (experiment.DeletedAt, experiment.IdempotencyKey) = (clock.GetUtcNow(), null);
            return Task.CompletedTask;
        });

    public Task<ExperimentView> RestoreAsync(Guid id, Caller caller) =>
        ChangeAsync(id, caller, evenDeleted: true, change: async (db, experiment) =>
        {
            // Past that time its replicas may be partly gone.
            if (experiment.DeletedAt < clock.GetUtcNow() - Trash.KeptFor)
                throw RefusedException.NoExperiment(id);
            experiment.DeletedAt = null;
            await KeepNetworkAsync(db, experiment);
        });

    private async Task<ExperimentView> ChangeAsync(
        Guid id,
        Caller caller,
        Func<ArchiveContext, Experiment, Task> change,
        bool evenDeleted = false
    )
    {
        await using var db = await contexts.CreateDbContextAsync();
        using var transaction = ArchiveContext.BeginTransaction();

        var experiment = await db.LockAsync(id);
        if (experiment is null || (experiment.DeletedAt is not null && !evenDeleted))
            throw RefusedException.NoExperiment(id);
        caller.MustOwn(experiment.Author);

        await change(db, experiment);
        await db.SaveChangesAsync();
        transaction.Complete();
        return ExperimentView.Of(experiment, clock.GetUtcNow());
    }

    private static async Task KeepNetworkAsync(ArchiveContext db, Experiment experiment)
    {
        Guid[] ids = experiment.NetworkId is { } id ? [id] : experiment.VariedNetworkIds;
        if (ids.Length == 0)
            return;
        await db
            .Networks.Where(network => ids.Contains(network.Id))
            .ExecuteUpdateAsync(network => network.SetProperty(n => n.DeletedAt, (DateTimeOffset?)null));
    }

    private async Task<Experiment?> EarlierSubmissionAsync(
        ArchiveContext db,
        Experiment experiment,
        CancellationToken cancellation
    )
    {
        // Concurrent requests with one key wait here for the first to commit.
        await db.Database.ExecuteSqlAsync(
            $"SELECT pg_advisory_xact_lock(hashtext({experiment.Author}), hashtext({experiment.IdempotencyKey}))",
            cancellation
        );
        var earlier = await db.Experiments.SingleOrDefaultAsync(
            e => e.Author == experiment.Author && e.IdempotencyKey == experiment.IdempotencyKey,
            cancellation
        );
        return earlier is null || await IsRepeatAsync(earlier, experiment, cancellation)
            ? earlier
            : throw new RefusedException(
                Refusal.Mismatch,
                $"This Idempotency-Key was used for a different request, which is experiment {earlier.Id}."
            );
    }

    private async Task<bool> IsRepeatAsync(Experiment earlier, Experiment again, CancellationToken cancellation)
    {
        if (earlier.RequestHash.AsSpan().SequenceEqual(again.RequestHash))
            return true;

        // An earlier release filled in fewer defaults, so its request is read again. Its description may have been edited since.
        return earlier.RequestHash.AsSpan().SequenceEqual(HashOf(Described(JsonNode.Parse(earlier.Request)!)))
            && again.Request == Described((await archive.PlanAsync(earlier, cancellation)).Request.Json);

        string Described(JsonNode request)
        {
            new Description(again.Name, again.Tags, again.Notes).WriteTo(request.AsObject());
            return request.ToJsonString();
        }
    }

    [GeneratedRegex(@" \(on (version \d+|new versions)\)$")]
    private static partial Regex RerunSuffix();

    private static byte[] HashOf(string request) => SHA256.HashData(Encoding.UTF8.GetBytes(request));

    private async Task MustHaveRoomAsync(ArchiveContext db, string author, CancellationToken cancellation)
    {
        // One at a time for each author, or concurrent requests would all find the last place free.
        await db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({AuthorLocks}, hashtext({author}))", cancellation);
        int active = await db.Experiments.Where(Experiment.Active).CountAsync(e => e.Author == author, cancellation);
        if (active >= limits.Value.MaxQueuedPerUser)
            throw new RefusedException(
                Refusal.TooMany,
                $"{author} already has {Limits.Exceeded(active, "experiments queued or running", limits.Value.MaxQueuedPerUser)}"
            );
    }

    private static RefusedException AlreadyIs(Experiment experiment, string wanted) =>
        new(Refusal.Conflict, $"The experiment has already {Json.Word(experiment.State)}, so it cannot be {wanted}.");
}
