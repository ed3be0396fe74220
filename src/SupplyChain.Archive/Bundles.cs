using System.Text.Json.Nodes;
using Microsoft.Extensions.Options;
using SupplyChain.Archive.Access;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Networks;
using SupplyChain.Experiments.Results;
using SupplyChain.Model.Networks;

namespace SupplyChain.Archive;

/// <summary>Moves a finished experiment from one installation to another as a single file.</summary>
public sealed class Bundles(IDbContextFactory<ArchiveContext> contexts, IOptions<Limits> limits, TimeProvider clock)
{
    private const int BatchSize = 5000;

    public static void MustBeComplete(ExperimentView experiment)
    {
        if (experiment.State != ExperimentState.Succeeded)
            throw new RefusedException(
                Refusal.Conflict,
                $"Only an experiment that has succeeded can be bundled, and this one is {Json.Word(experiment.State)}."
            );
    }

    public async Task ExportAsync(OpenedExperiment experiment, Stream output, CancellationToken cancellation = default)
    {
        var view = experiment.View;
        MustBeComplete(view);

        await using var db = await contexts.CreatePatientAsync(cancellation);
        var request = experiment.Plan.Request;
        Guid[] ids = request.NetworkId is { } only ? [only] : [.. request.VariedNetworks.Keys];
        var networks = await db
            .Networks.AsNoTracking()
            .Where(n => ids.Contains(n.Id))
            .OrderBy(n => n.Id)
            .ToListAsync(cancellation);
        var described = networks.ToDictionary(n => n.Id, n => new BundledNetwork(n.Name, n.Warnings, n.Details));
        var attachments = await db
            .ResultAttachments.Where(a => a.ExperimentId == view.Id)
            .Select(a => new Attachment(a.Name, a.Data))
            .ToListAsync(cancellation);
        var manifest = new BundleManifest(
            BundleManifest.CurrentFormat,
            view.Kind,
            view.EngineVersion,
            view.Request,
            view.ImportedFrom ?? view.Author,
            view.Warnings,
            view.StartedAt,
            view.FinishedAt,
            view.Reuse.Reused,
            view.Reuse.Computed,
            view.FirmSteps,
            view.WorkerSeconds,
            request.NetworkId is null ? null : described.Values.Single()
        )
        {
            VariedNetworks = request.VariedNetworks.Count == 0 ? null : described,
        };

        await BundleWriter.WriteAsync(
            output,
            manifest,
            networks.Select(n => (n.Id == request.NetworkId ? null : (Guid?)n.Id, n.Content)),
            attachments,
            experiment.Results.RowsAsync(cancellation),
            experiment.Results.Replicas.HeldAsync(cancellation),
            cancellation
        );
    }

    /// <summary>Stores the whole bundle as a new experiment, or nothing.</summary>
    /// <param name="length">The file's size, where it is known beforehand.</param>
    /// <param name="progress">Hears the share that is stored, once the file has arrived.</param>
    /// <exception cref="InvalidRequestException">It is no bundle, or a damaged one.</exception>
    public async Task<ExperimentView> ImportAsync(
        Stream input,
        long? length,
        Caller caller,
        Action<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        caller.MustWrite();
        try
        {
            if (length > limits.Value.MaxBundleBytes)
                throw new BundleTooLargeException(limits.Value.MaxBundleBytes);
            await using var bundle = await BundleReader.OpenAsync(input, limits.Value.MaxBundleBytes, cancellation);
            return await StoreAsync(bundle, caller, progress, cancellation);
        }
        catch (BundleTooLargeException exception)
        {
            throw new RefusedException(Refusal.TooLarge, exception.Message);
        }
        catch (InvalidDataException exception)
        {
            throw new InvalidRequestException("body", $"The bundle cannot be read. {exception.Message}");
        }
    }

