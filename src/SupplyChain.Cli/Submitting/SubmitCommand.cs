using SupplyChain.Experiments.Files;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Cli.Submitting;

/// <summary>What <c>submit</c> was asked to run, and where its results go.</summary>
internal sealed record Submission(ExperimentKind Kind, JsonElement Request, NetworkFile? Network, OutputFiles Files, bool DryRun);

/// <summary>Reads a request file and its options, and hands them to a service or to this process.</summary>
internal sealed class SubmitCommand(Invocation call)
{
    private static readonly Argument<string> FileName = Word("FILE", "A request in JSON or YAML; - is standard input.");
    private static readonly Option<bool> Local = Flag(
            "--local",
            "Run it here, with no service or database. The digits are the same."
        ),
        NoWait = Flag("--no-wait", "Print the experiment's id and return at once."),
        DryRun = Flag("--dry-run", "Check the request and estimate its cost; run nothing.");
    private static readonly Option<int?> Workers = new("--workers")
    {
        HelpName = "N",
        Description = "With --local, how many chunks run at once. Default: one a core.",
    };
    private static readonly Option<string> Kind = Text(
            "--kind",
            "For a file with no kind field. Default: sweep if it has axes or points, and run if not.",
            string.Join('|', ExperimentKind.All.Select(kind => kind.Name))
        ),
        Network = Text(
            "--network",
            "Run it on this network: a file to import, or the id of one that the service has.",
            "FILE|ID"
        ),
        Points = Text(
            "--points",
            "Sweep the points of this CSV file: a header of parameters' names, and a row for each point.",
            "FILE"
        ),
        Observed = Text(
            "--observed",
            "Fit the output in this CSV file or workbook, which has dates or steps across or down.",
            "FILE"
        ),
        FirstDay = Text("--first-day", ObservedField.FirstDay.Help, "DATE");

    private readonly OutputFiles _files = new(
        call,
        inputs: [call.Value(FileName), call.Value(Network) ?? "", call.Value(Points) ?? "", call.Value(Observed) ?? ""]
    );

    private Guid? NetworkId =>
        call.Value(Network) is var text && Guid.TryParse(text, out var id) && !File.Exists(text) ? id : null;

    private string? NetworkPath => NetworkId is null ? call.Value(Network) : null;

    public static Command Create(Func<LocalLimits> localLimits) =>
        Client(
            "submit",
            "Run the experiment in a file, and print what it found.",
            [
                FileName,
                Local,
                NoWait,
                DryRun,
                Kind,
                Workers,
                Network,
                Points,
                Observed,
                FirstDay,
                .. NetworkFile.Options,
                .. OutputFiles.Options,
                AsJson,
            ],
            call => new SubmitCommand(call).RunAsync(localLimits)
        );

    private async Task RunAsync(Func<LocalLimits> localLimits)
    {
        CheckOptions();
        string path = call.Value(FileName);
        string? pointsPath = call.Value(Points);
        RequestFile? file = null;
        PointsFile? points = null;
        try
        {
            file = RequestFile.Read(await call.ReadAllAsync(OpenInput(path)), path);
            points = pointsPath is null ? null : PointsFile.Read(await call.ReadAllAsync(OpenInput(pointsPath)));
            var body = points is null ? file.Body : file.Body.WithPoints(points.Points);
            if (call.Value(Observed) is { } observed)
                body = body.WithObserved(await call.ReadAllAsync(OpenInput(observed)), call.Value(FirstDay));

            var submission = new Submission(
                RequestReader.KindOf(body, call.Value(Kind)),
                NetworkId is { } id ? body.WithNetwork(id) : body,
                NetworkPath is { } network ? new(network, call) : null,
                _files,
                call.Value(DryRun)
            );
            if (call.Value(Local))
                await new LocalSubmission(submission, localLimits, call).RunAsync(call.Value(Workers));
            else
                await new RemoteSubmission(submission, call).RunAsync(wait: !call.Value(NoWait));
        }
        catch (InvalidRequestException invalid)
        {
            throw CommandException.BadInput(
                string.Join(
                    '\n',
                    from fault in invalid.Errors
                    let inPoints = pointsPath is not null && fault.Key.StartsWith("points", StringComparison.Ordinal)
                    let source = inPoints ? pointsPath : path
                    let line = inPoints ? points?.RowOf(fault.Key) : file?.LineOf(fault.Key)
                    orderby line
                    from message in fault.Value
                    select line is null ? $"{source}: {message}" : Invariant($"{source}, line {line}: {message}")
                )
            );
        }
    }

    private void CheckOptions()
    {
        bool local = call.Value(Local);
        string? mistake =
            local && call.Value(NoWait) ? "--no-wait needs a service, so it does not go with --local."
            : local && _files.HasBundle ? InProcessExperiment.NoBundle
            : !local && call.Value(Workers) is not null ? "--workers goes with --local; a service has workers of its own."
            : call.Value(Workers) < 1 ? "--workers must be at least 1."
            : _files.Any && (call.Value(NoWait) || call.Value(DryRun))
                ? "--out needs results, so it does not go with --no-wait or --dry-run."
            : _files.UsesStandardOutput && call.WantsJson ? "--json and --out - would both write to standard output."
            : !local && call.Value(DryRun) && NetworkPath is not null
                ? "--dry-run stores nothing, so with a network file it needs --local."
            : call.Value(FirstDay) is not null && call.Value(Observed) is null ? "--first-day goes with --observed FILE."
            : local && NetworkId is not null ? "--network names a service's network. With --local, give its file."
            : NetworkPath is null && NetworkFile.Options.FirstOrDefault(call.IsGiven) is { } unused
                ? $"{unused.Name} goes with --network FILE."
            : null;
        if (mistake is not null)
            throw CommandException.BadInput(mistake);
    }
}
