using System.Text.RegularExpressions;
using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;
using SupplyChain.Model.Networks;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Cli;

/// <summary>A network file with its import options. What the importer says of it is printed in the command line's words.</summary>
internal sealed partial class NetworkFile(string path, Invocation call)
{
    private static readonly Dictionary<string, Option<string[]>> OptionsByName = ImportOptions.All.ToDictionary(
        option => option.Name,
        option => new Option<string[]>($"--{JsonNamingPolicy.KebabCaseLower.ConvertName(option.Name)}")
        {
            HelpName = "VALUE",
            Description = option.Description,
            CustomParser = result => [.. result.Tokens.Select(token => token.Value)],
            Arity = option.Name == "where" ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne,
        }
    );

    private static readonly Option<string> FinalDemand = Text(
        "--final-demand",
        "A second file, with a table's final demand.",
        "FILE"
    );

    private byte[]? _piped;

    public static IEnumerable<Option> Options => [.. OptionsByName.Values, FinalDemand];

    /// <summary>The options of a table of firms or of needs.</summary>
    public static IEnumerable<Option> AttributeOptions(AttributeTable table) =>
        AttributeImporter.OptionsOf(table).Select(option => OptionsByName[option.Name]);

    public string DefaultName => Path.GetFileNameWithoutExtension(path);

    /// <summary>What <see cref="ReadAsync"/> warned of.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>A layout as it is typed in a shell.</summary>
    public static string AsFlags(IReadOnlyDictionary<string, string> layout) =>
        string.Join(
            ' ',
            layout.Select(part =>
                $"{WithFlags("option " + part.Key)[7..]} "
                + (
                    part.Value.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is ':' or '-' or '.' or '=')
                        ? part.Value
                        : $"'{part.Value.Replace("'", "'\\''", StringComparison.Ordinal)}'"
                )
            )
        );

    /// <summary>Reads it here, as a service would.</summary>
    public Task<SupplyNetwork> ReadAsync(ImportLimits limits) =>
        NamingFaults(async () =>
        {
            var options = ImportOptions.Parse(Given);
            using var file = await ReceiveAsync(await OpenAsync());
            if (call.Value(FinalDemand) is { } second)
                file.FinalDemand = await ReceiveAsync(OpenInput(second));
            var (network, warnings, notes) = await call.ShowProgressAsync(show =>
                Task.Run(
                    new NetworkImporter(file, options, limits, progress => show(progress.Share, null), call.Cancellation).Import,
                    call.Cancellation
                )
            );
            Report(notes, Warnings = warnings);
            return network;

            async Task<ImportFile> ReceiveAsync(Stream input)
            {
                await using (input)
                    return await ImportFile.ReceiveAsync(input, limits, cancellation: call.Cancellation);
            }
        });

    /// <summary>Sends it to be imported, and shows how far the service is with it.</summary>
    public Task<T> ImportAsync<T>(params (string, string?)[] fields)
    {
        // A small file is read at once, and goes to a service of an earlier release too.
        bool isLarge = File.Exists(path) && new FileInfo(path).Length > 4 << 20;
        return call.Service.FollowAsync("networks/imports", id =>
            SendAsync<T>("networks", [.. fields, ("progress", isLarge ? id.ToString() : null)])
        );
    }

    public Task<T> SendAsync<T>(string route, IEnumerable<(string, string?)> fields) =>
        NamingFaults(async () =>
        {
            string query = Query([.. fields, .. OptionsByName.Keys.Select(name => (name, Given(name)))]);
            using var file = new StreamContent(await OpenAsync());
            using var form = call.Value(FinalDemand) is { } second
                ? new MultipartFormDataContent
                {
                    { file, "file", "flows" },
                    { new StreamContent(OpenInput(second)), "finalDemand", "demand" },
                }
                : null;
            return await call.Service.PostAsync<T>(route + query, form ?? (HttpContent)file);
        });

    public void Report(IEnumerable<string> notes, IEnumerable<string> warnings)
    {
        foreach (string note in notes)
            call.Note($"{path}: {WithFlags(note)}");
        call.Warn(warnings.Select(WithFlags));
    }

    private string? Given(string name) => call.Value(OptionsByName[name]) is [_, ..] values ? string.Join('|', values) : null;

    // A pipe gives its bytes only once, and a file may be both read and uploaded.
    private async Task<Stream> OpenAsync()
    {
        if (_piped is not null)
            return new MemoryStream(_piped);
        var input = OpenInput(path);
        if (input.CanSeek)
            return input;

        return new MemoryStream(_piped = await call.ReadAllAsync(input));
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
            throw CommandException.BadInput(string.Join('\n', lines.Select(line => $"{path}: {WithFlags(line)}")));
        }
    }

    private static string WithFlags(string message) =>
        OptionName().Replace(message, name => OptionsByName.GetValueOrDefault(name.Value)?.Name ?? name.Value);

    // "sheet" and "encoding" are plain words too, so they count only after "option".
    [GeneratedRegex(@"(?<=^| )[a-z]+[A-Z][A-Za-z]+\b|(?<=option )[a-z]+\b")]
    private static partial Regex OptionName();
}
