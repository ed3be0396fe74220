using SupplyChain.Archive.Networks;
using SupplyChain.Importing.Attributes;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Cli;

internal static class NetworkCommands
{
    public static readonly Argument<string> Id = Word("ID", "The network's id.");
    private static readonly Option<bool> DryRun = Flag("--dry-run", "Say how the file reads, and store nothing."),
        Latest = Flag("--latest", "List each once, in its newest version.");
    private static readonly Option<string>[] UnitOptions = [.. Units.Parts.Select(part => Text($"--{part.Name}", part.Help))];

    public static Command Create() =>
        new("network", "Import, describe, edit, download, list and delete supply networks.")
        {
            Upload(),
            Describe(AttributeTable.Firms, "a row for each firm, and columns such as name, sector, stock or finalDemand"),
            Describe(
                AttributeTable.Needs,
                "inputs as rows and buyers as columns, and critical, important or optional in its cells"
            ),
            VersionCommands.Inputs(),
            VersionCommands.Edit(),
            VersionCommands.Rename(),
            VersionCommands.History(),
            VersionCommands.Changes(),
            EditUnits(),
            Apply(),
            Download(),
            List(),
            Delete(),
        };

    public static async Task<List<NetworkView>> AllAsync(ServiceClient service)
    {
        var networks = new List<NetworkView>();
        string? cursor = null;
        do
        {
            var page = await service.GetAsync<NetworkPage>($"networks{Query(("cursor", cursor))}");
            networks.AddRange(page.Items);
            cursor = page.Next;
        } while (cursor is not null);
        return networks;
    }

    public static string PathOf(Invocation call) =>
        Guid.TryParse(call.Value(Id), out var network)
            ? $"networks/{network}"
            : throw CommandException.BadInput(
                $"{call.Value(Id)} is not a network's id; \"supplychain network list\" shows them."
            );

    private static Command Upload()
    {
        var path = Word(
            "FILE",
            "A list of links, a bill of materials, a graph or an input-output table: text, a workbook or a zip."
        );
        var name = Text("--name", "What to call it. Default: the file's name.");
        var layoutOf = Text("--layout-of", "Read it with the layout of this network.", "ID");
        var attributesOf = Text(
            "--attributes-of",
            "Make it this network's next version, and take from it what the file does not say.",
            "ID"
        );
        Symbol[] takes = [path, name, DryRun, layoutOf, attributesOf, AsJson, .. NetworkFile.Options, .. UnitOptions];
        return Client("upload", "Import a network, and print its id.", takes, async call =>
        {
            var file = new NetworkFile(call.Value(path), call);
            (string, string?)[] fields =
            [
                ("name", call.Value(name) ?? (call.Value(attributesOf) is null ? file.DefaultName : null)),
                .. call.Fields([attributesOf, layoutOf, .. UnitOptions]),
            ];
            if (!call.Value(DryRun))
            {
                Report(call, file, await file.ImportAsync<NetworkView>(fields));
                return;
            }

            var draft = await file.ImportAsync<NetworkDraft>([.. fields, ("dryRun", "true")]);
            file.Report(draft.Notes, draft.Warnings);
            call.Note(Invariant($"It would import {draft.Firms} firms and {draft.Links} links, with this layout:"));
            call.Answer(draft, NetworkFile.AsFlags(draft.Layout));
        });
    }

    private static Command Describe(AttributeTable kind, string holding)
    {
        string table = Json.Word(kind);
        var path = Word("FILE", $"A table with {holding}.");
        var name = Text("--name", "What to call the new network. Default: the same.");
        Symbol[] takes = [Id, path, name, AsJson, .. NetworkFile.AttributeOptions(kind)];
        return Client(table, $"Make a network with a table of {table} added, and print its id.", takes, async call =>
        {
            var file = new NetworkFile(call.Value(path), call);
            var network = await file.SendAsync<NetworkView>($"{PathOf(call)}/{table}", call.Fields(name));

            // The other notes are those of the network that it was made from.
            Report(call, file, network, notes: network.Notes.TakeLast(1));
        });
    }

    private static void Report(Invocation call, NetworkFile file, NetworkView network, IEnumerable<string>? notes = null)
    {
        file.Report(notes ?? network.Notes, network.Warnings);
        call.Note(Invariant($"Imported {network.Firms} firms and {network.Links} links."));
        call.Answer(network, network.Id.ToString());
    }

    private static Command EditUnits() =>
        Client("units", "Show or set a network's period, unit and length of step.", [Id, .. UnitOptions], async call =>
        {
            var (service, typed) = (call.Service, call.Fields(UnitOptions).ToDictionary());
            var network = await (
                Units.Given(typed.GetValueOrDefault) is { Count: > 0 } given
                    ? service.PatchAsync<NetworkView>(PathOf(call), given)
                    : service.GetAsync<NetworkView>(PathOf(call))
            );
            string[] units = [network.Period ?? "–", network.Unit ?? "–", network.Step ?? "–"];
            call.Table([.. typed.Keys], [units]);
        });

    private static Command Apply()
    {
        var id = Word("ID", "The buffer plan's id.");
        var budget = Text("--budget", "Which of its budgets, such as 0.02, or of its spends, if it has several.", "AMOUNT");
        budget.Aliases.Add("--spend");
        var name = Text("--name", "What to call the new network.");
        return Client(
            "apply",
            "Make a network with the stocks of a buffer plan, and print its id.",
            [id, budget, name, AsJson],
            async call =>
            {
                if (!Guid.TryParse(call.Value(id), out var plan))
                    throw CommandException.BadInput(
                        $"{call.Value(id)} is not an experiment's id; \"supplychain list --kind buffer-plan\" shows them."
                    );

                var network = await call.Service.PostAsync<NetworkView>(
                    $"experiments/{plan}/apply{Query(call.Fields(budget, name))}"
                );
                call.Note(network.Notes[^1]);
                call.Answer(network, network.Id.ToString());
            }
        );
    }

    private static Command Download()
    {
        var path = new Option<string>("--out", "-o")
        {
            HelpName = "FILE",
            Description = "A file that ends in .csv or .graphml.",
            Required = true,
        };
        return Client("download", "Write a network as a list of links, or as GraphML.", [Id, path], async call =>
        {
            string name = call.Value(path)!;
            string route = Path.GetExtension(name).ToUpperInvariant() switch
            {
                ".CSV" => "links.csv",
                ".GRAPHML" => "network.graphml",
                _ => throw CommandException.BadInput($"Cannot tell what to write to {name}: end its name in .csv or .graphml."),
            };
            await new OutputPath(name, []).WriteAsync(file => call.Service.DownloadAsync($"{PathOf(call)}/{route}", file));
            call.Note($"Wrote {name}");
        });
    }

    private static Command List() => Client("list", "List the networks, newest first.", [Latest, AsJson], async call =>
        {
            var items = (await AllAsync(call.Service)).Where(network => !call.Value(Latest) || network.Latest == network.Id);
            call.Answer(new { items }, () => call.Table(["id", "firms", "links", "author", "name"], items.Select(Cells)));
        });

    private static Command Delete() => Client("delete", "Delete a network that no experiment uses.", [Id], async call =>
        {
            await call.Service.DeleteAsync(PathOf(call));
            call.Note("Deleted.");
        });

    private static string[] Cells(NetworkView network) =>
        [network.Id.ToString(), Invariant($"{network.Firms}"), Invariant($"{network.Links}"), network.Author, network.Title()];
}
