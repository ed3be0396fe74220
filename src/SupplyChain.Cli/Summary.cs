namespace SupplyChain.Cli;

/// <summary>An experiment in a few lines, for people.</summary>
internal static class Summary
{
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
        terminal.Line(
            $"{experiment.Name} ({experiment.Kind} by {(experiment.ImportedFrom is { } first ? $"{first}, imported by " : "")}{experiment.Author}): {state}"
        );
        if (experiment.Error is { } error)
            terminal.Line(error);
        if (experiment.Reuse is { Reused: > 0 } reuse)
            terminal.Line(Invariant($"Replicas: {reuse.Reused:#,0} reused, {reuse.Computed:#,0} simulated"));
    }

    public static async Task FindingsAsync(Terminal terminal, FinishedExperiment finished)
    {
        if (await finished.TableAsync() is { } table)
            terminal.Table(table, "--json and --out give");
        else if (Figures(await finished.AnalysisAsync()).ToList() is { Count: > 0 } figures)
            terminal.Table(["figure", "value"], figures);
    }

    public static void Assumptions(Terminal terminal, IReadOnlyList<string> sentences)
    {
        if (sentences.Count > 0)
            terminal.Line("What was given, and what was assumed:");
        foreach (string sentence in sentences)
            terminal.Line($"- {sentence}");
    }

    /// <summary>Every single value in a document, with its path; lists are left to --json.</summary>
    public static IEnumerable<string[]> Figures(JsonElement document) =>
        from field in Json.Leaves(document)
        where field.Value.ValueKind is not (JsonValueKind.Array or JsonValueKind.Null)
        select new[] { field.Path, Terminal.Show(field.Value) };
}
