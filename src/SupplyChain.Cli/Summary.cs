using System.Text.Json;
using SupplyChain.Archive;
using SupplyChain.Experiments;
using static System.FormattableString;

namespace SupplyChain.Cli;

/// <summary>An experiment in a few lines, for people.</summary>
internal static class Summary
{
    private const int MaxRows = 40,
        RiskiestFirms = 10;

    public static void Heading(Terminal terminal, ExperimentView experiment)
    {
        string state = experiment switch
        {
            { IsActive: false, StartedAt: { } start, FinishedAt: { } end } =>
                $"{Json.Word(experiment.State)} after {Terminal.Duration((end - start).TotalSeconds)}",
            { Progress.SecondsLeft: { } left } => Invariant(
                $"running, {100.0 * experiment.Progress.Done / experiment.Progress.Total:0}% done, {Terminal.Duration(left)} left"
            ),
            _ => Json.Word(experiment.State),
        };
        terminal.Line($"{experiment.Name} ({experiment.Kind} by {experiment.Author}): {state}");
        if (experiment.Error is { } error)
            terminal.Line(error);
        if (experiment.Reuse is { Reused: > 0 } reuse)
            terminal.Line(Invariant($"Replicas: {reuse.Reused:#,0} reused, {reuse.Computed:#,0} simulated"));
    }

    public static async Task FindingsAsync(Terminal terminal, FinishedExperiment finished, CancellationToken cancellation)
    {
        var analysis = await finished.AnalysisAsync(cancellation);
        if (finished.Kind == "boundary")
            CriticalSigmas(terminal, finished, await finished.RowsAsync(cancellation));
        else if (finished.Kind == "sweep" && analysis.TryGetProperty("boundary", out var boundary))
            CriticalSigmas(terminal, finished, [.. boundary.EnumerateArray()]);
        else if (finished.Kind == "sweep")
            Rows(
                terminal,
                await finished.RowsAsync(cancellation),
                [.. finished.Axes, "crashProbability", "output", "excessVolatility"]
            );
        else if (finished.Kind == "stress-test")
            Rows(terminal, Riskiest(await finished.RowsAsync(cancellation)), ["firm", "loss", "crashed", "timeToSurvive"]);
        else if (Figures(analysis, "").ToList() is { Count: > 0 } figures)
            terminal.Table(["figure", "value"], figures);
    }

    /// <summary>Every single value in a document, with its path; lists are left to --json.</summary>
    public static IEnumerable<string[]> Figures(JsonElement document, string prefix) =>
        document
            .EnumerateObject()
            .SelectMany(field =>
                field.Value.ValueKind switch
                {
                    JsonValueKind.Object => Figures(field.Value, $"{prefix}{field.Name}."),
                    JsonValueKind.Array or JsonValueKind.Null => [],
                    _ =>
                    [
                        [prefix + field.Name, Terminal.Show(field.Value)],
                    ],
                }
            );

    private static JsonElement[] Riskiest(JsonElement[] firms) =>
        [.. firms.OrderByDescending(firm => firm.Number("loss")).Take(RiskiestFirms)];

    private static void CriticalSigmas(Terminal terminal, FinishedExperiment finished, JsonElement[] lines)
    {
        string[] axes = [.. finished.Axes.Where(axis => axis != "sigma")];
        Capped(terminal, [.. axes, "critical σ", "95% interval"], lines, line => [
                .. axes.Select(axis => Terminal.Show(line.Field(axis))),
                line.Number("criticalSigma") is { } sigma
                    ? Invariant($"{sigma:0.000#}")
                    : $"none ({Terminal.Show(line.Field("status"))})",
                (line.Number("criticalSigmaLow"), line.Number("criticalSigmaHigh")) switch
                {
                    ({ } low, { } high) => Invariant($"{low:G4} to {high:G4}"),
                    ({ } low, null) => Invariant($"above {low:G4}"),
                    (null, { } high) => Invariant($"below {high:G4}"),
                    _ => "-",
                },
            ]);
        if (lines.Any(line => line.Number("alsoCrashesAt") is not null))
            terminal.Line("On some lines most economies also crash at a smaller σ: see alsoCrashesAt under --json.");
    }

    private static void Rows(Terminal terminal, JsonElement[] rows, string[] columns) =>
        Capped(terminal, columns, rows, row => columns.Select(column => Terminal.Show(row.Field(column))));

    private static void Capped(
        Terminal terminal,
        string[] headings,
        JsonElement[] rows,
        Func<JsonElement, IEnumerable<string>> cells
    )
    {
        terminal.Table(headings, rows.Take(MaxRows).Select(cells));
        if (rows.Length > MaxRows)
            terminal.Line(Invariant($"and {rows.Length - MaxRows:#,0} more; --json and --out give them all"));
    }
}
