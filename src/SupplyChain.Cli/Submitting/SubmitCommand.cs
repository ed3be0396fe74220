using SupplyChain.Experiments.Files;

namespace SupplyChain.Cli.Submitting;

/// <summary>Reads a request file and its options, and hands them to a service or to this process.</summary>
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
        Description = "For a file with no kind field. Default: sweep if it has axes or points, and run if not.",
    };

    private static readonly Option<string> Network = new("--network")
    {
        HelpName = "FILE|ID",
        Description = "Run it on this network: a file to import, or the id of one that the service has.",
    };

    private static readonly Option<string> Points = new("--points")
    {
        HelpName = "FILE",
        Description = "Sweep the points of this CSV file: a header of parameters' names, and a row for each point.",
    };

    private static readonly Option<string> Observed = new("--observed")
    {
        HelpName = "FILE",
        Description = "Fit the output in this CSV file or workbook, which has dates or steps across or down.",
    };

    private static readonly Option<string> FirstDay = new("--first-day")
    {
        HelpName = "DATE",
        Description = ObservedField.FirstDay.Help,
    };

    private readonly OutputFiles _files = new(
        parsed,
        inputs:
        [
            parsed.GetRequiredValue(FileName),
            parsed.GetValue(Network) ?? "",
            parsed.GetValue(Points) ?? "",
            parsed.GetValue(Observed) ?? "",
        ]
    );

    private Guid? NetworkId =>
        parsed.GetValue(Network) is var text && Guid.TryParse(text, out var id) && !File.Exists(text) ? id : null;

    private string? NetworkPath => NetworkId is null ? parsed.GetValue(Network) : null;

    public static Command Create(Func<LocalLimits> localLimits)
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
            Points,
            Observed,
            FirstDay,
            NetworkFile.Options,
            OutputFiles.Options,
            ClientCommands.AsJson,
            ClientCommands.Server,
            ClientCommands.Token,
        };
        return command.Does(
            (parsed, terminal, cancellation) => new SubmitCommand(parsed, terminal, cancellation).RunAsync(localLimits)
        );
    }

    private async Task RunAsync(Func<LocalLimits> localLimits)
    {
        CheckOptions();
        string path = parsed.GetRequiredValue(FileName);
        string? pointsPath = parsed.GetValue(Points);
        RequestFile? file = null;
        PointsFile? points = null;
        try
        {
            file = RequestFile.Read(await ReadAsync(path), path);
            points = pointsPath is null ? null : PointsFile.Read(await ReadAsync(pointsPath));
            var body = points is null ? file.Body : file.Body.WithPoints(points.Points);
            if (parsed.GetValue(Observed) is { } observed)
                body = body.WithObserved(await ReadAsync(observed), parsed.GetValue(FirstDay));

            var submission = new Submission(
                RequestReader.KindOf(body, parsed.GetValue(Kind)),
                NetworkId is { } id ? body.WithNetwork(id) : body,
                NetworkPath is { } network ? new(network, parsed, terminal, cancellation) : null,
                _files,
                parsed.GetValue(DryRun),
                parsed.GetValue(ClientCommands.AsJson)
            );
            if (parsed.GetValue(Local))
            {
                await new LocalSubmission(submission, localLimits, terminal, cancellation).RunAsync(parsed.GetValue(Workers));
                return;
            }
            using var service = ClientCommands.Connect(parsed, terminal);
            await new RemoteSubmission(submission, service, terminal, cancellation).RunAsync(wait: !parsed.GetValue(NoWait));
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

    private async Task<byte[]> ReadAsync(string path)
    {
        await using var input = ClientCommands.OpenInput(path);
        using var bytes = new MemoryStream();
        await input.CopyToAsync(bytes, cancellation);
        return bytes.ToArray();
    }

    private void CheckOptions()
    {
        bool local = parsed.GetValue(Local);
        string? mistake =
            local && parsed.GetValue(NoWait) ? "--no-wait needs a service, so it does not go with --local."
            : local && _files.HasBundle ? InProcessExperiment.NoBundle
            : !local && parsed.GetValue(Workers) is not null ? "--workers goes with --local; a service has workers of its own."
            : parsed.GetValue(Workers) < 1 ? "--workers must be at least 1."
            : _files.Any && (parsed.GetValue(NoWait) || parsed.GetValue(DryRun))
                ? "--out needs results, so it does not go with --no-wait or --dry-run."
            : _files.UsesStandardOutput && parsed.GetValue(ClientCommands.AsJson)
                ? "--json and --out - would both write to standard output."
            : !local && parsed.GetValue(DryRun) && NetworkPath is not null
                ? "--dry-run stores nothing, so with a network file it needs --local."
            : parsed.GetValue(FirstDay) is not null && parsed.GetValue(Observed) is null
                ? "--first-day goes with --observed FILE."
            : local && NetworkId is not null ? "--network names a service's network. With --local, give its file."
            : NetworkPath is null
            && NetworkFile.Options.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } unused
                ? $"{unused.Name} goes with --network FILE."
            : null;
        if (mistake is not null)
            throw CommandException.BadInput(mistake);
    }
}
