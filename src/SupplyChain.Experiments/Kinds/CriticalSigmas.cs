using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds;

/// <summary>How the kinds that find a critical σ report it.</summary>
internal static class CriticalSigmas
{
    public static string Headline(IReadOnlyList<Crossing> found) =>
        found
            .Select(crossing => crossing.Sigma)
            .OfType<double>()
            .Order()
            .Select(sigma => Format.Number(sigma, 3))
            .Distinct()
            .ToArray() switch
        {
            [] => "",
            [var only] => $"critical σ {only}",
            [var least, .., var most] => $"critical σ {least} to {most}",
        } + (found.Any(crossing => crossing is { Sigma: not null, SurvivorsExplode: true }) ? "; some survivors explode" : "");

    /// <param name="lines">Each with its point of the grid.</param>
    public static Findings Findings(Grid grid, IReadOnlyList<(int Point, Crossing Crossing)> lines)
    {
        string At(int point) => grid.Axes.Count == 0 ? "" : $" at {grid.Describe(point)}";
        string Say((int Point, Crossing Crossing) line) => Format.Number(line.Crossing.Sigma, 3) + At(line.Point);
        var found = lines.Where(line => line.Crossing.Sigma is not null).OrderBy(line => line.Crossing.Sigma).ToArray();
        return new(
            found switch
            {
                [] => null,
                [var only] => $"The critical shock size σ is {Say(only)}.",
                [var least, .., var most] => $"The critical shock size σ runs from {Say(least)} to {Say(most)}.",
            }
                is { } critical
                ? $"{critical} Shocks larger than that bring down more than half of the economies."
                : "No critical shock size was found.",
            found.Length == 0 || found.Length == lines.Count
                ? null
                : $"None was found for {Format.Count(lines.Count - found.Length)} of the {Format.Count(lines.Count)} settings.",
            found.Any(line => line.Crossing.SurvivorsExplode) ? Cautions.ExplosionMeaning : null
        )
        {
            Question = "How large can random shocks be before the economy collapses?",
            Numbers = [.. lines.Select(line => new KeyNumber($"Critical σ{At(line.Point)}", line.Crossing.Sigma))],
        };
    }

    /// <param name="lines">Each with its point of the grid, and the word that says why it has no crossing.</param>
    public static ResultTable Table(Grid grid, IReadOnlyList<(int Point, Crossing Crossing, string? Status)> lines) =>
        ResultTable.Of([.. grid.Axes.Select(axis => axis.Name), "critical σ", "95% interval"], lines, line => [
                .. grid.Axes.Zip(grid.ValuesAt(line.Point), (axis, value) =>
                    axis.Words is null ? (object)value : axis.Show(value)
                ),
                line.Crossing.Sigma is { } sigma ? Invariant($"{sigma:0.000#}") : $"none ({line.Status})",
                (line.Crossing.Low, line.Crossing.High) switch
                {
                    ({ } low, { } high) => Invariant($"{low:G4} to {high:G4}"),
                    ({ } low, null) => Invariant($"above {low:G4}"),
                    (null, { } high) => Invariant($"below {high:G4}"),
                    _ => null,
                },
            ]) with
        {
            Note = NoteOn(grid, lines) is [_, ..] note ? note : null,
        };

    // Scripts read the table's cells as numbers, so no mark may stand in them.
    private static string NoteOn(Grid grid, IReadOnlyList<(int Point, Crossing Crossing, string? Status)> lines)
    {
        var exploding = lines.Where(line => line.Crossing is { Sigma: not null, SurvivorsExplode: true }).ToList();
        string where = Spelling.Shorten(string.Join("; ", exploding.Select(line => grid.Describe(line.Point))), 300);
        return Cautions.Sentences(
            lines.Any(line => line.Crossing.AlsoCrashesAt is not null)
                ? "On some lines most economies also crash at a smaller σ: see alsoCrashesAt in the analysis."
                : null,
            exploding.Count == 0 ? null : $"{(where == "" ? "" : $"At {where}: ")}{Cautions.ExplosionMeaning}"
        );
    }
}
