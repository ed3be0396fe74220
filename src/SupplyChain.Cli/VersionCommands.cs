using SupplyChain.Archive.Networks;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments.Networks;
using static SupplyChain.Cli.ClientCommands;
using static SupplyChain.Cli.NetworkCommands;

namespace SupplyChain.Cli;

/// <summary>Looks into a network, changes it, and runs again on the result.</summary>
internal static class VersionCommands
{
    public static Command Rerun()
    {
        var network = Text("--network", "The id of the network to run it on. Default: the newest version of its own.");
        var noWait = Flag("--no-wait", "Print the new experiment's id and return at once.");
        const string Description = "Run an experiment again on a new version of its network, and compare the two.";
        return Client("rerun", Description, [ArchiveCommands.Id, network, noWait], async call =>
        {
            var service = call.Service;
            var earlier = await service.GetAsync<ExperimentView>(ArchiveCommands.PathOf(call));
            var again = await service.PostAsync<ExperimentView>($"experiments/{earlier.Id}/rerun{Query(call.Fields(network))}");
            call.Warn(again.Warnings);
            call.Note($"Submitted: {service.PageOf(again.Id)}");
            if (call.Value(noWait))
            {
                call.Line(again.Id.ToString());
                return;
            }

            again = await service.WaitAsync(again);
            if (again.State != ExperimentState.Succeeded)
                throw new CommandException(ExitCode.Failed, again.Error ?? "The experiment was cancelled.");
            Summary.Heading(call, again);
            string changes = $"experiments/{again.Id}/changes?from={earlier.Id}";
            if (earlier.State == ExperimentState.Succeeded)
                CompareCommand.Show(await service.GetAsync<ExperimentChanges>(changes), call);
        });
    }

    public static Command Inputs()
    {
        Option<string>[] options =
        [
            new("--firm") { Description = "The firm's label or name.", Required = true },
            Text("--pool-by", "As in a request."),
            Text("--assumed-need", "As in a request."),
        ];
        return Lists<UsedLink>(
            ("inputs", "Show a firm's inputs as the demand-led model uses them."),
            options,
            "rows",
            ["input", "supplier", "flow", "stock", "lead time", "need"],
            link =>
                [
                    link.Product,
                    link.Supplier,
                    Format.Number(link.Flow),
                    Marked(Format.Number(link.Stock), link.StockIsAssumed),
                    Format.Count(link.LeadTime),
                    Marked(Json.Word(link.Need), link.NeedIsAssumed),
                ]
        );

        static string Marked(string value, bool isAssumed) => isAssumed ? $"{value} (assumed)" : value;
    }

    public static Command History() =>
        Lists<NetworkView>(
            ("versions", "List a network's versions: who changed what, and when."),
            [],
            "items",
            ["id", "version", "author", "time", "change"],
            version =>
                [
                    version.Id.ToString(),
                    Format.Count(version.Version),
                    version.Author,
                    Format.Time(version.CreatedAt),
                    version.Change ?? "Imported",
                ]
        );

    public static Command Changes() =>
        Lists<NetworkChange>(
            ("changes", "List what differs between two networks."),
            [Text("--from", "The earlier network's id. Default: the one that it was made from.")],
            "rows",
            ["change"],
            change => [change.Text]
        );

    public static Command Edit()
    {
        var file = new Argument<string?>("FILE")
        {
            Description = "Many edits, as JSON: {\"edits\": [...]}.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<string>[] parts =
        [
            Text("--firm", "The firm to change."),
            Text("--supplier", "The supplier of the link to change, add or remove. Default: all of the customer's."),
            Text("--customer", "The link's customer."),
            Text("--product", "The link's product, if the two have several."),
        ];
        var set = new Option<string[]>("--set")
        {
            HelpName = "NAME=VALUE",
            Description = "A new value, such as stock=25; stock= forgets it. May be repeated.",
        };
        var remove = Flag("--remove", "Remove the link.");
        var name = Text("--name", "Makes it a network of its own, under this name.");
        return Client(
            "edit",
            "Make a network's next version, and print its id.",
            [Id, file, set, remove, name, AsJson, .. parts],
            async call =>
            {
                string? path = call.Value(file);
                string[][] values = [.. call.Value(set)!.Select(pair => pair.Split('=', 2))];
                if (path is not null && parts.Concat<Option>([set, remove, name]).Any(call.IsGiven))
                    throw CommandException.BadInput("Give the edits and their name either in a file or as options.");
                if (values.Any(pair => pair.Length < 2) || values.DistinctBy(pair => pair[0]).Count() < values.Length)
                    throw CommandException.BadInput("--set takes NAME=VALUE, such as stock=25, and each name once.");
                var edit = parts.ToDictionary(part => part.Name[2..], object? (part) => call.Value(part));
                (edit["set"], edit["remove"]) = (
                    call.Value(remove) && values is [] ? null : values.ToDictionary(pair => pair[0], pair => pair[1]),
                    call.Value(remove)
                );
                object body = path is null
                    ? new { name = call.Value(name), edits = new[] { edit } }
                    : new StreamContent(OpenInput(path));
                var network = await call.Service.PostAsync<NetworkView>($"{PathOf(call)}/edits", body);
                call.Warn(network.Warnings);
                call.Note($"{network.Title()}. {network.Change}.");
                call.Answer(network, network.Id.ToString());
            }
        );
    }

    public static Command Rename()
    {
        var name = Word("NAME", "The new name.");
        return Client("rename", "Rename a network, in all its versions.", [Id, name], async call =>
        {
            var renamed = await call.Service.PatchAsync<NetworkView>(PathOf(call), new { name = call.Value(name) });
            call.Note($"It is now called {renamed.Name}.");
        });
    }

    /// <summary>A command that prints the list at the network's route of the same name.</summary>
    private static Command Lists<T>(
        (string Name, string Description) command,
        Option<string>[] options,
        string list,
        string[] headings,
        Func<T, string[]> cells
    ) => Client(command.Name, command.Description, [Id, .. options, AsJson], async call =>
        {
            var answer = await call.Service.GetAsync<JsonElement>($"{PathOf(call)}/{command.Name}{Query(call.Fields(options))}");
            call.Answer(answer, () =>
                call.Table(headings, answer.GetProperty(list).Deserialize<T[]>(Json.Options)!.Select(cells))
            );
        });
}
