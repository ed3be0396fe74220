using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>A stress test's columns: which of them a request has, and what they hold.</summary>
internal static class StressTestRows
{
    private const ColumnType Whole = ColumnType.Whole,
        Flag = ColumnType.Flag,
        Text = ColumnType.Text;

    public static Columns<Tested> Of(StressTestPlan plan)
    {
        List<Column<Tested>> all = [];
        var (request, loss, study) = (plan.Request, plan.Loss, plan.Study);
        var known = request.Parameters.Network?.FirmAttributes ?? FirmAttributes.None;
        double? period = request.OptionalNumber(RequestField.StepsPerPeriod);
        bool hasStake = request.Parameters.Stake is not null,
            hasRecovery = known.TimeToRecover is not null;
        int? Recovery(Tested it) => plan.Outage.TimeToRecover(it.Firms);

        Add(new("firm", Format.Capital(plan.By), Text), it => plan.LabelOf(it.Row));
        Add(new("loss", "Loss"), it => loss.Objective.Of(it.Result));
        Add(new("crashed", "Crashed", Flag), it => it.Result.Outcome == Outcome.Crashed);
        Add(new("timeToSurvive", "Longest outage without a crash", Whole), it => it.Effect.TimeToSurvive);
        Add(new("outcome", "Outcome", Text), it => it.Result.Outcome);
        Add(new("directLoss", "Direct loss"), it => loss.DirectOf(study, it.Firms));
        Add(new("size", "Share of total output"), it => study.SizeOf(it.Firms));
        Add(new("lostDemand", "Lost final demand"), it => it.Result.LostDemand, plan.FindsShortages);
        Add(new("timeToShortage", "Time to the first shortage", Whole), it => it.Effect.TimeToShortage, plan.FindsShortages);
        Describe(new("name", "Name", Text), known.Names);
        Describe(new("sector", "Sector", Text), known.Sectors);
        Describe(new("region", "Region", Text), known.Regions);
        Add(new("lostOutput", "Lost output"), it => it.Result.LostOutput, !loss.IsOutput);
        Add(
            new("lostValue", "Value of lost output"),
            it => it.Result.LostOutput * study.TotalOutput / period,
            hasStake || period > 0
        );
        Add(new("lostStake", "Lost stake"), it => it.Result.LostStake, hasStake);
        Add(new("lostStakeValue", "Value of the lost stake"), it => it.Result.LostStake * loss.ValueOfAStep, hasStake);
        Add(new("timeToLostSale", "Time to survive", Whole), it => it.Effect.TimeToLostSale, plan.FindsLostSales);
        Add(new("losesASale", "Loses a sale", Flag), it => it.Effect.TimeToLostSale is not null, plan.FindsLostSales);
        Add(new("timeToRecover", "Time to recover", Whole), it => Recovery(it), hasRecovery);
        Add(new("recoversInTime", "Recovers in time", Flag), it => RecoversInTime(it), hasRecovery && plan.FindsLostSales);
        return new([.. all, .. request.LossColumns<Tested>((it, other) => loss.Objective.Of(it.Under[other]))]);

        void Add(Column column, Func<Tested, object?> value, bool applies = true) =>
            all.AddRange(applies ? [new(column.Name, column.Label, value, column.Type)] : []);

        void Describe(Column column, IReadOnlyList<string?>? byFirm) =>
            Add(column, it => byFirm![it.Firms[0]], byFirm is not null && (plan.IsByFirm || plan.By == column.Name));

        bool? RecoversInTime(Tested it) =>
            Recovery(it) <= (it.Effect.TimeToLostSale ?? plan.LongestOutage) ? true
            : Recovery(it) > it.Effect.TimeToLostSale ? false
            : null;
    }
}

/// <param name="Under">The result under each alternative.</param>
internal sealed record Tested(int Row, int[] Firms, OutageEffect Effect, ReplicaResult[] Under)
{
    public ReplicaResult Result => Effect.Result;
}