    private async Task<ExperimentView> StoreAsync(
        BundleReader bundle,
        Caller caller,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        var manifest = bundle.Manifest;
        var now = clock.GetUtcNow();
        await using var db = await contexts.CreatePatientAsync(cancellation);
        using var transaction = ArchiveContext.BeginTransaction();

        var request = JsonNode.Parse(manifest.Request.GetRawText())!;
        var (networks, newIds) = (new BundledNetworks(), new Dictionary<string, string>());
        foreach (var (id, described) in manifest.Networks())
        {
            string here = (await AdoptAsync(db, described, bundle.Network(id), networks, caller, cancellation)).ToString();
            if (id is { } old)
                newIds[old.ToString()] = here;
            else if (request["parameters"] is JsonObject parameters)
                parameters["network"] = here;
        }
        RenameNetworks(request, newIds);

        var kind = ExperimentKind.Find(manifest.Kind)
            ?? throw new InvalidDataException($"This release has no experiments of the kind {manifest.Kind}.");
        var plan = await RequestReader.ReadImportedAsync(
            kind,
            JsonSerializer.SerializeToElement(request),
            limits.Value,
            networks,
            cancellation
        );
        var experiment = db.Experiments.Add(Imported(plan, manifest, caller, now)).Entity;
        await db.SaveChangesAsync(cancellation);

        foreach (Row[] rows in bundle.Rows(plan, newIds).Chunk(BatchSize))
        {
            await db.PutRowsAsync(experiment.Id, rows, cancellation);
            progress?.Invoke(bundle.ShareRead);
        }
        foreach (var attachment in bundle.Attachments())
            await db.PutAttachmentAsync(experiment.Id, attachment, cancellation);

        var store = new ReplicaStore(contexts, experiment);
        foreach (var replicas in bundle.Replicas().Chunk(BatchSize))
        {
            await store.HoldAsync([.. replicas.Select(replica => replica.Cell).Distinct()], cancellation);
            await store.SaveAsync(replicas, cancellation);
            progress?.Invoke(bundle.ShareRead);
        }

        bundle.VerifyChecksums();
        transaction.Complete();
        return ExperimentView.Of(experiment, now);
    }

    /// <summary>Finds the network here, unless the bundle has used that one already, or else adds it.</summary>
    private async Task<Guid> AdoptAsync(
        ArchiveContext db,
        BundledNetwork described,
        byte[] content,
        BundledNetworks adopted,
        Caller caller,
        CancellationToken cancellation
    )
    {
        var network = NetworkCodec.Decode(content);
        Guid[] taken = [.. adopted.Keys];
        var stored = await db
            .Networks.Where(n => n.DeletedAt == null && n.Name == described.Name && n.Content == content && !taken.Contains(n.Id))
            .Select(n => (Guid?)n.Id)
            .FirstOrDefaultAsync(cancellation);
        stored ??= db
            .Networks.Add(
                new()
                {
                    Name = described.Name,
                    Author = caller.Name,
                    CreatedAt = clock.GetUtcNow(),
                    Firms = network.Firms,
                    Links = network.Links.Count,
                    Content = content,
                    Warnings = [.. described.Warnings],
                    Details = described.Details,
                }
            )
            .Entity.Id;
        adopted[stored.Value] = network;
        return stored.Value;
    }

    private static void RenameNetworks(JsonNode request, Dictionary<string, string> newIds)
    {
        var listed = (request["axes"] ?? request["ranges"]) is JsonObject axes ? axes[Varied.Network] as JsonArray : null;
        var ofPoints = (request["points"] as JsonArray ?? []).OfType<JsonObject>().Select(point => point[Varied.Network]);
        foreach (var id in ofPoints.Concat(listed ?? []).OfType<JsonValue>().ToList())
        {
            if (Guid.TryParse(id.ToString(), out var old) && newIds.TryGetValue(old.ToString(), out string? here))
                id.ReplaceWith(here);
        }
    }

    // It belongs to whoever imported it: the name in the bundle may be somebody else's here.
    private static Experiment Imported(ExperimentPlan plan, BundleManifest manifest, Caller caller, DateTimeOffset now)
    {
        var experiment = Experiment.For(plan, caller.Name, now);
        experiment.End(ExperimentState.Succeeded, (manifest.FinishedAt ?? now).ToUniversalTime());
        experiment.ImportedFrom = manifest.Author;
        experiment.StartedAt = manifest.StartedAt?.ToUniversalTime();
        experiment.EngineVersion = manifest.EngineVersion;
        experiment.Warnings = [.. manifest.Warnings];
        (experiment.ProgressDone, experiment.ChunksQueued) = (experiment.ProgressTotal, experiment.ChunkCount);
        (experiment.ReplicasReused, experiment.ReplicasComputed) = (manifest.ReplicasReused, manifest.ReplicasComputed);
        (experiment.FirmSteps, experiment.WorkerSeconds) = (manifest.FirmSteps, manifest.WorkerSeconds);
        return experiment;
    }

    private sealed class BundledNetworks : Dictionary<Guid, SupplyNetwork>, INetworkSource
    {
        public Task<SupplyNetwork?> LoadAsync(Guid id, CancellationToken cancellation = default) =>
            Task.FromResult(this.GetValueOrDefault(id));
    }
}
