using SupplyChain.Experiments.Tests.Paper;

namespace SupplyChain.Experiments.Tests.StabilityMaps;

public class StabilityMapTests
{
    [Fact]
    public async Task Each_cell_gets_its_regime_in_grid_order()
    {
        var map = await Planned.RunAsync("stability-map", """{ "axes": { "psi": [0.1], "kappa": [1.05, 2.6, 10, 14, 25] } }""");

        Assert.Equal(["unstable", "stable", "oscillating", "unstable", "unstable"], map.Rows.Select(row => row.Text("regime")));
        Assert.Equal(
            ["crashed", "survived", "survived", "runaway", "noStationaryState"],
            map.Rows.Select(row => row.Text("outcome"))
        );
        Assert.Equal(
            [false, false, true, false, false],
            map.Rows.Select(row => row.Number("amplitude") > 0 && row.Number("period") > 2)
        );
        Assert.Equal("noStationaryState", map.Rows[^1].Text("status"));
        Assert.Equal(3, (int)map.Analysis["regimes"]!["unstable"]!);
        Assert.Equal(5, (double)map.Analysis["thresholds"]![0]!["kappaPlus"]!, 9);
    }

    [Fact]
    public async Task A_map_of_several_chunks_has_every_cell_once_and_null_for_an_infinite_threshold()
    {
        var map = await Planned.RunAsync(
            "stability-map",
            """{ "axes": { "psi": { "from": 0, "to": 0.8, "count": 70 }, "kappa": { "from": 0, "to": 6, "count": 60 } } }"""
        );

        Assert.True(map.Plan.ChunkCount > 1);
        Assert.Equal(Enumerable.Range(0, 4200), map.Rows.Select(row => (int)row.Index));
        Assert.Null(map.Analysis["thresholds"]![0]!["kappaStar"]);
    }

    [Theory]
    [InlineData("""{ "parameters": { "model": "perishable" }, "axes": { "kappa": [2] } }""", "parameters.model")]
    [InlineData("""{ "parameters": { "sigma": 0.5 }, "axes": { "kappa": [2] } }""", "parameters.sigma")]
    [InlineData("""{ "axes": { "sigma": [0, 1] } }""", "axes.sigma")]
    [InlineData("""{ "axes": { "persistence": [0, 0.5] } }""", "axes.persistence")]
    public async Task What_a_map_cannot_use_is_refused_by_name(string request, string field) =>
        Assert.Equal([field], await Planned.RefusedFieldsAsync("stability-map", request));
}
