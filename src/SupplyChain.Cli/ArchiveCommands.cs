using System.Globalization;
using SupplyChain.Archive.Queries;
using SupplyChain.Archive.Records;

namespace SupplyChain.Cli;

/// <summary>Commands on a service's stored experiments.</summary>
internal static class ArchiveCommands
{
    public static readonly Argument<string> Id = new("ID") { Description = "The experiment's id, or the address of its page." };

    public static Command List()
    {
        var search = new Argument<string[]>("SEARCH")
        {
            Description = "Words, and conditions such as 'kappa>2'.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        Option<string>[] filters =
        [
            new("--kind") { Description = "Only this kind." },
            new("--state") { Description = "Only this state." },
            new("--author") { Description = "Only this author's." },
            new("--from") { HelpName = "DAY", Description = "Only those submitted on or after this day." },
            new("--to") { HelpName = "DAY", Description = "Only those submitted on or before this day." },
            new("--sort")
            {
                HelpName = "COLUMN",
                Description = "createdAt, name, kind, state, author or workerSeconds; --sort=-name reverses.",
            },
        ];
        var tags = new Option<string[]>("--tag") { Description = "Only those with this tag. May be repeated." };
        var deleted = new Option<bool>("--deleted") { Description = "The deleted ones that can still be brought back." };
        var limit = new Option<int>("--limit")
        {
            HelpName = "N",
            Description = "How many to list.",
            DefaultValueFactory = _ => 20,
        };

        var command = new Command("list", "List experiments, newest first.")
        {
            search,
            tags,
            deleted,
            limit,
            ClientCommands.AsJson,
        };
        foreach (var filter in filters)
            command.Add(filter);
        return command.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                string[] words = parsed.GetValue(search) ?? [];
                if (words.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)) is { } unknown)
                    throw CommandException.BadInput($"list has no option {unknown}.");

                var found = new ExperimentPage([], null, 0);
                do
                {
                    int wanted = Math.Min(parsed.GetValue(limit) - found.Items.Count, ExperimentQuery.MaxLimit);
                    string query = ClientCommands.Query([
                        ("search", string.Join(' ', words)),
                        ("limit", wanted.ToString(CultureInfo.InvariantCulture)),
                        ("cursor", found.Next),
                        ("deleted", parsed.GetValue(deleted) ? "true" : null),
                        .. (parsed.GetValue(tags) ?? []).Select(tag => ("tag", (string?)tag)),
                        .. filters.Select(filter => (filter.Name.TrimStart('-'), parsed.GetValue(filter))),
                    ]);
                    var page = await service.GetAsync<ExperimentPage>($"experiments{query}", cancellation);
                    found = page with { Items = [.. found.Items, .. page.Items] };
                } while (found.Next is not null && found.Items.Count < parsed.GetValue(limit));

                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(found);
                else if (found.Items.Count == 0)
                    terminal.Note("No experiments were found.");
                else
                    terminal.Table(["id", "kind", "state", "submitted (UTC)", "author", "name"], found.Items.Select(Cells));
            }
        );
    }

    public static Command Show() =>
        new Command("show", "Show an experiment and what it found.") { Id, ClientCommands.AsJson }.Calls(
            async (parsed, service, terminal, cancellation) =>
                await ShowAsync(
                    parsed.GetValue(ClientCommands.AsJson),
                    await service.GetAsync<ExperimentView>(PathOf(parsed), cancellation),
                    service,
                    terminal,
                    cancellation
                )
        );

    public static Command Export()
    {
        var command = new Command(
            "export",
            "Write an experiment's rows, a workbook, a report, a figure or a bundle; by default CSV to standard output."
        )
        {
            Id,
        };
        foreach (var option in OutputFiles.Options)
            command.Add(option);
        return command.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var files = new OutputFiles(parsed, inputs: [], orElse: OutputFiles.StandardOutput);
                var experiment = await service.GetAsync<ExperimentView>(PathOf(parsed), cancellation);
                await files.CheckFiguresAsync(ExperimentKind.Find(experiment.Kind), experiment.Request, cancellation);
                string partial = $"Its state is {Json.Word(experiment.State)}, so its results are partial.";
                if (experiment.IsActive)
                    terminal.Warn([partial]);
                await files.WriteAsync(new ServedExperiment(service, experiment), terminal, cancellation);
                if (experiment.State is ExperimentState.Failed or ExperimentState.Cancelled)
                    throw new CommandException(ExitCode.Failed, partial);
            }
        );
    }

    public static Command Import()
    {
        var file = new Argument<string>("FILE") { Description = "A bundle, as export writes to a .zip file." };
        return new Command("import", "Add a bundle from another installation to the archive.")
        {
            file,
            ClientCommands.AsJson,
        }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                using var content = new StreamContent(ClientCommands.OpenInput(parsed.GetRequiredValue(file)));
                await ShowAsync(
                    parsed.GetValue(ClientCommands.AsJson),
                    await service.UploadAsync<ExperimentView>("bundles", content, cancellation),
                    service,
                    terminal,
                    cancellation
                );
            }
        );
    }

    public static Command Cancel() => Change("cancel", "Stop an experiment, keeping what is finished.");

    public static Command Resume() => Change("resume", "Go on with a cancelled or failed experiment.");

    public static Command Delete()
    {
        var undo = new Option<bool>("--undo") { Description = "Bring a deleted experiment back." };
        string period = Invariant($"{Trash.KeptFor.Days} days");
        return new Command("delete", $"Cancel and delete an experiment. That can be undone for {period}.") { Id, undo }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                if (parsed.GetValue(undo))
                {
                    Summary.Heading(
                        terminal,
                        await service.PostAsync<ExperimentView>($"{PathOf(parsed)}/restore", null, cancellation)
                    );
                    return;
                }
                await service.DeleteAsync(PathOf(parsed), cancellation);
                terminal.Note($"Deleted. For {period}, the same command with --undo brings it back.");
            }
        );
    }

    public static async Task ShowAsync(
        bool asJson,
        ExperimentView experiment,
        ServiceClient service,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var finished = new ServedExperiment(service, experiment);
        if (asJson)
        {
            var json = Json.ToNode(experiment)!;
            (json["url"], json["analysis"]) = (
                service.PageOf(experiment.Id),
                Json.ToNode(await finished.AnalysisAsync(cancellation))
            );
            terminal.Print(json);
            return;
        }

        Summary.Heading(terminal, experiment);
        if (experiment.Progress.Done > 0)
            await Summary.FindingsAsync(terminal, finished, cancellation);
        Summary.Assumptions(terminal, experiment.Assumptions);
        terminal.Line(service.PageOf(experiment.Id));
    }

    private static Command Change(string verb, string description) =>
        new Command(verb, description) { Id, ClientCommands.AsJson }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var experiment = await service.PostAsync<ExperimentView>($"{PathOf(parsed)}/{verb}", null, cancellation);
                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(experiment);
                else
                    Summary.Heading(terminal, experiment);
            }
        );

    public static string PathOf(ParseResult parsed) => $"experiments/{IdOf(parsed.GetRequiredValue(Id))}";

    public static Guid IdOf(string given) =>
        Guid.TryParse(given.Split('?')[0].Split('/')[^1], out var id)
            ? id
            : throw CommandException.BadInput($"{given} is not an experiment's id; \"supplychain list\" shows them.");

    private static string[] Cells(ExperimentView experiment) =>
        [
            experiment.Id.ToString(),
            experiment.Kind,
            Json.Word(experiment.State),
            experiment.CreatedAt.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture),
            experiment.Author,
            experiment.Name,
        ];
}
