using SupplyChain.Experiments.Kinds.StressTests;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Risks;

/// <summary>A period's loss as people read it: in the stake's money if the request says how long a period is, and else in steps.</summary>
public sealed class RiskWords(ExperimentRequest request)
{
    private readonly CountedLoss _loss = new(request);

    public double? ValueOfAStep => _loss.ValueOfAStep;

    /// <summary>What a replica is called, such as "year".</summary>
    public string Period => request.Units.PeriodOf(request.Parameters.HazardSteps);

    /// <summary>"value added, in € million".</summary>
    public string Lost => $"{_loss.Name}, in {(ValueOfAStep is null ? request.Units.Say("steps") : _loss.ValueUnit)}";

    public double? Shown(double? loss) => loss * (ValueOfAStep ?? 1);

    public string Number(double? loss) => Format.Number(Shown(loss), 3);

    /// <summary>"4.3 ± 0.2", with the 95% interval.</summary>
    public string Number(double mean, double error) => $"{Number(mean)} ± {Format.Number(Shown(Wilson.Z * error), 2)}";

    public ChartSeries Curve(string name, IEnumerable<Exceedance> curve, ChartColour colour) =>
        new(
            name,
            [
                .. curve
                    .Reverse()
                    .Select(point => new ChartPoint(Shown(point.Loss), 100 * point.Chance, 100 * point.Low, 100 * point.High)),
            ],
            SeriesStyle.Line,
            colour
        );

    public LineFigure BadPeriods(params ChartSeries[] series) =>
        new(
            $"How likely is a bad {Period}?",
            new($"Loss of {Lost}", Min: 0),
            new($"Chance of losing at least this in a {Period}, in %", Log: true),
            series
        )
        {
            Markers = [ChartMarker.AtY(5, "1 in 20", ChartColour.Grey), ChartMarker.AtY(1, "1 in 100", ChartColour.Grey)],
            Caption = "The band is the 95% interval of each chance.",
        };
}
