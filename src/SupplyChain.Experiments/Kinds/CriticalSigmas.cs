using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Statistics;
using static System.FormattableString;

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
                ? "On some lines most economies also crash at a smaller σ: see alsoCrashesAt under --json."
                : null,
            exploding.Count == 0 ? null : $"{(where == "" ? "" : $"At {where}: ")}{Cautions.ExplosionMeaning}"
        );
    }
}
