using System.Net.Http.Json;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments.Networks;
using SupplyChain.Importing;
using SupplyChain.Jobs;
using SupplyChain.Model.Networks;

namespace SupplyChain.Cli.Submitting;

/// <summary>Runs a request on a service.</summary>
internal sealed class RemoteSubmission(
    Submission submission,
    ServiceClient service,
    Terminal terminal,
    CancellationToken cancellation
)
{
    // The limits that count are the service's, and it applies them itself.
    private static readonly ImportLimits Generous = new()
    {
        MaxFileBytes = 1L << 36,
        MaxUnpackedBytes = 1L << 34,
        MaxFirms = 1 << 30,
        MaxLinks = 1 << 30,
    };

    public async Task RunAsync(bool wait)
    {
        if (submission.DryRun)
        {
            await EstimateAsync();
            return;
        }

        await submission.Files.CheckFiguresAsync(submission.Kind, submission.Request, cancellation);
        var experiment = await (submission.Network is { } file ? SubmitWithAsync(file) : SubmitAsync(submission.Request));
        terminal.Warn(experiment.Warnings);
        terminal.Note($"Submitted: {service.PageOf(experiment.Id)}");
        if (!wait)
        {
            submission.Answer(terminal, experiment, experiment.Id.ToString());
            return;
        }

        experiment = await WaitAsync(experiment);
        if (!submission.Files.UsesStandardOutput)
            await ArchiveCommands.ShowAsync(submission.AsJson, experiment, service, terminal, cancellation);
        if (experiment.State != ExperimentState.Succeeded)
            throw new CommandException(ExitCode.Failed, experiment.Error ?? "The experiment was cancelled.");
        await submission.Files.WriteAsync(new ServedExperiment(service, experiment), terminal, cancellation);
    }

    private async Task EstimateAsync()
    {
        using var content = JsonContent.Create(submission.Request);
        var estimate = await service.PostAsync<Estimate>($"{submission.Kind.Route}?dryRun=true", content, cancellation);
        terminal.Warn(estimate.Warnings);
        submission.Answer(
            terminal,
            estimate,
            Invariant(
                $"A valid {submission.Kind.Name}: {estimate.Cells:#,0} cells, {estimate.Work:0.#e0} firm-steps, up to about {Terminal.Duration(estimate.Seconds)}."
            )
        );
    }

    private async Task<ExperimentView> SubmitAsync(JsonElement request)
    {
        using var content = JsonContent.Create(request);
        return await service.PostAsync<ExperimentView>(submission.Kind.Route, content, cancellation);
    }

    private async Task<ExperimentView> SubmitWithAsync(NetworkFile file)
    {
        if (await FindStoredAsync(await file.ReadAsync(Generous), file.DefaultName) is { } stored)
        {
            terminal.Note($"The service has this network already, as {stored}.");
            return await SubmitAsync(submission.Request.WithNetwork(stored));
        }

        var uploaded = await file.UploadAsync(service);
        try
        {
            var experiment = await SubmitAsync(submission.Request.WithNetwork(uploaded.Id));
            terminal.Note(Invariant($"Imported {uploaded.Firms} firms and {uploaded.Links} links, as {uploaded.Id}."));
            return experiment;
        }
        catch (Exception refusal) when (refusal is InvalidRequestException or CommandException { Code: not ExitCode.Unreachable })
        {
            // If this fails too, the refusal is still what the user needs to read.
            await service
                .DeleteAsync($"networks/{uploaded.Id}", cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    /// <summary>A stored network of the same name and content. Its list of links determines a network wholly.</summary>
    private async Task<Guid?> FindStoredAsync(SupplyNetwork network, string name)
    {
        using var ours = new MemoryStream();
        await NetworkCsv.WriteAsync(network, ours, cancellation);
        byte[] links = ours.ToArray();
        foreach (var stored in await NetworkCommands.AllAsync(service, cancellation))
        {
            if ((stored.Name, stored.Firms, stored.Links) != (name.Trim(), network.Firms, network.Links.Count))
                continue;
            using var theirs = new MemoryStream();
            await service.DownloadAsync($"networks/{stored.Id}/links.csv", theirs, cancellation);
            if (theirs.GetBuffer().AsSpan(0, (int)theirs.Length).SequenceEqual(links))
                return stored.Id;
        }
        return null;
    }

    private async Task<ExperimentView> WaitAsync(ExperimentView experiment)
    {
        using var farewell = cancellation.Register(() =>
            terminal.Note($"It goes on without you. To stop it: supplychain cancel {experiment.Id}")
        );
        return await terminal.ShowProgressAsync(report =>
            service.WaitAsync(
                experiment,
                progress => report((double)progress.Done / progress.Total, progress.SecondsLeft),
                cancellation
            )
        );
    }
}
