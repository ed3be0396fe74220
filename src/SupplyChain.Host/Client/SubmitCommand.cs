using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Networks;
using SupplyChain.Experiments.Requests;
using SupplyChain.Jobs;
using SupplyChain.Model;
using static System.FormattableString;

namespace SupplyChain.Host.Client;

/// <summary>Runs a request file, on a service or in this process.</summary>
internal sealed class SubmitCommand(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
{
    private static readonly Argument<string> FileName = new("FILE")
    {
        Description = "A request in JSON or YAML; - is standard input.",
    };
    private static readonly Option<bool> Local = new("--local")
    {
        Description = "Run it here, with no service or database. The digits are the same.",
    };
    private static readonly Option<bool> NoWait = new("--no-wait")
    {
        Description = "Print the experiment's id and return at once.",
    };
    private static readonly Option<bool> DryRun = new("--dry-run")
    {
        Description = "Check the request and estimate its cost; run nothing.",
    };
    private static readonly Option<int?> Workers = new("--workers")
    {
        HelpName = "N",
        Description = "With --local, how many chunks run at once. Default: one a core.",
    };

    private static readonly Option<string> Kind = new("--kind")
    {
        HelpName = string.Join('|', ExperimentKind.All.Select(kind => kind.Name)),
        Description = "For a file with no kind field. Default: sweep if it has axes, and run if not.",
    };

    private static readonly Option<string> Network = new("--network")
    {
        HelpName = "FILE",
        Description = "Import this network, and use it as parameters.network.",
    };

    private readonly OutputFiles _files = new(parsed);

    public static Command Create()
    {
        var command = new Command("submit", "Run the experiment in a file, and print what it found.")
        {
            FileName,
            Local,
            NoWait,
            DryRun,
            Kind,
            Workers,
            Network,
        };
        foreach (
            var option in (Option[])
                [
                    .. NetworkCommands.ImportOptions,
                    .. OutputFiles.Options,
                    ClientCommands.AsJson,
                    ClientCommands.Server,
                    ClientCommands.Token,
                ]
        )
            command.Add(option);
        return command.Does((parsed, terminal, cancellation) => new SubmitCommand(parsed, terminal, cancellation).RunAsync());
    }

    private async Task RunAsync()
    {
        CheckOptions();
        string path = parsed.GetRequiredValue(FileName);
        RequestFile? file = null;
        try
        {
            await using var input = ClientCommands.OpenInput(path);
            using var bytes = new MemoryStream();
            await input.CopyToAsync(bytes, cancellation);
            file = RequestFile.Read(bytes.ToArray(), path);

            var kind = RequestReader.KindOf(file.Body, parsed.GetValue(Kind));
            await (parsed.GetValue(Local) ? RunHereAsync(kind, file.Body) : RunOnServiceAsync(kind, file.Body));
        }
        catch (InvalidRequestException invalid)
        {
            throw new ClientException(
                ExitCode.BadInput,
                string.Join(
                    '\n',
                    from fault in invalid.Errors
                    let line = file?.LineOf(fault.Key)
                    orderby line
                    from message in fault.Value
                    select line is null ? $"{path}: {message}" : Invariant($"{path}, line {line}: {message}")
                )
            );
        }
    }

    private void CheckOptions()
    {
        bool local = parsed.GetValue(Local);
        string? mistake =
            local && parsed.GetValue(NoWait) ? "--no-wait needs a service, so it does not go with --local."
            : local && _files.HasBundle ? LocalOutcome.NoBundle
            : !local && parsed.GetValue(Workers) is not null ? "--workers goes with --local; a service has workers of its own."
            : parsed.GetValue(Workers) < 1 ? "--workers must be at least 1."
            : _files.Any && (parsed.GetValue(NoWait) || parsed.GetValue(DryRun))
                ? "--out needs results, so it does not go with --no-wait or --dry-run."
            : _files.UsesStandardOutput && parsed.GetValue(ClientCommands.AsJson)
                ? "--json and --out - would both write to standard output."
            : !local && parsed.GetValue(DryRun) && parsed.GetValue(Network) is not null
                ? "--dry-run stores nothing, so with --network it needs --local."
            : parsed.GetValue(Network) is null
            && NetworkCommands.ImportOptions.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } unused
                ? $"{unused.Name} goes with --network."
            : null;
        if (mistake is not null)
            throw new ClientException(ExitCode.BadInput, mistake);
    }

    private async Task RunOnServiceAsync(ExperimentKind kind, JsonElement body)
    {
        using var service = ClientCommands.Connect(parsed);
        if (parsed.GetValue(Network) is { } network)
            body = WithNetwork(
                body,
                (await NetworkCommands.UploadAsync(parsed, network, service, terminal, cancellation)).GetProperty("id").GetGuid()
            );

        using var content = JsonContent.Create(body);
        if (parsed.GetValue(DryRun))
        {
            var estimate = await service.PostAsync<Estimate>($"{kind.Route}?dryRun=true", content, cancellation);
            terminal.Warn(estimate.Warnings);
            Say(
                estimate,
                Invariant(
                    $"A valid {kind.Name}: {estimate.Cells:#,0} cells, {estimate.Work:0.#e0} firm-steps, up to about {Terminal.Duration(estimate.Seconds)}."
                )
            );
            return;
        }

        var experiment = await service.PostAsync<ExperimentView>(kind.Route, content, cancellation);
        terminal.Warn(experiment.Warnings);
        terminal.Note($"Submitted: {service.PageOf(experiment.Id)}");
        if (parsed.GetValue(NoWait))
        {
            Say(experiment, experiment.Id.ToString());
            return;
        }

        using (
            cancellation.Register(() => terminal.Note($"It goes on without you. To stop it: supplychain cancel {experiment.Id}"))
        )
        {
            experiment = await terminal.ShowProgressAsync(report =>
                service.WaitAsync(
                    experiment,
                    progress => report((double)progress.Done / progress.Total, progress.SecondsLeft),
                    cancellation
                )
            );
        }
        if (!_files.UsesStandardOutput)
            await ArchiveCommands.ShowAsync(parsed, experiment, service, terminal, cancellation);
        if (experiment.State != ExperimentState.Succeeded)
            throw new ClientException(ExitCode.Failed, experiment.Error ?? "The experiment was cancelled.");
        await _files.WriteAsync(new ServedOutcome(service, experiment), terminal, cancellation);
    }

    private async Task RunHereAsync(ExperimentKind kind, JsonElement body)
    {
        var limits = Hosting.Settings.Load([]).All.GetSection("Limits");
        var network = parsed.GetValue(Network) is { } path
            ? await NetworkCommands.ReadAsync(
                parsed,
                path,
                limits.GetSection("Import").Get<ImportLimits>(),
                terminal,
                cancellation
            )
            : null;
        if (network is not null)
            body = WithNetwork(body, network.Fingerprint);
        else if (
            body.Field("parameters") is { ValueKind: JsonValueKind.Object } parameters
            && parameters.Field("network").ValueKind == JsonValueKind.String
        )
            throw new InvalidRequestException(
                "parameters.network",
                "parameters.network names a service's network. With --local, give its file with --network."
            );

        var plan = await RequestReader.ReadAsync(
            kind,
            body,
            limits.Get<Limits>() ?? new(),
            new SingleNetwork(network),
            cancellation
        );
        string[] warnings = [.. plan.Warnings()];
        terminal.Warn(warnings);
        if (parsed.GetValue(DryRun))
        {
            var cost = new
            {
                kind = kind.Name,
                cells = plan.Request.Grid.Count,
                work = Math.Round(plan.Work),
                warnings,
                request = plan.Request.Json,
            };
            Say(cost, Invariant($"A valid {kind.Name}: {cost.cells:#,0} cells, {cost.work:0.#e0} firm-steps."));
            return;
        }

        var clock = Stopwatch.StartNew();
        var results = await terminal.ShowProgressAsync(report =>
            LocalExperiment.RunAsync(
                plan,
                parsed.GetValue(Workers),
                done =>
                    report(
                        (double)done / plan.ProgressTotal,
                        done == 0 ? null : clock.Elapsed.TotalSeconds * (plan.ProgressTotal - done) / done
                    ),
                cancellation
            )
        );

        var outcome = new LocalOutcome(plan, results);
        if (parsed.GetValue(ClientCommands.AsJson))
        {
            var (analysis, rows) = (await outcome.AnalysisAsync(cancellation), await outcome.RowsAsync(cancellation));
            terminal.Print(
                new
                {
                    kind = kind.Name,
                    state = ExperimentState.Succeeded,
                    outcome.Request,
                    Simulation.EngineVersion,
                    warnings,
                    analysis,
                    rows,
                }
            );
        }
        else if (!_files.UsesStandardOutput)
        {
            terminal.Line($"{outcome.Name} ({kind.Name}): succeeded after {Terminal.Duration(clock.Elapsed.TotalSeconds)}");
            await Summary.FindingsAsync(terminal, outcome, cancellation);
        }
        await _files.WriteAsync(outcome, terminal, cancellation);
    }

    private void Say<T>(T forScripts, string forPeople)
    {
        if (parsed.GetValue(ClientCommands.AsJson))
            terminal.Print(forScripts);
        else
            terminal.Line(forPeople);
    }

    // A request with a field given twice cannot be edited. It is passed on as it is, to be refused with the field's name.
    private static JsonElement WithNetwork(JsonElement body, Guid id)
    {
        try
        {
            var request = JsonObject.Create(body)!;
            if ((request["parameters"] ??= new JsonObject()) is JsonObject parameters)
                parameters["network"] = id.ToString();
            return JsonSerializer.SerializeToElement(request);
        }
        catch (ArgumentException)
        {
            return body;
        }
    }
}
