using System.Net.Http.Json;
using SupplyChain.Archive.Networks;
using SupplyChain.Importing.Attributes;

namespace SupplyChain.Cli;

internal static class NetworkCommands
{
    public static readonly Argument<string> Id = new("ID") { Description = "The network's id." };

    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "Say how the file reads, and store nothing." };

    private static readonly Option<bool> Latest = new("--latest") { Description = "List each once, in its newest version." };

    private static readonly Dictionary<string, Option<string>> UnitOptions = Units.Parts.ToDictionary(
        part => part.Name,
        part => new Option<string>($"--{part.Name}") { Description = part.Help }
    );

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
            ApplyCommand.Create(),
            Download(),
            List(),
            Delete(),
        };

    public static async Task<List<NetworkView>> AllAsync(ServiceClient service, CancellationToken cancellation)
    {
        var networks = new List<NetworkView>();
        string? cursor = null;
        do
        {
            var page = await service.GetAsync<NetworkPage>($"networks{ClientCommands.Query(("cursor", cursor))}", cancellation);
            networks.AddRange(page.Items);
            cursor = page.Next;
        } while (cursor is not null);
        return networks;
    }

    private static Command Upload()
    {
        var path = new Argument<string>("FILE")
        {
            Description = "A list of links, a bill of materials, a graph or an input-output table: text, a workbook or a zip.",
        };
        var name = new Option<string>("--name") { Description = "What to call it. Default: the file's name." };
        var layoutOf = new Option<string>("--layout-of")
        {
            HelpName = "ID",
            Description = "Read it with the layout of this network.",
        };
        var attributesOf = new Option<string>("--attributes-of")
        {
            HelpName = "ID",
            Description = "Make it this network's next version, and take from it what the file does not say.",
        };
        var command = new Command("upload", "Import a network, and print its id.")
        {
            path,
            name,
            DryRun,
            layoutOf,
            attributesOf,
            ClientCommands.AsJson,
            NetworkFile.Options,
            UnitOptions.Values,
        };
        return command.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var file = new NetworkFile(parsed.GetRequiredValue(path), parsed, terminal, cancellation);
                (string, string?)[] fields =
                [
                    ("name", parsed.GetValue(name) ?? (parsed.GetValue(attributesOf) is null ? file.DefaultName : null)),
                    ("attributesOf", parsed.GetValue(attributesOf)),
                    ("layoutOf", parsed.GetValue(layoutOf)),
                    .. UnitOptions.Select(option => (option.Key, parsed.GetValue(option.Value))),
                ];
                if (!parsed.GetValue(DryRun))
                {
                    Print(await file.ImportAsync<NetworkView>(service, fields), file, parsed, terminal);
                    return;
                }
                var draft = await file.ImportAsync<NetworkDraft>(service, [.. fields, ("dryRun", "true")]);
                file.Report(draft.Notes, draft.Warnings);
                terminal.Note(Invariant($"It would import {draft.Firms} firms and {draft.Links} links, with this layout:"));
                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(draft);
                else
                    terminal.Line(NetworkFile.AsFlags(draft.Layout));
            }
        );
    }

    private static Command Describe(AttributeTable kind, string holding)
    {
        string table = kind.ToString().ToLowerInvariant();
        var path = new Argument<string>("FILE") { Description = $"A table with {holding}." };
        var name = new Option<string>("--name") { Description = "What to call the new network. Default: the same." };
        var command = new Command(table, $"Make a network with a table of {table} added, and print its id.")
        {
            Id,
            path,
            name,
            ClientCommands.AsJson,
            NetworkFile.AttributeOptions(kind),
        };
        return command.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var file = new NetworkFile(parsed.GetRequiredValue(path), parsed, terminal, cancellation);
                var network = await file.SendAsync<NetworkView>(
                    service,
                    $"networks/{IdIn(parsed)}/{table}",
                    ("name", parsed.GetValue(name))
                );
                // The other notes are those of the network that it was made from.
                Print(network, file, parsed, terminal, notes: network.Notes.TakeLast(1));
            }
        );
    }

    private static Command EditUnits()
    {
        var command = new Command("units", "Show or set a network's period, unit and length of step.") { Id, UnitOptions.Values };
        return command.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var (path, given) = ($"networks/{IdIn(parsed)}", Units.Given(name => parsed.GetValue(UnitOptions[name])));
                using var body = JsonContent.Create(given);
                var network = await (
                    given.Count == 0
                        ? service.GetAsync<NetworkView>(path, cancellation)
                        : service.PatchAsync<NetworkView>(path, body, cancellation)
                );
                terminal.Table(
                    [.. UnitOptions.Keys],
                    [
                        [network.Period ?? "–", network.Unit ?? "–", network.Step ?? "–"],
                    ]
                );
            }
        );
    }

    private static void Print(
        NetworkView network,
        NetworkFile file,
        ParseResult parsed,
        Terminal terminal,
        IEnumerable<string>? notes = null
    )
    {
        file.Report(notes ?? network.Notes, network.Warnings);
        terminal.Note(Invariant($"Imported {network.Firms} firms and {network.Links} links."));
        Print(network, parsed, terminal);
    }

    public static void Print(NetworkView network, ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(ClientCommands.AsJson))
            terminal.Print(network);
        else
            terminal.Line(network.Id.ToString());
    }

    private static Command Download()
    {
        var path = new Option<string>("--out", "-o")
        {
            HelpName = "FILE",
            Description = "A file that ends in .csv or .graphml.",
            Required = true,
        };
        return new Command("download", "Write a network as a list of links, or as GraphML.") { Id, path }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                string name = parsed.GetRequiredValue(path);
                string route = Path.GetExtension(name).ToUpperInvariant() switch
                {
                    ".CSV" => "links.csv",
                    ".GRAPHML" => "network.graphml",
                    _ => throw CommandException.BadInput(
                        $"Cannot tell what to write to {name}: end its name in .csv or .graphml."
                    ),
                };
                await new OutputPath(name, []).WriteAsync(file =>
                    service.DownloadAsync($"networks/{IdIn(parsed)}/{route}", file, cancellation)
                );
                terminal.Note($"Wrote {name}");
            }
        );
    }

    private static Command List() =>
        new Command("list", "List the networks, newest first.") { Latest, ClientCommands.AsJson }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var items = (await AllAsync(service, cancellation)).Where(network =>
                    !parsed.GetValue(Latest) || network.Latest == network.Id
                );
                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(new { items });
                else
                    terminal.Table(["id", "firms", "links", "author", "name"], items.Select(Cells));
            }
        );

    private static Command Delete() =>
        new Command("delete", "Delete a network that no experiment uses.") { Id }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                await service.DeleteAsync($"networks/{IdIn(parsed)}", cancellation);
                terminal.Note("Deleted.");
            }
        );

    public static Guid IdIn(ParseResult parsed) =>
        Guid.TryParse(parsed.GetValue(Id), out var network)
            ? network
            : throw CommandException.BadInput(
                $"{parsed.GetValue(Id)} is not a network's id; \"supplychain network list\" shows them."
            );

    private static string[] Cells(NetworkView network) =>
        [network.Id.ToString(), Invariant($"{network.Firms}"), Invariant($"{network.Links}"), network.Author, network.Title()];
}
