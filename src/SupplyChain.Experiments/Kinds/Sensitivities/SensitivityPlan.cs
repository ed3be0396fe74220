using SupplyChain.Experiments.Kinds.Sweeps;

namespace SupplyChain.Experiments.Kinds.Sensitivities;

/// <summary>A sweep over the points of a <see cref="SobolDesign"/>, read for what each parameter contributes.</summary>
public sealed class SensitivityPlan(ExperimentRequest request) : CellPlan(request)
{
    public int Samples => Request.Whole(SensitivityKind.Samples);

    public IReadOnlyList<Measure> Measures => [.. Request.Words(SensitivityKind.Measures).Select(Measure.Find)];

    public override bool FirmStatistics => Measures.Any(measure => measure.NeedsFirmStatistics);

    public override SensitivityPresentation Presentation => new(this);

    /// <summary>The points A and B of each sample. The others repeat their values.</summary>
    public IEnumerable<int> IndependentPoints =>
        Enumerable.Range(0, Samples).Select(PointsOf).SelectMany(points => new[] { points[0], points[^1] });

    public override void Check(Faults faults, Limits limits)
    {
        base.Check(faults, limits);
        foreach (var measure in Measures.Except(Measure.MeasuredIn(Request.Parameters)))
            faults.Refuse("measures", $"has {measure.Name}, which is measured only with a stake in parameters.");
    }

    public override IEnumerable<string> Warnings()
    {
        if (!int.IsPow2(Samples))
            yield return Invariant(
                $"samples = {Samples} is no power of 2, such as 128 or 256, at which a Sobol sequence is most even."
            );
        foreach (string warning in base.Warnings())
            yield return warning;
    }

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode(SensitivityAnalysis.Of(this, await Presentation.CellsAsync(results, isComplete: false, cancellation)))!
            .AsObject();

    private int PointsPerSample => Request.Grid.Count / Samples;

    internal int[] PointsOf(int sample) => [.. Enumerable.Range(sample * PointsPerSample, PointsPerSample)];
}
