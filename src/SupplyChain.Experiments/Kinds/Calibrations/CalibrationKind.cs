namespace SupplyChain.Experiments.Kinds.Calibrations;

public sealed class CalibrationKind : ExperimentKind
{
    public static NumberField HoldOutFrom { get; } =
        new(
            "holdOutFrom",
            "Hold out from step",
            "Observations from this step on are not fitted, and test the fit instead.",
            new(1, int.MaxValue, Whole: true)
        )
        {
            IsOptional = true,
        };

    public static NumberField Tolerance { get; } =
        new(
            "tolerance",
            "About as good",
            "A fit is about as good as the best if its error is at most this much larger.",
            new(0, 10),
            0.05
        )
        {
            IsShare = true,
        };

    public static NumberField Candidates { get; } =
        new(
            "candidates",
            "Candidates in a round",
            "More search more thoroughly, and keep more workers busy.",
            new(8, 2048, Whole: true),
            64
        )
        {
            Topic = Topic.Rare,
        };

    public static NumberField Replicas { get; } =
        RequestField.Replicas with
        {
            Label = "Replicas, if anything is random",
            Help = "The mean output of these replicas is fitted. They are the same for every candidate.",
            Default = 8,
            Topic = Topic.Rare,
        };

    public override string Name => "calibration";

    public override string Title => "Calibration";

    public override string Description =>
        "Finds the values within some ranges that fit observed output best, and says which of them the data do not pin down.";

    public override int Order => 70;

    public override Type AnalysisType => typeof(CalibrationAnalysis);

    public override IReadOnlyList<RequestField> Fields => [ObservedField.Instance, HoldOutFrom, Tolerance, Candidates, Replicas];

    public override IReadOnlyList<FurtherTable> Tables => [CalibrationPresentation.FitTable];

    public override AxisRule Axes => new(1, 10) { AreRanges = true };

    public override string Suggestion =>
        """
            { "parameters": { "model": "demandLed" },
              "ranges": { "restockSteps": { "from": 2, "to": 60, "scale": "log" }, "hiringSteps": { "from": 1, "to": 200, "scale": "log" } } }
            """;

    public override string? WhyUnused(string parameter) =>
        parameter is "stake" or "burnIn" ? "a calibration compares output in the steps that were observed" : null;

    public override ExperimentPlan Plan(ExperimentRequest request) => new CalibrationPlan(request);
}
