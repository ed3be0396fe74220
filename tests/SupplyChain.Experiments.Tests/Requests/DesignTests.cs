using System.Text;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments.Tests.Requests;

public class DesignTests
{
    private const string Small = """ "firms": 30, "steps": 60 """;
    private const string Shocked = $$""" {{Small}}, "model": "demandLed", "kappa": 2 """;

    private static object?[] Figures(Row row) => [.. row.Values.Skip(row.Columns.PositionOf("status"))];

    private static async Task<IReadOnlyList<Row>> RowsAsync(string parameters, string design) =>
        (await Requested.RunAsync($$"""{"replicas": 3, "parameters": { {{parameters}} }, {{design}} }""")).Rows;

    private static async Task<object?[]> AloneAsync(string parameters) =>
        Figures((await RowsAsync(parameters, """ "axes": {"sigma": [0.2]} """))[0]);

    [Theory]
    [InlineData(Small, "ordering", "\"mean\"", "\"realised\"", $$"""{{Small}}, "ordering": VALUE""")]
    [InlineData(Small, "model", "\"demandLed\"", "\"perishable\"", $$"""{{Small}}, "model": VALUE""")]
    [InlineData(
        $$"""{{Small}}, "outages": [{"firms": [1]}]""",
        "outages[0].steps",
        "9",
        "2",
        $$"""{{Small}}, "outages": [{"firms": [1], "steps": VALUE}]"""
    )]
    [InlineData(
        $$"""{{Shocked}}, "shocks": [{"kind": "supply", "firms": [1], "size": 0.5, "steps": 9}]""",
        "shocks[0].scale",
        "0.5",
        "2",
        $$"""{{Shocked}}, "shocks": [{"kind": "supply", "firms": [1], "size": 0.5, "steps": 9, "scale": VALUE}]"""
    )]
    public async Task A_cell_of_any_axis_is_the_economy_with_that_value_fixed(
        string parameters,
        string axis,
        string first,
        string second,
        string alone
    )
    {
        string request =
            $$"""{"replicas": 3, "parameters": { {{parameters}} }, "axes": {"{{axis}}": [{{first}}, {{second}}], "sigma": [0.2]} }""";

        // Through the filled request, as a worker reads it.
        var rows = (await Requested.RunAsync((await Requested.PlanAsync(request)).Request.Json.ToJsonString())).Rows;

        Assert.NotEqual(Figures(rows[0]), Figures(rows[1]));
        foreach (var (row, value) in rows.Zip([first, second]))
        {
            Assert.Equal(value, JsonNode.Parse(row.ToJson())![axis]!.ToJsonString());
            Assert.Equal(await AloneAsync(alone.Replace("VALUE", value, StringComparison.Ordinal)), Figures(row));
        }
    }

    [Fact]
    public async Task Points_are_run_in_order_and_what_one_leaves_out_has_its_fixed_value()
    {
        var plan = await Requested.PlanAsync(
            $$"""{"replicas": 3, "parameters": { {{Small}}, "sigma": 0.2, "kappa": 3 }, "points": [{"kappa": 4, "ordering": "mean"}, {}, {"kappa": 4, "ordering": "mean"}]}"""
        );

        var rows = (await Requested.RunAsync(plan.Request.Json.ToJsonString())).Rows;

        Assert.Equal(
            [(0, 4, "mean"), (1, 3, "realised"), (2, 4, "mean")],
            rows.Select(row => (row.Number("point")!.Value, row.Number("kappa")!.Value, row.Text("ordering")))
        );
        Assert.Equal(await AloneAsync($$"""{{Small}}, "kappa": 3"""), Figures(rows[1]));
        Assert.Equal(await AloneAsync($$"""{{Small}}, "kappa": 4, "ordering": "mean" """), Figures(rows[2]));
    }

