using System.CommandLine;
using SupplyChain.Archive.Networks;
using static System.FormattableString;

namespace SupplyChain.Cli;

internal static class NetworkCommands
{
    public static Command Create() => new("network", "Import, list and delete supply networks.") { Upload(), List(), Delete() };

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
            Description = "A list of links or an input-output table, as CSV, TSV or xlsx.",
        };
        var name = new Option<string>("--name") { Description = "What to call it. Default: the file's name." };
        var command = new Command("upload", "Import a network, and print its id.") { path, name, ClientCommands.AsJson };
        foreach (var option in NetworkFile.Options)
            command.Add(option);
        return command.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var file = new NetworkFile(parsed.GetRequiredValue(path), parsed, terminal, cancellation);
                var network = await file.UploadAsync(service, parsed.GetValue(name));
                file.Report(network.Notes, network.Warnings);
                terminal.Note(Invariant($"Imported {network.Firms} firms and {network.Links} links."));
                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(network);
                else
                    terminal.Line(network.Id.ToString());
            }
        );
    }

    private static Command List() =>
        new Command("list", "List the networks, newest first.") { ClientCommands.AsJson }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var items = await AllAsync(service, cancellation);
                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(new { items });
                else
                    terminal.Table(["id", "firms", "links", "author", "name"], items.Select(Cells));
            }
        );

    private static Command Delete()
    {
        var id = new Argument<string>("ID") { Description = "The network's id." };
        return new Command("delete", "Delete a network that no experiment uses.") { id }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                if (!Guid.TryParse(parsed.GetValue(id), out var network))
                    throw new CommandException(
                        ExitCode.BadInput,
                        $"{parsed.GetValue(id)} is not a network's id; \"supplychain network list\" shows them."
                    );
                await service.DeleteAsync($"networks/{network}", cancellation);
                terminal.Note("Deleted.");
            }
        );
    }

    private static string[] Cells(NetworkView network) =>
        [network.Id.ToString(), Invariant($"{network.Firms}"), Invariant($"{network.Links}"), network.Author, network.Name];
}
