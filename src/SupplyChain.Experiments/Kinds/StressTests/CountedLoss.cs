using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>What the <c>loss</c> of a stress test or a plan counts: the stake if there is one, or else output or final demand.</summary>
public sealed class CountedLoss(ExperimentRequest request)
{
    private readonly Parameters _economy = request.Parameters;
    private readonly StakeWords? _words = StakeWords.Of(request);
    private readonly Lazy<double[]> _weights = new(() => request.Parameters.Stake!.WeightsIn(request.Parameters, request.Seed));
    private double? _normal;

    public static ChoiceField Field { get; } =
        new(
            "objective",
            "Loss that counts",
            "The output that is lost, or the final demand that is not met. With a stake, it is the stake.",
            ["lostOutput", "lostDemand", "lostStake"]
        )
        {
            Topic = Topic.Loss,
            Shown = ["lost output", "lost demand"],
            DefaultFor = economy => economy.Stake is null ? 0 : 2,
            HasUseIn = economy => Figures.Measure.IsReadByLoss(economy) && economy.Stake is null,
        };

    public bool IsOutput => _words is null && !IsDemand;

    /// <summary>Whether a loss is money that can be set against a cost. Sales and output are not: their inputs are saved.</summary>
    public bool IsIncome => _economy.Stake is { Of: StakeKind.ValueAdded or StakeKind.Margin };

    /// <summary>What a loss counts steps of, such as "total output".</summary>
    public string Name =>
        _words is null ? (IsDemand ? "final demand" : "total output")
        : _economy.Stake!.Firms is null ? _words.Noun
        : $"the chosen firms' {_words.Noun}";

    /// <summary>Tells figures of unlike losses apart, so that they are not laid over each other.</summary>
    public string Key => _words is null ? Name : $"{_words.Noun} of {_words.Whose}";

    public string ValueUnit => _words?.ValueUnit ?? request.Units.Say("the table's money");

    /// <summary>A loss of 1 in <see cref="ValueUnit"/>. Null without <c>stepsPerPeriod</c>.</summary>
    public double? ValueOfAStep => request.OptionalNumber(RequestField.StepsPerPeriod) is { } steps ? Normal / steps : null;

    internal bool IsDemand => request.Has(Field) && request.Word(Field) == "lostDemand";

    internal Objective Objective =>
        field ??=
            _words is not null ? Objective.LostStake(Normal!.Value)
            : IsDemand ? Objective.LostDemand
            : Objective.LostOutput;

    private double? Normal =>
        _normal ??=
            _words is not null ? _weights.Value.Sum()
            : IsDemand ? StationaryState.TotalFinalDemand(_economy)
            : StationaryState.TotalOutput(_economy);

    /// <summary>A loss as people should see it: what is only rounding is 0.</summary>
    public double? Shown(double? loss) =>
        Math.Abs(loss ?? 1) < (_economy.Precision == Precision.Single ? 1e-7 * _economy.Steps : 1e-9) ? 0 : loss;

    /// <summary>"days of value added, or 12 € million".</summary>
    public string InUnits(double? loss) =>
        request.Units.Say($"steps of {Name}")
        + (
            loss * ValueOfAStep is not { } value ? ""
            : _economy.Stake is { Of: StakeKind.Jobs } ? $", or {Format.Number(value)} {ValueUnit}"
            : $", or {request.Units.Money(value)}"
        );

    /// <summary>That of the struck firms themselves while they are out.</summary>
    internal double DirectOf(OutageStudy study, int[] firms) =>
        _words is not null ? firms.Sum(firm => _weights.Value[firm]) / Normal!.Value * study.StepsOf(firms) * (1 - study.Capacity)
        : IsDemand ? study.DirectLostDemandOf(firms)
        : study.DirectLossOf(firms);

    internal void Check(Faults faults)
    {
        string? why =
            IsDemand && _words is not null ? "with parameters.stake the loss is the stake's. Keep one of the two"
            : IsDemand && !Figures.Measure.IsReadByLoss(_economy) ? "only the model demandLed measures that"
            : request.Word(Field) == "lostStake" && _words is null ? "there is no parameters.stake"
            : null;
        if (why is not null)
            faults.Add(Field.Name, $"objective is {request.Word(Field)}, but {why}.");
    }
}
