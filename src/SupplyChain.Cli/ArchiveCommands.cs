using System.Globalization;
using SupplyChain.Archive.Queries;
using SupplyChain.Archive.Records;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Cli;

/// <summary>Commands on a service's stored experiments.</summary>
internal static class ArchiveCommands
{
    public static readonly Argument<string> Id = Word("ID", "The experiment's id, or the address of its page.");

    public static Command List()
    {
        var search = new Argument<string[]>("SEARCH") { Description = "Words, and conditions such as 'kappa>2'." };
        Option<string>[] filters =
        [
            Text("--kind", "Only this kind."),
            Text("--state", "Only this state."),
            Text("--author", "Only this author's."),
            Text("--from", "Only those submitted on or after this day.", "DAY"),
            Text("--to", "Only those submitted on or before this day.", "DAY"),
            Text("--sort", "createdAt, name, kind, state, author or workerSeconds; --sort=-name reverses.", "COLUMN"),
        ];
        var tags = new Option<string[]>("--tag") { Description = "Only those with this tag. May be repeated." };
        var deleted = Flag("--deleted", "The deleted ones that can still be brought back.");
        var limit = new Option<int>("--limit")
        {
            HelpName = "N",
            Description = "How many to list.",
            DefaultValueFactory = _ => 20,
        };
        return Client("list", "List experiments, newest first.", [search, tags, deleted, limit, AsJson, .. filters], async call =>
        {
            if (call.Value(search).FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)) is { } unknown)
                throw CommandException.BadInput($"list has no option {unknown}.");

            var found = new ExperimentPage([], null, 0);
            do
            {
                int wanted = Math.Min(call.Value(limit) - found.Items.Count, ExperimentQuery.MaxLimit);
                string query = Query([
                    ("search", string.Join(' ', call.Value(search))),
                    ("limit", wanted.ToString(CultureInfo.InvariantCulture)),
                    ("cursor", found.Next),
                    ("deleted", call.Value(deleted) ? "true" : null),
                    .. (call.Value(tags) ?? []).Select(tag => ("tag", (string?)tag)),
                    .. call.Fields(filters),
                ]);
                var page = await call.Service.GetAsync<ExperimentPage>($"experiments{query}");
                found = page with { Items = [.. found.Items, .. page.Items] };
            } while (found.Next is not null && found.Items.Count < call.Value(limit));

            if (call.WantsJson)
                call.Print(found);
            else if (found.Items.Count == 0)
                call.Note("No experiments were found.");
            else
                call.Table(["id", "kind", "state", "submitted (UTC)", "author", "name"], found.Items.Select(Cells));
        });
    }

    public static Command Show() =>
        Client("show", "Show an experiment and what it found.", [Id, AsJson], async call =>
            await ShowAsync(call, await call.Service.GetAsync<ExperimentView>(PathOf(call)))
        );

    public static Command Export() =>
        Client(
            "export",
            "Write an experiment's rows, a workbook, a report, a figure or a bundle; by default CSV to standard output.",
            [Id, .. OutputFiles.Options],
            ExportAsync
        );

    public static Command Import()
    {
        var file = Word("FILE", "A bundle, as export writes to a .zip file.");
        return Client("import", "Add a bundle from another installation to the archive.", [file, AsJson], async call =>
        {
            using var content = new StreamContent(OpenInput(call.Value(file)));
            await ShowAsync(call, await call.Service.UploadAsync<ExperimentView>("bundles", content));
        });
    }

    public static Command Cancel() => Change("cancel", "Stop an experiment, keeping what is finished.");

    public static Command Resume() => Change("resume", "Go on with a cancelled or failed experiment.");

    public static Command Delete()
    {
        var undo = Flag("--undo", "Bring a deleted experiment back.");
        string period = Invariant($"{Trash.KeptFor.Days} days");
        return Client("delete", $"Cancel and delete an experiment. That can be undone for {period}.", [Id, undo], async call =>
        {
            if (call.Value(undo))
            {
                Summary.Heading(call, await call.Service.PostAsync<ExperimentView>($"{PathOf(call)}/restore"));
                return;
            }
            await call.Service.DeleteAsync(PathOf(call));
            call.Note($"Deleted. For {period}, the same command with --undo brings it back.");
        });
    }

    public static async Task ShowAsync(Invocation call, ExperimentView experiment)
    {
        var (finished, page) = (new ServedExperiment(call.Service, experiment), call.Service.PageOf(experiment.Id));
        if (call.WantsJson)
        {
            var json = Json.ToNode(experiment)!;
            (json["url"], json["analysis"]) = (page, Json.ToNode(await finished.AnalysisAsync()));
            call.Print(json);
            return;
        }

        Summary.Heading(call, experiment);
        if (experiment.Progress.Done > 0)
            await Summary.FindingsAsync(call, finished);
        Summary.Assumptions(call, experiment.Assumptions);
        call.Line(page);
    }

    private static async Task ExportAsync(Invocation call)
    {
        var files = new OutputFiles(call, inputs: [], orElse: OutputFiles.StandardOutput);
        var experiment = await call.Service.GetAsync<ExperimentView>(PathOf(call));
        await files.CheckFiguresAsync(ExperimentKind.Find(experiment.Kind), experiment.Request);
        string partial = $"Its state is {Json.Word(experiment.State)}, so its results are partial.";
        if (experiment.IsActive)
            call.Warn([partial]);
        await files.WriteAsync(new ServedExperiment(call.Service, experiment));
        if (experiment.State is ExperimentState.Failed or ExperimentState.Cancelled)
            throw new CommandException(ExitCode.Failed, partial);
    }

    private static Command Change(string verb, string description) => Client(verb, description, [Id, AsJson], async call =>
        {
            var experiment = await call.Service.PostAsync<ExperimentView>($"{PathOf(call)}/{verb}");
            call.Answer(experiment, () => Summary.Heading(call, experiment));
        });

    public static string PathOf(Invocation call) => $"experiments/{IdOf(call.Value(Id))}";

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
