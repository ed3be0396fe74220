using System.Globalization;
using System.Text.Json;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Sweeps;
using SupplyChain.Model;
using static System.FormattableString;

namespace SupplyChain.Host.Client.Figures;

/// <summary>What <c>--measure</c> and <c>--at</c> ask for.</summary>
internal sealed record FigureChoice(string? Measure, IReadOnlyList<(string Axis, double Value)> Fixed)
{
    public static FigureChoice Parse(string? measure, string[] at) =>
        new(
            measure,
            [
                .. at.Select(text =>
                    text.Split('=') is [var axis, var value]
                    && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                        ? (axis, number)
                        : throw new ClientException(ExitCode.BadInput, $"--at must look like kappa=2.6, but is {text}.")
                ),
            ]
        );
}

/// <summary>The rows that a figure shows.</summary>
/// <param name="Axes">The axes that still vary.</param>
/// <param name="Boundary">A sweep's critical σ along its other axes.</param>
internal sealed record FigureData(
    string Kind,
    string Title,
    string Measure,
    IReadOnlyList<string> Axes,
    IReadOnlySet<string> LogAxes,
    JsonElement[] Rows,
    JsonElement[] Boundary
)
{
    public static async Task<FigureData> ReadAsync(Outcome outcome, FigureChoice choice, CancellationToken cancellation)
    {
        var rows = await outcome.RowsAsync(cancellation);
        if (rows.Length == 0)
            throw new ClientException(ExitCode.Failed, "There are no results to draw yet.");

        string measure = choice.Measure ?? DefaultMeasure(outcome.Kind);
        if (!rows[0].TryGetProperty(measure, out _))
            throw new ClientException(
                ExitCode.BadInput,
                $"--measure {measure} is no column. {Spelling.Suggest(measure, rows[0].EnumerateObject().Select(field => field.Name))}"
            );
        if (measure != "regime" && !rows.Any(row => row.Number(measure) is not null))
            throw new ClientException(ExitCode.Failed, $"No row has a number for {measure}, so there is nothing to draw.");

        JsonElement[] boundary =
            outcome.Kind == "sweep" && (await outcome.AnalysisAsync(cancellation)).TryGetProperty("boundary", out var lines)
                ? [.. lines.EnumerateArray()]
                : [];
        foreach (var (axis, value) in choice.Fixed)
        {
            if (!outcome.Axes.Contains(axis) || !rows.Any(row => row.Number(axis) == value))
                throw new ClientException(
                    ExitCode.BadInput,
                    Invariant($"--at {axis}={value} names no value of an axis. The axes are: {string.Join(", ", outcome.Axes)}.")
                );
            rows = Array.FindAll(rows, row => row.Number(axis) == value);
            boundary = Array.FindAll(boundary, line => line.Number(axis) == value);
        }

        string[] varying =
        [
            .. outcome
                .Axes.Where(axis => rows.DistinctBy(row => row.Number(axis)).Skip(1).Any())
                .OrderBy(axis => axis != "sigma"),
        ];
        string title = string.Join(", ", choice.Fixed.Select(at => Invariant($"{at.Axis} = {at.Value}")).Prepend(outcome.Name));
        var logAxes = outcome.Axes.Where(axis =>
            outcome.Request.GetProperty("axes").GetProperty(axis) is { ValueKind: JsonValueKind.Object } range
            && range.Field("scale").ToString() == "log"
        );
        return new(
            outcome.Kind,
            title,
            measure,
            varying.Length > 0 ? varying : [.. outcome.Axes.Take(1)],
            logAxes.ToHashSet(),
            rows,
            boundary
        );
    }

    /// <summary>Where a row stands along a column: its value, or the value's logarithm on a log axis.</summary>
    public double Place(JsonElement row, string column) =>
        row.Number(column) is not { } value ? double.NaN
        : LogAxes.Contains(column) ? Math.Log10(value)
        : value;

    public string Label(string column) =>
        column == "criticalSigma" ? "Critical shock size σ"
        : column == "loss" ? "Output lost, in steps of total output"
        : Kind == "run" && column == "output" ? "Total output"
        : Axes.Contains(column) || column == "sigma" ? Column.For(ParameterCatalog.FindNumber(column)!).Label
        : (Kind is "sweep" or "scaling" ? CellTally.Columns.FirstOrDefault(known => known.Name == column)?.Label : null)
            ?? char.ToUpperInvariant(column[0]) + column[1..];

    private static string DefaultMeasure(string kind) =>
        kind switch
        {
            "run" => "output",
            "boundary" => "criticalSigma",
            "stability-map" => "regime",
            "stress-test" => "loss",
            _ => "crashProbability",
        };
}
