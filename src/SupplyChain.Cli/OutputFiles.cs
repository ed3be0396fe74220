using SupplyChain.Api.Reports;
using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Results;
using static SupplyChain.Cli.ClientCommands;

namespace SupplyChain.Cli;

/// <summary>What <c>--out</c> asks for. It is checked on creation, before any work is done.</summary>
internal sealed class OutputFiles
{
    public const string StandardOutput = "-",
        Bundle = "zip";

    private static readonly string[] Formats =
    [
        .. RowFormat.All.Select(format => format.Extension),
        .. ReportFormat.All.Select(format => format.Extension),
        "png",
        "svg",
        Bundle,
    ];

    private static readonly Option<string[]> Out = new("--out", "-o")
    {
        HelpName = "FILE",
        Description =
            "Write rows (.csv, .parquet, .json), a workbook (.xlsx), a report (.html), a figure (.png, .svg) or a bundle (.zip); - is standard output. May be repeated.",
    };

    private static readonly Option<string> Format = Text(
            "--format",
            "The format, where a file's name does not say. Default: csv."
        )
        .AcceptOnlyFromAmong(Formats);
    private static readonly Option<string> Measure = Text("--measure", "The column that a figure shows.", "COLUMN");
    private static readonly Option<string[]> At = new("--at")
    {
        HelpName = "AXIS=VALUE",
        Description = "Fix an axis in a figure. May be repeated.",
    };

    private static readonly Option<string> Table = Text("--table", "Write this table in place of the rows.")
        .AcceptOnlyFromAmong([.. ExperimentKind.All.SelectMany(kind => kind.Tables).Select(table => table.Name).Distinct()]);

    private static readonly Option<string> By = Text("--by", "Add the table's firms up.").AcceptOnlyFromAmong("sector", "region");

    private readonly Invocation _call;
    private readonly Output[] _files;
    private readonly (string? Name, string? By) _table;
    private readonly FigureChoice _figure;

    /// <param name="inputs">The files that the command reads, which it must not replace.</param>
    /// <param name="orElse">Where to write if <c>--out</c> is not given, or null for nowhere.</param>
    public OutputFiles(Invocation call, string[] inputs, string? orElse = null)
    {
        _call = call;
        string[] paths =
            call.Value(Out) is { Length: > 0 } given ? [.. given.Select(path => path == "/dev/stdout" ? StandardOutput : path)]
            : orElse is null ? []
            : [orElse];
        string? format = call.Value(Format);
        _files =
        [
            .. paths.Select(path => new Output(path, path == StandardOutput ? null : new(path, inputs), FormatOf(path, format))),
        ];
        _figure = FigureChoice.Parse(call.Value(Measure), call.Value(At) ?? []);
        _table = (call.Value(Table), call.Value(By));

        string? mistake =
            format is not null && !Any ? "--format goes with --out."
            : _table is (null, not null) ? "--by goes with --table."
            : _table.Name is not null && _files.All(file => RowFormat.All.All(rows => rows.Extension != file.Format))
                ? "--table needs an --out that ends in .csv, .parquet or .json."
            : format is not null && _files.All(file => file.Format != format)
                ? $"--format {format} contradicts the ending of {_files[0].Name}. Leave it out, or change the ending."
            : paths.Count(path => path == StandardOutput) > 1 ? "--out - can be given only once."
            : !HasFigure && new Option[] { Measure, At }.FirstOrDefault(call.IsGiven) is { } unused
                ? $"{unused.Name} shapes a figure, so it needs an --out that ends in .png or .svg. Rows are always written whole."
            : null;
        if (mistake is not null)
            throw CommandException.BadInput(mistake);
    }

    public static IReadOnlyList<Option> Options => [Out, Format, Table, By, Measure, At];

    public bool Any => _files.Length > 0;

    public bool UsesStandardOutput => _files.Any(file => file.Path is null);

    public bool HasBundle => _files.Any(file => file.Format == Bundle);

    private bool HasFigure => _files.Any(file => file.IsFigure);

    /// <summary>Refuses a figure or a table that no results of this plan could give.</summary>
    public void CheckFigures(ExperimentPlan plan)
    {
        if (_table.Name is not null)
            FurtherTable.Of(plan.Request.Kind, _table.Name);
        if (HasFigure)
            plan.Presentation.Check(_figure);
    }

    /// <summary>The same for a service's request. Columns and axes do not depend on the network, which is not at hand.</summary>
    public async Task CheckFiguresAsync(ExperimentKind? kind, JsonElement request)
    {
        if (_table.Name is not null && kind is not null)
            FurtherTable.Of(kind, _table.Name);
        if (!HasFigure || kind is null)
            return;
        ExperimentPlan plan;
        try
        {
            plan = await RequestReader.ReadAsync(kind, request.WithoutNetwork(), new(), cancellation: _call.Cancellation);
        }
        catch (InvalidRequestException)
        {
            // Only the service can judge the request, by its own limits and networks.
            return;
        }
        plan.Presentation.Check(_figure);
    }

    /// <summary>Figures come last, so that one which cannot be drawn costs no data.</summary>
    public async Task WriteAsync(FinishedExperiment finished)
    {
        foreach (var (name, path, format) in _files.OrderBy(file => file.IsFigure))
        {
            if (path is null)
            {
                await using var output = Console.OpenStandardOutput();
                await WriteAsync(finished, format, output);
                continue;
            }

            await path.WriteAsync(file => WriteAsync(finished, format, file));
            _call.Note($"Wrote {name}");
        }
    }

    private async Task WriteAsync(FinishedExperiment finished, string format, Stream destination)
    {
        if (RowFormat.All.FirstOrDefault(known => known.Extension == format) is { } rows)
            await finished.WriteRowsAsync(rows, destination, _table.Name, _table.By);
        else if (ReportFormat.All.FirstOrDefault(known => known.Extension == format) is { } report)
            await finished.WriteReportAsync(report, destination);
        else if (format == Bundle)
            await finished.WriteBundleAsync(destination);
        else if (await finished.FigureAsync(_figure) is var figure && figure.HasValues())
            await destination.WriteAsync(FigureFile.Draw(figure, finished.Name, svg: format == "svg"), _call.Cancellation);
        else
            throw new CommandException(
                ExitCode.Failed,
                $"There is nothing to draw: no result has a value for “{figure.FullTitle()}”."
            );
    }

    private static string FormatOf(string path, string? chosen)
    {
        if (path == StandardOutput)
            return chosen ?? RowFormat.Csv.Extension;
        return Formats.FirstOrDefault(format => path.EndsWith($".{format}", StringComparison.OrdinalIgnoreCase))
            ?? chosen
            ?? throw CommandException.BadInput(
                $"Cannot tell what to write to {path}: end its name in one of {string.Join(", ", Formats.Select(format => $".{format}"))}, or give --format."
            );
    }

    /// <param name="Path">Null for standard output.</param>
    private sealed record Output(string Name, OutputPath? Path, string Format)
    {
        public bool IsFigure => Format is "png" or "svg";
    }
}
