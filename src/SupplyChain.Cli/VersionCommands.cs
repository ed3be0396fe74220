using System.Net.Http.Json;
using SupplyChain.Archive.Networks;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments.Networks;
using static SupplyChain.Cli.NetworkCommands;

namespace SupplyChain.Cli;

/// <summary>Looks into a network, changes it, and runs again on the result.</summary>
internal static class VersionCommands
{
    public static Command Rerun()
    {
        var network = Text("--network", "The id of the network to run it on. Default: the newest version of its own.");
        var noWait = new Option<bool>("--no-wait") { Description = "Print the new experiment's id and return at once." };
        return new Command("rerun", "Run an experiment again on a new version of its network, and compare the two.")
        {
            ArchiveCommands.Id,
            network,
            noWait,
        }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var earlier = await service.GetAsync<ExperimentView>(ArchiveCommands.PathOf(parsed), cancellation);
                var again = await service.PostAsync<ExperimentView>(
                    $"experiments/{earlier.Id}/rerun{Query(parsed, network)}",
                    null,
                    cancellation
                );
                terminal.Warn(again.Warnings);
                terminal.Note($"Submitted: {service.PageOf(again.Id)}");
                if (parsed.GetValue(noWait))
                {
                    terminal.Line(again.Id.ToString());
                    return;
                }
                again = await terminal.ShowProgressAsync(report =>
                    service.WaitAsync(again, now => report((double)now.Done / now.Total, now.SecondsLeft), cancellation)
                );
                if (again.State != ExperimentState.Succeeded)
                    throw new CommandException(ExitCode.Failed, again.Error ?? "The experiment was cancelled.");
                Summary.Heading(terminal, again);
                string changes = $"experiments/{again.Id}/changes?from={earlier.Id}";
                if (earlier.State == ExperimentState.Succeeded)
                    CompareCommand.Show(await service.GetAsync<ExperimentChanges>(changes, cancellation), terminal);
            }
        );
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
            new("inputs", "Show a firm's inputs as the demand-led model uses them."),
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
            new("versions", "List a network's versions: who changed what, and when."),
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
            new("changes", "List what differs between two networks."),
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
        var remove = new Option<bool>("--remove") { Description = "Remove the link." };
        var name = Text("--name", "Makes it a network of its own, under this name.");
        var command = new Command("edit", "Make a network's next version, and print its id.")
        {
            Id,
            file,
            set,
            remove,
            name,
            ClientCommands.AsJson,
        };
        Array.ForEach(parts, command.Add);
        return command.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                string? path = parsed.GetValue(file);
                string[][] values = [.. parsed.GetValue(set)!.Select(pair => pair.Split('=', 2))];
                if (
                    path is not null
                    && parts.Concat<Option>([set, remove, name]).Any(option => parsed.GetResult(option) is { Implicit: false })
                )
                    throw CommandException.BadInput("Give the edits and their name either in a file or as options.");
                if (values.Any(pair => pair.Length < 2) || values.DistinctBy(pair => pair[0]).Count() < values.Length)
                    throw CommandException.BadInput("--set takes NAME=VALUE, such as stock=25, and each name once.");
                var edit = parts.ToDictionary(part => part.Name[2..], object? (part) => parsed.GetValue(part));
                (edit["set"], edit["remove"]) = (
                    parsed.GetValue(remove) && values is [] ? null : values.ToDictionary(pair => pair[0], pair => pair[1]),
                    parsed.GetValue(remove)
                );
                using HttpContent body = path is null
                    ? JsonContent.Create(new { name = parsed.GetValue(name), edits = new[] { edit } })
                    : new StreamContent(ClientCommands.OpenInput(path));
                var network = await service.PostAsync<NetworkView>($"networks/{IdIn(parsed)}/edits", body, cancellation);
                terminal.Warn(network.Warnings);
                terminal.Note($"{network.Title()}. {network.Change}.");
                Print(network, parsed, terminal);
            }
        );
    }

    public static Command Rename()
    {
        var name = new Argument<string>("NAME") { Description = "The new name." };
        return new Command("rename", "Rename a network, in all its versions.") { Id, name }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                using var body = JsonContent.Create(new { name = parsed.GetValue(name) });
                terminal.Note(
                    $"It is now called {(await service.PatchAsync<NetworkView>($"networks/{IdIn(parsed)}", body, cancellation)).Name}."
                );
            }
        );
    }

    /// <summary>A command that prints the list at the network's route of the same name.</summary>
    private static Command Lists<T>(
        Command command,
        Option<string>[] options,
        string list,
        string[] headings,
        Func<T, string[]> cells
    )
    {
        command.Add(Id);
        Array.ForEach<Option>([.. options, ClientCommands.AsJson], command.Add);
        return command.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var answer = await service.GetAsync<JsonElement>(
                    $"networks/{IdIn(parsed)}/{command.Name}{Query(parsed, options)}",
                    cancellation
                );
                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(answer);
                else
                    terminal.Table(headings, answer.GetProperty(list).Deserialize<T[]>(Json.Options)!.Select(cells));
            }
        );
    }

    private static Option<string> Text(string name, string description) => new(name) { Description = description };

    // --pool-by is poolBy.
    private static string Query(ParseResult parsed, params Option<string>[] options) =>
        ClientCommands.Query(
            options.Select(option =>
                (
                    string.Concat(
                        option
                            .Name[2..]
                            .Split('-')
                            .Select((word, place) => place == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..])
                    ),
                    parsed.GetValue(option)
                )
            )
        );
}
