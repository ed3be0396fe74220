using System.Text.Json;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Model;
using static System.FormattableString;

namespace SupplyChain.Cli.Figures;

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
    public static async Task<FigureData> ReadAsync(
        FinishedExperiment finished,
        FigureChoice choice,
        CancellationToken cancellation
    )
    {
        var rows = await finished.RowsAsync(cancellation);
        if (rows.Length == 0)
            throw new CommandException(ExitCode.Failed, "There are no results to draw yet.");

        string measure = choice.MeasureFor(finished.Kind);
        if (measure != "regime" && !rows.Any(row => row.Number(measure) is not null))
            throw new CommandException(ExitCode.Failed, $"No row has a number for {measure}, so there is nothing to draw.");

        JsonElement[] boundary =
            finished.Kind == "sweep" && (await finished.AnalysisAsync(cancellation)).TryGetProperty("boundary", out var lines)
                ? [.. lines.EnumerateArray()]
                : [];
        foreach (var (axis, value) in choice.Fixed)
        {
            if (!rows.Any(row => row.Number(axis) == value))
                throw new CommandException(ExitCode.Failed, Invariant($"There are no results at {axis}={value} to draw."));
            rows = Array.FindAll(rows, row => row.Number(axis) == value);
            boundary = Array.FindAll(boundary, line => line.Number(axis) == value);
        }

        string[] varying =
        [
            .. finished
                .Axes.Where(axis => rows.DistinctBy(row => row.Number(axis)).Skip(1).Any())
                .OrderBy(axis => axis != "sigma"),
        ];
        string title = string.Join(", ", choice.Fixed.Select(at => Invariant($"{at.Axis} = {at.Value}")).Prepend(finished.Name));
        var logAxes = finished.Axes.Where(axis =>
            finished.Request.GetProperty("axes").GetProperty(axis) is { ValueKind: JsonValueKind.Object } range
            && range.Field("scale").ToString() == "log"
        );
        return new(
            finished.Kind,
            title,
            measure,
            varying.Length > 0 ? varying : [.. finished.Axes.Take(1)],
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
}
