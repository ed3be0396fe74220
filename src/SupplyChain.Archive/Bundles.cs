using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Networks;
using SupplyChain.Experiments.Requests;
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

        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var network = await db
            .Networks.AsNoTracking()
            .SingleOrDefaultAsync(n => n.Id == experiment.Plan.Request.NetworkId, cancellation);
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
            network is null ? null : new(network.Name, network.Warnings, network.Details)
        );

        await BundleWriter.WriteAsync(
            output,
            manifest,
            network?.Content,
            attachments,
            experiment.Results.RowsAsync(cancellation),
            experiment.Results.Replicas.HeldAsync(cancellation),
            cancellation
        );
    }

    /// <summary>Stores the whole bundle as a new experiment, or nothing.</summary>
    /// <param name="length">The file's size, where it is known beforehand.</param>
    /// <exception cref="InvalidRequestException">It is no bundle, or a damaged one.</exception>
    public async Task<ExperimentView> ImportAsync(
        Stream input,
        long? length,
        Caller caller,
        CancellationToken cancellation = default
    )
    {
        caller.MustWrite();
        try
        {
            if (length > limits.Value.MaxBundleBytes)
                throw new BundleTooLargeException(limits.Value.MaxBundleBytes);
            await using var bundle = await BundleReader.OpenAsync(input, limits.Value.MaxBundleBytes, cancellation);
            return await StoreAsync(bundle, caller, cancellation);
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

    private async Task<ExperimentView> StoreAsync(BundleReader bundle, Caller caller, CancellationToken cancellation)
    {
        var manifest = bundle.Manifest;
        var now = clock.GetUtcNow();
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        using var transaction = ArchiveContext.BeginTransaction();

        var request = JsonNode.Parse(manifest.Request.GetRawText())!;
        SupplyNetwork? network = null;
        if (manifest.Network is { } described)
        {
            byte[] content = bundle.Network();
            network = NetworkCodec.Decode(content);
            var stored = await db
                .Networks.Where(n => n.DeletedAt == null && n.Name == described.Name && n.Content == content)
                .Select(n => (Guid?)n.Id)
                .FirstOrDefaultAsync(cancellation);
            stored ??= db
                .Networks.Add(
                    new()
                    {
                        Name = described.Name,
                        Author = caller.Name,
                        CreatedAt = now,
                        Firms = network.Firms,
                        Links = network.Links.Count,
                        Content = content,
                        Warnings = [.. described.Warnings],
                        Details = described.Details,
                    }
                )
                .Entity.Id;
            if (request["parameters"] is JsonObject parameters)
                parameters["network"] = stored.ToString();
        }

        var kind = ExperimentKind.Find(manifest.Kind)
            ?? throw new InvalidDataException($"This release has no experiments of the kind {manifest.Kind}.");
        var plan = await RequestReader.ReadAsync(
            kind,
            JsonSerializer.SerializeToElement(request),
            limits.Value,
            new SingleNetwork(network),
            cancellation
        );
        var experiment = db.Experiments.Add(Imported(plan, manifest, caller, now)).Entity;
        await db.SaveChangesAsync(cancellation);

        foreach (Row[] rows in bundle.Rows(plan).Chunk(BatchSize))
            await db.PutRowsAsync(experiment.Id, rows, cancellation);
        foreach (var attachment in bundle.Attachments())
            await db.PutAttachmentAsync(experiment.Id, attachment, cancellation);

        var store = new ReplicaStore(contexts, experiment);
        foreach (var replicas in bundle.Replicas().Chunk(BatchSize))
        {
            await store.HoldAsync([.. replicas.Select(replica => replica.Cell).Distinct()], cancellation);
            await store.SaveAsync(replicas, cancellation);
        }

        bundle.VerifyChecksums();
        transaction.Complete();
        return ExperimentView.Of(experiment, now);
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
}
