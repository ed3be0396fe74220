using SupplyChain.Archive.Networks;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments.Networks;
using SupplyChain.Importing;
using SupplyChain.Jobs;
using SupplyChain.Model.Networks;

namespace SupplyChain.Cli.Submitting;

/// <summary>Runs a request on a service.</summary>
internal sealed class RemoteSubmission(Submission submission, Invocation call)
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

        await submission.Files.CheckFiguresAsync(submission.Kind, submission.Request);
        var experiment = await (submission.Network is { } file ? SubmitWithAsync(file) : SubmitAsync(submission.Request));
        call.Warn(experiment.Warnings);
        call.Note($"Submitted: {call.Service.PageOf(experiment.Id)}");
        if (!wait)
        {
            call.Answer(experiment, experiment.Id.ToString());
            return;
        }

        using (
            call.Cancellation.Register(() => call.Note($"It goes on without you. To stop it: supplychain cancel {experiment.Id}"))
        )
            experiment = await call.Service.WaitAsync(experiment);
        if (!submission.Files.UsesStandardOutput)
            await ArchiveCommands.ShowAsync(call, experiment);
        if (experiment.State != ExperimentState.Succeeded)
            throw new CommandException(ExitCode.Failed, experiment.Error ?? "The experiment was cancelled.");
        await submission.Files.WriteAsync(new ServedExperiment(call.Service, experiment));
    }

    private async Task EstimateAsync()
    {
        var estimate = await call.Service.PostAsync<Estimate>($"{submission.Kind.Route}?dryRun=true", submission.Request);
        call.Warn(estimate.Warnings);
        call.Answer(
            estimate,
            Invariant(
                $"A valid {submission.Kind.Name}: {estimate.Cells:#,0} cells, {estimate.Work:0.#e0} firm-steps, up to about {Terminal.Duration(estimate.Seconds)}."
            )
        );
    }

    private Task<ExperimentView> SubmitAsync(JsonElement request) =>
        call.Service.PostAsync<ExperimentView>(submission.Kind.Route, request);

    private async Task<ExperimentView> SubmitWithAsync(NetworkFile file)
    {
        if (await FindStoredAsync(await file.ReadAsync(Generous), file.DefaultName) is { } stored)
        {
            call.Note($"The service has this network already, as {stored}.");
            return await SubmitAsync(submission.Request.WithNetwork(stored));
        }

        var uploaded = await file.ImportAsync<NetworkView>(("name", file.DefaultName));
        try
        {
            var experiment = await SubmitAsync(submission.Request.WithNetwork(uploaded.Id));
            call.Note(Invariant($"Imported {uploaded.Firms} firms and {uploaded.Links} links, as {uploaded.Id}."));
            return experiment;
        }
        catch (Exception refusal) when (refusal is InvalidRequestException or CommandException { Code: not ExitCode.Unreachable })
        {
            // If this fails too, the refusal is still what the user needs to read.
            await call.Service.DeleteAsync($"networks/{uploaded.Id}").ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    /// <summary>A stored network of the same name and content. Its list of links determines a network wholly.</summary>
    private async Task<Guid?> FindStoredAsync(SupplyNetwork network, string name)
    {
        using var ours = new MemoryStream();
        await NetworkCsv.WriteAsync(network, ours, call.Cancellation);
        byte[] links = ours.ToArray();
        foreach (var stored in await NetworkCommands.AllAsync(call.Service))
        {
            if ((stored.Name, stored.Firms, stored.Links) != (name.Trim(), network.Firms, network.Links.Count))
                continue;
            using var theirs = new MemoryStream();
            await call.Service.DownloadAsync($"networks/{stored.Id}/links.csv", theirs);
            if (theirs.GetBuffer().AsSpan(0, (int)theirs.Length).SequenceEqual(links))
                return stored.Id;
        }
        return null;
    }
}
