using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Tests.Paper;
using SupplyChain.Experiments.Tests.Requests;

namespace SupplyChain.Experiments.Tests.Figures;

public class FigureTests
{
    [Theory]
    [InlineData(0, 1999, false, "0 200 400 600 800 1000 1200 1400 1600 1800 2000")]
    [InlineData(0.11, 0.39, false, "0.10 0.15 0.20 0.25 0.30 0.35 0.40")]
    [InlineData(-2.9, 2.9, false, "−3 −2 −1 0 1 2 3")]
    [InlineData(500, 4000, true, "500 1000 2000 4000")]
    [InlineData(2e-6, 0.5, true, "10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³ 10⁻² 10⁻¹ 10⁰")]
    public void Ticks_are_round(double low, double high, bool log, string expected) =>
        Assert.Equal(expected, string.Join(' ', Scale.Round(new("", log), [low, high], 7).Ticks.Select(tick => tick.Text)));

    [Fact]
    public void Any_values_fit_their_scale_between_even_ticks_with_distinct_labels()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 3000; trial++)
        {
            bool log = trial % 2 == 0;
            double low = Math.Pow(10, random.Next(-100, 100) * random.NextDouble()) * (log || trial % 3 == 0 ? 1 : -1),
                high = low + (trial % 7 == 0 ? 0 : Math.Abs(low) * Math.Pow(10, random.Next(-4, 30) * random.NextDouble()));

            var scale = Scale.Round(new("", log), [low, null, high, double.NaN], 5);

            Assert.InRange(scale.Share(low)!.Value, 0, 1);
            Assert.InRange(scale.Share(high)!.Value, 0, 1);
            Assert.Distinct(scale.Ticks.Select(tick => tick.Text));
            Assert.All(scale.Ticks, (tick, i) =>
                Assert.Equal(i / (scale.Ticks.Count - 1.0), (tick.Place - scale.From) / (scale.To - scale.From), 1e-6)
            );
        }
    }

    [Fact]
    public void A_gap_breaks_a_curve_and_its_band_and_a_lone_point_gets_a_dot_and_an_error_bar()
    {
        var figure = new LineFigure(
            "",
            new(""),
            new(""),
            [new("", [new(0, 1, 0, 2), new(1, 1, 0, 2), new(2, null), new(3, 1, 0, 2)])]
        );
        var (x, y) = figure.Scales();

        var strokes = Stroke.Of(figure.Series, x, y).Select(stroke => (stroke.Kind, string.Concat(stroke.Points.Distinct())));

        Assert.Equal(
            [(StrokeKind.Line, "01"), (StrokeKind.Dots, "3"), (StrokeKind.Band, "01"), (StrokeKind.ErrorBar, "3")],
            strokes
        );
    }

    [Fact]
    public async Task A_search_that_never_counted_exploding_survivors_is_judged_by_the_theory()
    {
        var plan = await Planned.ReadAsync("boundary", """{ "axes": { "kappa": [3, 16, 19] } }""");

        var table = CellTable.Of(plan, [new(plan.Columns, 0), new(plan.Columns, 1), new(plan.Columns, 2) { ["exploding"] = 0 }]);

        Assert.Equal([false, true, false], Enumerable.Range(0, 3).Select(point => table.BoundaryAt(point).SurvivorsExplode));
    }

    [Theory]
    [InlineData("boundary", """ "kappa": [3, 16] """)]
    [InlineData("sweep", """ "kappa": [3, 16], "sigma": [0.3, 2] """)]
    public async Task A_terminal_and_a_list_say_where_survivors_explode(string kind, string axes)
    {
        var plan = await Requested.PlanAsync(
            $$"""{ "kind": "{{kind}}", "replicas": 4, "parameters": { "firms": 60, "steps": 300 }, "axes": { {{axes}} } }"""
        );
        var results = await LocalExperiment.RunAsync(plan, 1);

        Assert.EndsWith("some survivors explode", await plan.Presentation.HeadlineAsync(results, default));
        Assert.StartsWith("At κ = 16: Some economies", (await plan.Presentation.TableAsync(results, default))!.Note);
    }

    [Fact]
    public async Task One_exploding_cell_does_not_flatten_a_map()
    {
        var plan = await Planned.ReadAsync("sweep", """{ "axes": { "sigma": [0.1, 0.2], "kappa": [2, 3] } }""");
        var rows = new[] { 1, 2, 3, 1e30 }.Select(
            (output, cell) =>
                new Row(plan.Columns, cell)
                {
                    ["replicas"] = 1,
                    ["output"] = output,
                    ["exploding"] = output > 3 ? 1 : 0,
                }
        );

        var map = new SliceFigures(
            CellTable.Of(plan, rows),
            Slice.For(plan.Request.Grid, FigureChoice.Usual),
            Measure.Find("output")
        ).Main();

        Assert.Equal([0, 128, 255, 255], HeatLayout.Of((HeatFigure)map).Shades.Order());
    }
}
