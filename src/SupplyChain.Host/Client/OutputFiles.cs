using System.CommandLine;
using SupplyChain.Experiments.Files;
using SupplyChain.Host.Client.Figures;

namespace SupplyChain.Host.Client;

/// <summary>What <c>--out</c> asks for. It is checked on creation, before any work is done.</summary>
internal sealed class OutputFiles
{
    public const string StandardOutput = "-",
        Bundle = "zip";

    private static readonly string[] Formats = [.. RowFormat.All.Select(format => format.Extension), "png", "svg", Bundle];

    private static readonly Option<string[]> Out = new("--out", "-o")
    {
        HelpName = "FILE",
        Description =
            "Write rows (.csv, .parquet, .json), a figure (.png, .svg) or a bundle (.zip); - is standard output. May be repeated.",
    };

    private static readonly Option<string> Format = new Option<string>("--format")
    {
        Description = "The format, where a file's name does not say. Default: csv.",
    }.AcceptOnlyFromAmong(Formats);

    private static readonly Option<string> Measure = new("--measure")
    {
        HelpName = "COLUMN",
        Description = "The column that a figure shows.",
    };

    private static readonly Option<string[]> At = new("--at")
    {
        HelpName = "AXIS=VALUE",
        Description = "Fix an axis in a figure. May be repeated.",
    };

    private readonly (string Path, string Format)[] _files;
    private readonly FigureChoice _figure;

    /// <param name="orElse">Where to write if <c>--out</c> is not given, or null for nowhere.</param>
    public OutputFiles(ParseResult parsed, string? orElse = null)
    {
        string[] paths =
            parsed.GetValue(Out) is { Length: > 0 } given ? given
            : orElse is null ? []
            : [orElse];
        _files = [.. paths.Select(path => (path, FormatOf(path, parsed.GetValue(Format))))];
        _figure = FigureChoice.Parse(parsed.GetValue(Measure), parsed.GetValue(At) ?? []);
    }

    public static IReadOnlyList<Option> Options => [Out, Format, Measure, At];

    public bool Any => _files.Length > 0;

    public bool UsesStandardOutput => _files.Any(file => file.Path == StandardOutput);

    public bool HasBundle => _files.Any(file => file.Format == Bundle);

    /// <summary>Figures come last, so that one which cannot be drawn costs no data.</summary>
    public async Task WriteAsync(Outcome outcome, Terminal terminal, CancellationToken cancellation)
    {
        foreach (var (path, format) in _files.OrderBy(file => file.Format is "png" or "svg"))
        {
            if (path == StandardOutput)
            {
                await using var output = Console.OpenStandardOutput();
                await WriteAsync(outcome, format, output, cancellation);
                continue;
            }

            // Under another name until it is whole, so that a failure leaves an earlier file as it was.
            string unfinished = $"{path}.{Environment.ProcessId}.part";
            try
            {
                await using (var file = File.Create(unfinished))
                    await WriteAsync(outcome, format, file, cancellation);
                File.Move(unfinished, path, overwrite: true);
            }
            finally
            {
                File.Delete(unfinished);
            }
            terminal.Note($"Wrote {path}");
        }
    }

    private async Task WriteAsync(Outcome outcome, string format, Stream destination, CancellationToken cancellation)
    {
        if (RowFormat.All.FirstOrDefault(known => known.Extension == format) is { } rows)
            await outcome.WriteRowsAsync(rows, destination, cancellation);
        else if (format == Bundle)
            await outcome.WriteBundleAsync(destination, cancellation);
        else
            await destination.WriteAsync(
                Figure.Draw(await FigureData.ReadAsync(outcome, _figure, cancellation), svg: format == "svg"),
                cancellation
            );
    }

    private static string FormatOf(string path, string? chosen)
    {
        if (path == StandardOutput)
            return chosen ?? RowFormat.Csv.Extension;
        if (Path.GetDirectoryName(Path.GetFullPath(path)) is var folder && !Directory.Exists(folder))
            throw new ClientException(ExitCode.BadInput, $"Cannot write {path}: there is no folder {folder}.");

        return Formats.FirstOrDefault(format => path.EndsWith($".{format}", StringComparison.OrdinalIgnoreCase))
            ?? chosen
            ?? throw new ClientException(
                ExitCode.BadInput,
                $"Cannot tell what to write to {path}: end its name in one of {string.Join(", ", Formats.Select(format => $".{format}"))}, or give --format."
            );
    }
}
