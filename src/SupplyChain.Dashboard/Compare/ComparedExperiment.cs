using SupplyChain.Dashboard.Controls;
using SupplyChain.Dashboard.Views;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Dashboard.Compare;

/// <summary>One of the experiments being compared, with the results that can be laid over another's.</summary>
/// <param name="Place">Its position in the comparison, which gives it a letter and a colour.</param>
public sealed record ComparedExperiment(int Place, ShownExperiment Experiment, Comparison Comparison)
{
    public const int Most = 6;

    public CellTable? Table => Comparison.Cells;

    public string Letter => ((char)('A' + Place)).ToString();

    public string Label => $"{Letter}: {Experiment.Name}";

    public ChartColour Colour => (ChartColour)Place;

    public Grid Grid => Experiment.Request.Grid;

    /// <summary>The experiments that the address names.</summary>
    public static List<Guid> Ids(ViewAddress address) =>
        [
            .. (address.Query("ids") ?? "")
                .Split(',')
                .Select(text => Guid.TryParse(text, out var id) ? id : default)
                .Where(id => id != default)
                .Distinct()
                .Take(Most),
        ];

    public static async Task<ComparedExperiment> LoadAsync(ShownExperiment experiment, CancellationToken cancellation) =>
        new(
            0,
            experiment,
            await Task.Run(() => experiment.Plan.Presentation.ComparisonAsync(experiment.Results, cancellation), cancellation)
        );

    /// <summary>Its cell that is nearest to the values wanted.</summary>
    public int CellNear(IReadOnlyDictionary<string, string> wanted) =>
        Grid.CellAt([.. Grid.Axes.Select(axis => axis.Nearest(axis.Parse(wanted[axis.Name]) ?? 0))]);

    /// <summary>Its label, with the values at which its other axes are held.</summary>
    public string LabelAt(int cell, params string[] shownAxes) =>
        Grid.Describe(cell, Grid.Axes.Where(axis => !shownAxes.Contains(axis.Name))) is { Length: > 0 } held
            ? $"{Letter} ({held}): {Experiment.Name}"
            : Label;
}
