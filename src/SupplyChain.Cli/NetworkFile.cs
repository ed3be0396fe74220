using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using SupplyChain.Archive.Networks;
using SupplyChain.Importing;
using SupplyChain.Model.Networks;

namespace SupplyChain.Cli;

/// <summary>A network file with its import options. What the importer says of it is printed in the command line's words.</summary>
internal sealed partial class NetworkFile(string path, ParseResult parsed, Terminal terminal, CancellationToken cancellation)
{
    private static readonly Dictionary<string, Option<string>> OptionsByName = ImportOptions.All.ToDictionary(
        option => option.Name,
        option => new Option<string>($"--{JsonNamingPolicy.KebabCaseLower.ConvertName(option.Name)}")
        {
            HelpName = "VALUE",
            Description = option.Help,
        }
    );

    private byte[]? _piped;

    public static IEnumerable<Option> Options => OptionsByName.Values;

    public string DefaultName => Path.GetFileNameWithoutExtension(path);

    /// <summary>Reads it here, as a service would.</summary>
    public Task<SupplyNetwork> ReadAsync(ImportLimits limits) =>
        NamingFaults(async () =>
        {
            var options = ImportOptions.Parse(name => parsed.GetValue(OptionsByName[name]));
            await using var file = await OpenAsync();
            var (network, warnings, notes) = await NetworkImporter.ImportAsync(file, options, limits, cancellation);
            Report(notes, warnings);
            return network;
        });

    public Task<NetworkView> UploadAsync(ServiceClient service, string? name = null) =>
        NamingFaults(async () =>
        {
            string query = ClientCommands.Query([
                ("name", name ?? DefaultName),
                .. OptionsByName.Select(option => (option.Key, parsed.GetValue(option.Value))),
            ]);
            using var content = new StreamContent(await OpenAsync());
            return await service.PostAsync<NetworkView>($"networks{query}", content, cancellation);
        });

    public void Report(IEnumerable<string> notes, IEnumerable<string> warnings)
    {
        foreach (string note in notes)
            terminal.Note($"{path}: {WithFlags(note)}");
        terminal.Warn(warnings.Select(WithFlags));
    }

    // A pipe gives its bytes only once, and a file may be both read and uploaded.
    private async Task<Stream> OpenAsync()
    {
        if (_piped is not null)
            return new MemoryStream(_piped);
        var input = ClientCommands.OpenInput(path);
        if (input.CanSeek)
            return input;

        await using (input)
        {
            using var copy = new MemoryStream();
            await input.CopyToAsync(copy, cancellation);
            return new MemoryStream(_piped = copy.ToArray());
        }
    }

    // With --network there are two files, and a fault must say which it is in.
    private async Task<T> NamingFaults<T>(Func<Task<T>> import)
    {
        try
        {
            return await import();
        }
        catch (Exception exception)
            when (CommandException.Explain(exception) is (ExitCode.BadInput, var lines) && (path == "-" || File.Exists(path)))
        {
            throw new CommandException(ExitCode.BadInput, string.Join('\n', lines.Select(line => $"{path}: {WithFlags(line)}")));
        }
    }

    private static string WithFlags(string message) =>
        OptionName().Replace(message, name => OptionsByName.GetValueOrDefault(name.Value)?.Name ?? name.Value);

    // "sheet" and "encoding" are plain words too, so they count only after "option".
    [GeneratedRegex(@"(?<=^| )[a-z]+[A-Z][A-Za-z]+\b|(?<=option )[a-z]+\b")]
    private static partial Regex OptionName();
}
