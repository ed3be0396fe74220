using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Kinds.Sensitivities;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Tests.Requests;

namespace SupplyChain.Experiments.Tests.Sensitivities;

public class SensitivityTests
{
    private static async Task<SensitivityPlan> PlanAsync(
        string ranges,
        int samples,
        string rest = """ "measures": ["output"] """
    ) =>
        (SensitivityPlan)
            await Requested.PlanAsync(
                $$"""{"kind": "sensitivity", "samples": {{samples}}, "ranges": { {{ranges}} }, {{rest}} }"""
            );

    private static async Task<SensitivityAnalysis> AnalyseAsync(Func<double, double, double?> output, double? error = null)
    {
        var plan = await PlanAsync(""" "sigma": {"from": 0, "to": 1}, "commonShare": {"from": 0, "to": 1} """, 1024);
        var rows = Enumerable
            .Range(0, plan.Request.Grid.Count)
            .Select(point => plan.Request.Grid.Label(new Row(plan.Columns, point), point))
            .ToList();
        foreach (var row in rows)
            (row["output"], row["outputError"]) = (output(row.Number("sigma")!.Value, row.Number("commonShare")!.Value), error);
        return SensitivityAnalysis.Of(plan, CellTable.Of(plan, rows));
    }

    [Fact]
    public async Task The_design_and_the_analysis_give_the_indices_of_a_known_function_and_its_share_of_noise()
    {
        var analysis = await AnalyseAsync((x, y) => 2 * x + y, error: 0.25);

        Assert.Equal(0.8, analysis.Indices[0].First!.Value, 0.01);
        Assert.Equal(0.2, analysis.Indices[1].Total!.Value, 0.01);
        Assert.Equal(0.25 * 0.25 / (5.0 / 12), analysis.Measures[0].NoiseShare!.Value, 0.005);
        Assert.Contains("add replicas", analysis.Measures[0].Note, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Samples_with_a_missing_cell_are_left_out_and_counted()
    {
        var half = (await AnalyseAsync((x, y) => x < 0.5 ? x + y : null)).Measures[0];
        var none = await AnalyseAsync((_, _) => null);

        Assert.Equal((2048, 256), (half.CellsMissing, half.SamplesUsed));
        Assert.Contains("leaves 256 of 1,024", half.Note, StringComparison.Ordinal);
        Assert.All(none.Indices, index => Assert.Null(index.Total));
    }

    [Fact]
    public async Task Whole_logarithmic_and_word_ranges_are_sampled_evenly_and_more_samples_keep_the_first()
    {
        const string Ranges =
            """ "inputs": {"from": 2, "to": 5}, "omega": {"from": 0.001, "to": 0.1, "scale": "log"}, "ordering": ["mean", "realised"] """;
        var (plan, larger) = (await PlanAsync(Ranges, 64), await PlanAsync(Ranges, 128));

        var cells = plan.IndependentPoints.Select(point => plan.Request.Grid[point]).ToList();

        Assert.Equal([32, 32, 32, 32], cells.CountBy(cell => cell.Inputs).Select(count => count.Value));
        Assert.Equal(
            (64, 64),
            (cells.Count(cell => cell.Omega < 0.01), cells.Count(cell => cell.Ordering == Model.Ordering.Mean))
        );
        Assert.Equal(cells, plan.IndependentPoints.Select(point => larger.Request.Grid[point]));
    }

    [Fact]
    public async Task A_parameter_that_the_measure_does_not_depend_on_has_no_share()
    {
        // Without shocks an economy stays at rest, where the speed of learning does not matter.
        var plan = await PlanAsync(
            """ "demand": {"from": 2, "to": 8}, "omega": {"from": 0.05, "to": 0.1} """,
            64,
            """ "measures": ["output", "crashProbability"], "replicas": 2, "parameters": {"sigma": 0, "firms": 10, "steps": 20} """
        );

        var analysis = await plan.AnalyseAsync(await LocalExperiment.RunAsync(plan), CancellationToken.None);

        Assert.Equal(1, (double)analysis["indices"]![0]!["total"]!, 0.05);
        Assert.Equal(0, (double)analysis["indices"]![1]!["total"]!, 1e-9);
        Assert.Null(analysis["indices"]![2]!["total"]);
    }
}
