using System.Diagnostics;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments.Local;
using SupplyChain.Importing;
using SupplyChain.Model;

namespace SupplyChain.Cli.Submitting;

/// <summary>What the settings allow a request that runs in this process.</summary>
internal sealed record LocalLimits(Limits Requests, ImportLimits Imports);

/// <summary>Runs a request in this process, with no service or database.</summary>
internal sealed class LocalSubmission(Submission submission, Func<LocalLimits> readLimits, Invocation call)
{
    private string Kind => submission.Kind.Name;

    public async Task RunAsync(int? workers)
    {
        var limits = CommandException.CheckingInput(readLimits);
        var plan = await PlanAsync(limits);
        submission.Files.CheckFigures(plan);
        string[] warnings = await Rehearsal.RunAsync(plan, limits.Requests, call.Cancellation);
        call.Warn(warnings);
        if (submission.DryRun)
        {
            var cost = new
            {
                kind = Kind,
                cells = plan.Cells,
                work = Math.Round(plan.Work),
                warnings,
                request = plan.Request.Json,
            };
            call.Answer(cost, Invariant($"A valid {Kind}: {cost.cells:#,0} cells, {cost.work:0.#e0} firm-steps."));
            return;
        }

        var clock = Stopwatch.StartNew();
        var results = await call.ShowPaceAsync(show =>
            LocalExperiment.RunAsync(plan, workers, done => show((double)done / plan.ProgressTotal), call.Cancellation)
        );

        var now = DateTimeOffset.UtcNow;
        var view = ExperimentView.Of(Experiment.For(plan, Environment.UserName, now), now) with
        {
            State = ExperimentState.Succeeded,
            FinishedAt = now,
            Warnings = warnings,
        };
        var networks = new Dictionary<Guid, (string, IReadOnlyList<string>)>();
        if (plan.Request.NetworkId is { } id)
            networks[id] = (submission.Network!.DefaultName, submission.Network.Warnings);
        var finished = new InProcessExperiment(plan, results, new(view, plan, results, networks), call.Cancellation);
        if (call.WantsJson)
        {
            var (analysis, rows) = (await finished.AnalysisAsync(), await finished.RowsAsync());
            call.Print(
                new
                {
                    kind = Kind,
                    state = ExperimentState.Succeeded,
                    finished.Request,
                    Simulation.EngineVersion,
                    warnings,
                    view.Assumptions,
                    analysis,
                    rows,
                }
            );
        }
        else if (!submission.Files.UsesStandardOutput)
        {
            call.Line($"{finished.Name} ({Kind}): succeeded after {Terminal.Duration(clock.Elapsed.TotalSeconds)}");
            await Summary.FindingsAsync(call, finished);
            Summary.Assumptions(call, view.Assumptions);
        }
        await submission.Files.WriteAsync(finished);
    }

    private async Task<ExperimentPlan> PlanAsync(LocalLimits limits)
    {
        var request = submission.Request;
        var network = submission.Network is { } file ? await file.ReadAsync(limits.Imports) : null;
        if (network is not null)
            request = request.WithNetwork(network.Fingerprint);
        else if (
            Json.Leaves(request).Any(field => field is { Path: "parameters.network", Value.ValueKind: JsonValueKind.String })
        )
            throw new InvalidRequestException(
                "parameters.network",
                "parameters.network names a service's network. With --local, give its file with --network."
            );

        return await RequestReader.ReadAsync(
            submission.Kind,
            request,
            limits.Requests,
            new SingleNetwork(network),
            call.Cancellation
        );
    }
}
