using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>Turns the state of a search for stock into its rows and its analysis, and reads that back.</summary>
public sealed class BufferReport(BufferPlanner planner)
{
    private readonly Lazy<double> _directLoss = new(() => planner.Problem.DirectLoss());

    internal Columns<BufferPlan> Columns { get; } =
        new([
            new("budget", "Budget", plan => plan.Budget),
            new("extraStock", "Extra stock", plan => plan.ExtraStock),
            new("loss", "Loss", plan => plan.Loss),
            new("uniformLoss", "Loss if spread evenly", plan => plan.UniformLoss),
            new("lossError", "Standard error of the loss", plan => plan.LossError),
            .. planner.Request.LossColumns<BufferPlan>((plan, other) => plan.LossUnder?[other]),
        ]);

    private ExperimentRequest Request => planner.Request;

    private BufferProblem Problem => planner.Problem;

    /// <summary>The plans so far, with the best budget for the request's holding cost.</summary>
    public async Task<BufferAnalysis> ReadAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = await BufferAnalysis.ReadAsync(results, cancellation);
        var (cost, times) = (
            Request.OptionalNumber(BufferPlanKind.HoldingCost),
            Request.Number(BufferPlanKind.DisruptionsPerYear)
        );
        var best = analysis.Best(Request.Parameters.Stake is null || planner.Loss.IsIncome ? cost : null, times);
        return analysis with
        {
            Plans = [.. analysis.Plans.Select(plan => plan with { NetSaving = NetSaving(analysis, plan, cost, times) })],
            BestBudget = best?.Budget,
            WhatHolds = analysis.IsFinal
                ? PlanSavings.WhatHolds(planner, analysis, best is { Budget: > 0 } ? best : analysis.Plans[^1])
                : null,
        };
    }

    public double? NetSaving(BufferAnalysis analysis, BufferPlan plan, double? holdingCost, double disruptionsPerYear) =>
        planner.Loss.IsIncome && holdingCost is { } cost && analysis.NetSaving(plan, cost, disruptionsPerYear) is { } saving
            ? saving / (Request.OptionalNumber(RequestField.StepsPerPeriod) ?? analysis.LossUnit)
            : null;

    /// <param name="measured">The losses of the plans that were found, or null while the search goes on.</param>
    internal async Task<ChunkResult> OfAsync(SearchState state, Func<int, Task<byte[]>> readPart, MeasuredLoss[]? measured)
    {
        var (extra, loss) = (planner.Evenly(0), state.Even[0]);
        List<BufferPlan> plans = [Describe(0, extra, loss, loss)];
        for (int place = 0; place < planner.Budgets.Count; place++)
        {
            var leader = await planner.LeaderAsync(place, state, readPart);

            // A larger budget can always buy what a smaller one did, or spread itself evenly.
            var (found, even) = (measured?[place] ?? new(leader.BestLoss, double.NaN, []), state.Even[place + 1]);
            if (found.Mean < loss.Mean)
                (extra, loss) = (leader.Best, found);
            if (measured is not null && !Problem.IsRandom && even.Mean < loss.Mean - 1e-6 * Math.Abs(state.Even[0].Mean) - 1e-12)
                (extra, loss) = (planner.Evenly(place + 1), even);
            plans.Add(Describe(leader.Budget, extra, loss, even));
        }

        var analysis = new BufferAnalysis(
            measured is not null,
            Problem.Lever.Total,
            Problem.Objective.Normal(Problem.Flat),
            _directLoss.Value,
            plans
        );
        return new(0, Columns.RowsOf(plans)) { Attachments = [Attachment.OfLarge(BufferAnalysis.AttachmentName, analysis)] };
    }

    private BufferPlan Describe(double budget, double[] extra, MeasuredLoss loss, MeasuredLoss even) =>
        new(
            budget,
            Problem.Lever.CostOf(extra),
            loss.Mean,
            Problem.IsRandom ? loss.Error : null,
            even.Mean,
            [
                .. from input in Problem.Lever.Raised(extra)
                orderby input.Share descending
                select new Purchase(
                    planner.Network.Labels[input.Firm],
                    input.Firm,
                    input.Product,
                    input.Stock,
                    input.ExtraSteps,
                    input.Share
                ),
            ]
        )
        {
            LossUnder = loss.Under is [] ? null : loss.Under,
            UniformLossUnder = even.Under is [] ? null : even.Under,
        };
}
