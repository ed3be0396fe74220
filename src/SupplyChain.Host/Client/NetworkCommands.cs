using System.CommandLine;
using System.Text.Json;
using SupplyChain.Experiments.Networks;
using SupplyChain.Model.Networks;

namespace SupplyChain.Host.Client;

internal static class NetworkCommands
{
    private static readonly Dictionary<string, Option<string>> OptionsByName =
        Experiments.Networks.ImportOptions.All.ToDictionary(
            option => option.Name,
            option => new Option<string>($"--{JsonNamingPolicy.KebabCaseLower.ConvertName(option.Name)}")
            {
                HelpName = "VALUE",
                Description = option.Help,
            }
        );

    public static IEnumerable<Option> ImportOptions => OptionsByName.Values;

    public static Command Create() => new("network", "Import supply networks, and list them.") { Upload(), List() };

    public static async Task<JsonElement> UploadAsync(
        ParseResult parsed,
        string path,
        ServiceClient service,
        Terminal terminal,
        CancellationToken cancellation,
        string? name = null
    )
    {
        string query = ClientCommands.Query([
            ("name", name ?? Path.GetFileNameWithoutExtension(path)),
            .. OptionsByName.Select(option => (option.Key, parsed.GetValue(option.Value))),
        ]);
        using var content = new StreamContent(ClientCommands.OpenInput(path));
        var network = await Naming(path, service.PostAsync<JsonElement>($"networks{query}", content, cancellation));

        terminal.Warn(network.GetProperty("warnings").EnumerateArray().Select(warning => warning.ToString()));
        terminal.Note($"Imported {network.GetProperty("firms")} firms and {network.GetProperty("links")} links.");
        return network;
    }

    /// <summary>Reads a network here, as a service would.</summary>
    public static async Task<SupplyNetwork> ReadAsync(
        ParseResult parsed,
        string path,
        ImportLimits? limits,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        await using var file = ClientCommands.OpenInput(path);
        var options = Experiments.Networks.ImportOptions.Parse(name => parsed.GetValue(OptionsByName[name]));
        var imported = await Naming(path, NetworkImporter.ImportAsync(file, options, limits, cancellation));
        terminal.Warn(imported.Warnings);
        return imported.Network;
    }

    private static Command Upload()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A list of links or an input-output table, as CSV, TSV or xlsx.",
        };
        var name = new Option<string>("--name") { Description = "What to call it. Default: the file's name." };
        var command = new Command("upload", "Import a network, and print its id.") { file, name, ClientCommands.AsJson };
        foreach (var option in ImportOptions)
            command.Add(option);
        return command.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var network = await UploadAsync(
                    parsed,
                    parsed.GetRequiredValue(file),
                    service,
                    terminal,
                    cancellation,
                    parsed.GetValue(name)
                );
                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(network);
                else
                    terminal.Line(network.GetProperty("id").ToString());
            }
        );
    }

    private static Command List() =>
        new Command("list", "List the networks, newest first.") { ClientCommands.AsJson }.Calls(
            async (parsed, service, terminal, cancellation) =>
            {
                var items = new List<JsonElement>();
                string? cursor = null;
                do
                {
                    var page = await service.GetAsync<JsonElement>(
                        $"networks{ClientCommands.Query(("cursor", cursor))}",
                        cancellation
                    );
                    items.AddRange(page.GetProperty("items").EnumerateArray());
                    cursor = page.GetProperty("next").GetString();
                } while (cursor is not null);

                string[] columns = ["id", "firms", "links", "author", "name"];
                if (parsed.GetValue(ClientCommands.AsJson))
                    terminal.Print(new { items });
                else
                    terminal.Table(
                        columns,
                        items.Select(network => columns.Select(column => Terminal.Show(network.Field(column))))
                    );
            }
        );

    // With --network there are two files, and a fault must say which it is in.
    private static async Task<T> Naming<T>(string path, Task<T> import)
    {
        try
        {
            return await import;
        }
        catch (Exception exception) when (ClientCommands.Explain(exception) is (ExitCode.BadInput, var lines))
        {
            throw new ClientException(ExitCode.BadInput, string.Join('\n', lines.Select(line => $"{path}: {line}")));
        }
    }
}
