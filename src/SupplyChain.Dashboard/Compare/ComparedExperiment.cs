using SupplyChain.Dashboard.Charts;
using SupplyChain.Dashboard.Controls;
using SupplyChain.Dashboard.Sweeps;
using SupplyChain.Dashboard.Views;
using SupplyChain.Experiments.Kinds.Boundaries;
using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Kinds.StressTests;
using SupplyChain.Experiments.Kinds.Sweeps;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Dashboard.Compare;

/// <summary>One of the experiments being compared, with the results that can be laid over another's.</summary>
/// <param name="Place">Its position in the comparison, which gives it a letter and a colour.</param>
/// <param name="Table">Its cells, if it is a sweep or a boundary search.</param>
/// <param name="Series">Its time series, if it is a run.</param>
public sealed record ComparedExperiment(
    int Place,
    ShownExperiment Experiment,
    CellTable? Table,
    IReadOnlyList<ThinnedSeries> Series
)
{
    public const int Most = 6;

    /// <summary>Its firms from the riskiest down, if it is a stress test.</summary>
    public IReadOnlyList<FirmRisk> Risks { get; init; } = [];

    public string Letter => ((char)('A' + Place)).ToString();

    public string Label => $"{Letter}: {Experiment.Name}";

    public ChartColour Colour => (ChartColour)Place;

    public Grid Grid => Experiment.Request.Grid;

    public bool HasCrashCounts => Experiment.Plan is SweepPlan;

    public bool HasBoundary => Table?.Crossings.Count > 0 || Experiment.Plan is BoundaryPlan;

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

    public static async Task<ComparedExperiment> LoadAsync(ShownExperiment experiment, CancellationToken cancellation)
    {
        bool hasCells = experiment.Plan is SweepPlan or BoundaryPlan;
        var series =
            experiment.Plan is RunPlan
                ? await experiment.Results.AttachmentAsync(ThinnedSeries.AttachmentName, cancellation)
                : null;
        return new(
            0,
            experiment,
            hasCells ? await CellTable.LoadAsync(experiment, cancellation) : null,
            series?.Read<ThinnedSeries[]>() ?? []
        )
        {
            Risks =
                experiment.Plan is StressTestPlan
                    ? FirmRisk.Ranking(await experiment.Results.RowsAsync(cancellation).ToListAsync(cancellation))
                    : [],
        };
    }

    /// <summary>Its cell that is nearest to the values wanted.</summary>
    public int CellNear(IReadOnlyDictionary<string, double> wanted) =>
        Grid.CellAt([.. Grid.Axes.Select(axis => axis.Nearest(wanted[axis.Name]))]);

    /// <summary>Its label, with the values at which its other axes are held.</summary>
    public string LabelAt(int cell, params string[] shownAxes) =>
        Grid.Describe(cell, Grid.Axes.Where(axis => !shownAxes.Contains(axis.Name))) is { Length: > 0 } held
            ? $"{Letter} ({held}): {Experiment.Name}"
            : Label;

    public ChartPoint CriticalSigma(double x, int cell) =>
        Table!.CrossingThrough(cell) is { } crossing
            ? new(x, crossing.Sigma, crossing.Low, crossing.High)
            : new(x, Table["criticalSigma", cell], Table["criticalSigmaLow", cell], Table["criticalSigmaHigh", cell]);
}
