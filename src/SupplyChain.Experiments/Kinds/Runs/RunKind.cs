using SupplyChain.Model.Threats;

namespace SupplyChain.Experiments.Kinds.Runs;

public sealed class RunKind : ExperimentKind
{
    public static NumberField Replica { get; } =
        new(
            "replica",
            "Replica",
            "Which network and shocks to use. Run r of a cell is that cell's replica r in any sweep with the same seed.",
            new(0, int.MaxValue - 1, Whole: true),
            Default: 0
        )
        {
            Topic = Topic.Rare,
            HasUseIn = economy => economy.IsRandom || economy.Network is null,
        };

    public static NumberField Every { get; } =
        new(
            "every",
            "Keep every",
            "Keep one step in so many, and the last. The statistics use every step regardless.",
            new(1, 10_000_000, Whole: true),
            Default: 1
        )
        {
            Topic = Topic.Rare,
        };

    public static FlagField RestartAfterCrash { get; } =
        new(
            "restartAfterCrash",
            "Restart after a crash",
            "Start again from the first state after each crash, and record them all."
        )
        {
            Topic = Topic.Rare,
            HasUseIn = economy => !Measure.IsReadByLoss(economy),
        };

    public static FlagField UntilSettled { get; } =
        new("untilSettled", "End once settled", "Shorten the horizon to end soon after production has stopped moving.")
        {
            Topic = Topic.Rare,
        };

    public static FlagField FirmSeries { get; } =
        new(
            "firmSeries",
            "Keep each firm's series",
            "Keep every firm's output at the steps that are kept, for charts and exports."
        );

    public override string Name => "run";

    public override Type AnalysisType => typeof(RunSummary);

    public override string Title => "Run";

    public override string Description => "Follows one economy step by step: its output and stocks, and who runs short of what.";

    public override int Order => 20;

    public override IReadOnlyList<RequestField> Fields =>
        [Replica, Every, RequestField.StepsPerPeriod, FirmSeries, RestartAfterCrash, UntilSettled];

    public override IReadOnlyList<FurtherTable> Tables => [FirmTables.Losses, FirmTables.Steps];

    // A run is one replica, so its hazards' events are known, and are shown as the shocks that they are.
    public override ExperimentPlan Plan(ExperimentRequest request) =>
        new RunPlan(request with { Grid = new(Exposure.Realised(request.Parameters, request.Seed, request.Whole(Replica)), []) });
}
