using System.Text.Json;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Sweeps;
using SupplyChain.Model;
using static System.FormattableString;

namespace SupplyChain.Host.Client.Figures;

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
            throw new CommandException(ExitCode.Failed, "There are no results to draw yet.");

        string measure = choice.MeasureFor(outcome.Kind);
        if (measure != "regime" && !rows.Any(row => row.Number(measure) is not null))
            throw new CommandException(ExitCode.Failed, $"No row has a number for {measure}, so there is nothing to draw.");

        JsonElement[] boundary =
            outcome.Kind == "sweep" && (await outcome.AnalysisAsync(cancellation)).TryGetProperty("boundary", out var lines)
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
}
