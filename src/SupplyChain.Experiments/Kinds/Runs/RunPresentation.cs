using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Results;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Kinds.Runs;

public sealed class RunPresentation(RunPlan plan) : Presentation(plan)
{
    // Only thinned series are read, however long the run.
    public override bool IsCheap => true;

    public override IEnumerable<string> Drawable => base.Drawable.Where(name => name != "step");

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation)
    {
        var (run, units) = (await RunFigures.LoadAsync(plan, results, cancellation), plan.Request.Units);
        return run.Summary switch
        {
            { CrashTimes.Count: > 1 and var crashes } => $"crashed {Format.Count(crashes)} times",
            { CrashTime: { } step } => $"crashed {units.When(step)}",
            { Outcome: Outcome.Runaway } => "ran away",
            { Outcome: null } => "",
            { LostOutput: { } lost, LowestOutput: { } lowest } when Measure.IsReadByLoss(plan.Request.Parameters) =>
                $"lost {Format.Number(run.Summary.LostStake ?? lost, 3)} {units.Say("steps")} of {StakeWords.Of(plan.Request)?.Noun ?? "output"}; lowest {(run.Summary.LostStake is null ? "" : "output ")}{Format.Percent(Math.Round(lowest, 4))} of normal"
                    + (
                        Dip.Of(run) is not { } dip ? ""
                        : dip.RecoveredBy is { } back ? $"; recovered by {units.At(back)}"
                        : "; not recovered"
                    ),
            _ => "survived",
        };
    }

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation)
    {
        var figures = await RunFigures.LoadAsync(plan, results, cancellation);
        return choice.Measure is { } name ? figures.Panel(name) : figures.Output();
    }

    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation)
    {
        var figures = await RunFigures.LoadAsync(plan, results, cancellation);
        LineFigure? Relative(string name, LineFigure panel) =>
            RunFigures.IsInGoods(name) && figures.Summary.StationaryTotalOutput is { } unit
                ? panel with
                {
                    Y = panel.Y with { Label = $"{panel.Title}, as a share" },
                    Series = [figures.Curve(name, unit)],
                }
                : null;
        return new([
            .. from line in figures.Series
            let panel = figures.Panel(line.Name)
            select new ComparedFigure(line.Name, panel, Relative(line.Name, panel)),
        ]);
    }
}