    [Theory]
    [InlineData("""{"axes": {"ordering": ["mean", "man"]}}""", "axes.ordering[1]", "\"realised\" or \"mean\"")]
    [InlineData("""{"axes": {"ordering": ["mean", "mean"]}}""", "axes.ordering", "more than once")]
    [InlineData("""{"axes": {"ordering": ["mean"]}, "parameters": {"ordering": "mean"}}""", "axes.ordering", "also given")]
    [InlineData(
        """{"axes": {"model": ["inventory", "perishable"]}, "parameters": {"labour": 1}}""",
        "parameters.labour",
        "no use"
    )]
    [InlineData(
        """{"axes": {"outages[1].steps": [1]}, "parameters": {"outages": [{"firms": [0], "steps": 1}]}}""",
        "axes.outages[1].steps",
        "has 1"
    )]
    [InlineData(
        """{"axes": {"shocks[0].size": [1]}, "parameters": {"model": "demandLed", "shocks": [{"kind": "supply", "size": {"1": 0.5}, "steps": 1}]}}""",
        "axes.shocks[0].size",
        "scale"
    )]
    [InlineData(
        """{"axes": {"outages[0].from": [1, 5000]}, "parameters": {"outages": [{"firms": [0], "steps": 1}]}}""",
        "parameters.outages",
        "from 0 to 1999"
    )]
    [InlineData("""{"axes": {"network": ["0199a000-0000-7000-8000-000000000000"]}}""", "axes.network", "service")]
    [InlineData("""{"kind": "stability-map", "axes": {"ordering": ["mean"]}}""", "axes.ordering", "no use")]
    [InlineData("""{"points": []}""", "points", "at least one")]
    [InlineData("""{"points": [{"kappa": 2}], "axes": {"sigma": [0.1]}}""", "points", "Keep one")]
    [InlineData("""{"points": [{"kappa": 2}, {"kapa": 3}]}""", "points[1].kapa", "kappa")]
    [InlineData(
        """{"points": [{"firms": 9, "inputs": 2}, {"firms": 20, "inputs": 25}, {"firms": 90, "inputs": 30}]}""",
        "points[1]",
        "greater than inputs"
    )]
    [InlineData("""{"kind": "sensitivity", "ranges": {"kappa": {"from": 2, "to": 2}}}""", "ranges.kappa", "only one value")]
    [InlineData(
        """{"kind": "sensitivity", "ranges": {"sigma": {"from": 0, "to": 1, "scale": "log"}}}""",
        "ranges.sigma.scale",
        "above 0"
    )]
    [InlineData(
        """{"kind": "sensitivity", "ranges": {"sigma": {"from": 0, "to": 1}}, "measures": ["outptu"]}""",
        "measures[0]",
        "\"output\""
    )]
    [InlineData("""{"kind": "sensitivity", "ranges": {"firms": {"from": 2, "to": 10}}}""", "ranges", "greater than inputs")]
    public async Task A_wrong_design_is_refused_by_name(string request, string field, string cause) =>
        Assert.Contains(cause, string.Join(' ', (await Requested.FaultsAsync(request))[field]), StringComparison.Ordinal);

    [Fact]
    public async Task Words_name_the_curves_the_analysis_and_the_slice_of_a_figure()
    {
        var plan = await Requested.PlanAsync(
            $$"""{"replicas": 2, "parameters": { {{Small}} }, "axes": {"rationing": ["firmsFirst", "proportional"], "sigma": [0.2, 0.4]} }"""
        );
        var results = await Local.LocalExperiment.RunAsync(plan);
        async Task<LineFigure> FigureAsync(params string[] at) =>
            (LineFigure)await plan.Presentation.FigureAsync(results, FigureChoice.Parse("output", at), CancellationToken.None);

        Assert.Equal(["firmsFirst", "proportional"], (await FigureAsync()).Series.Select(series => series.Name));
        Assert.Equal(["firmsFirst", "proportional"], (await FigureAsync("sigma=0.4")).X.Words);
        Assert.Equal(results.Rows[3].Number("output"), (await FigureAsync("rationing=proportional")).Series[0].Points[1].Y);
        Assert.Equal(
            "proportional",
            (string?)(await plan.AnalyseAsync(results, CancellationToken.None))["boundary"]![1]!["rationing"]
        );
    }

    [Theory]
    [InlineData("kappa,ordering\n2.5,mean\n\n3,\n")]
    [InlineData("\uFEFFKappa;ORDERING\r\n2,5;mean\r\n3;\r\n;\r\n")]
    [InlineData("\"\",\"kappa\",\"ordering\"\n\"1\",2.5e0,\"mean\"\n\"2\", 3 ,")]
    public void A_file_of_points_is_read_as_spreadsheets_pandas_and_R_write_it(string text) =>
        Assert.Equal(
            """[{"kappa":2.5,"ordering":"mean"},{"kappa":3}]""",
            PointsFile.Read(Encoding.UTF8.GetBytes(text)).Points.ToJsonString()
        );

    [Theory]
    [InlineData("2.5 0.3\n3 0.4", "names above")]
    [InlineData("kappa\n2,5", "row 2")]
    [InlineData("kappa,sigma\n2,0.3\n3", "row 3")]
    [InlineData("kappa,kappa\n2,3", "two columns")]
    [InlineData("kappa", "a row for each point")]
    public void A_file_that_is_no_table_of_points_is_refused(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InvalidRequestException>(() => PointsFile.Read(Encoding.UTF8.GetBytes(text))).Message,
            StringComparison.Ordinal
        );
}
