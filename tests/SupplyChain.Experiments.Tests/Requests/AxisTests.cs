using System.Globalization;
using CsCheck;

namespace SupplyChain.Experiments.Tests.Requests;

public class AxisTests
{
    [Theory]
    [InlineData("sigma", """{"from": 0.2, "to": 0.3, "step": 0.025}""", new[] { 0.2, 0.225, 0.25, 0.275, 0.3 })]
    [InlineData("sigma", """{"from": 0.1, "to": 0.4, "step": 0.1}""", new[] { 0.1, 0.2, 0.3, 0.4 })]
    [InlineData("sigma", """{"from": 0.3, "to": 0, "step": -0.1}""", new[] { 0.3, 0.2, 0.1, 0 })]
    [InlineData("sigma", """{"from": 0.1, "to": 0.35, "step": 0.1}""", new[] { 0.1, 0.2, 0.3 })]
    [InlineData("sigma", """{"from": 0.5, "to": 0.5, "step": 0.1}""", new[] { 0.5 })]
    [InlineData("sigma", """{"from": 0.1, "to": 0.7, "count": 7}""", new[] { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7 })]
    [InlineData("sigma", """{"from": 0.001, "to": 1, "count": 4, "scale": "log"}""", new[] { 0.001, 0.01, 0.1, 1 })]
    [InlineData("firms", """{"from": 10, "to": 100, "count": 3, "scale": "log"}""", new[] { 10.0, 32, 100 })]
    [InlineData("kappa", "[4, 2, 2.6]", new[] { 4, 2, 2.6 })]
    public async Task A_range_keeps_its_end_and_its_decimals(string name, string axis, double[] expected)
    {
        var plan = await Requested.PlanAsync($$"""{"axes": {"{{name}}": {{axis}} } }""");

        Assert.Equal(expected, plan.Request.Grid.Axes[0].Values);
    }

    [Fact]
    public Task Every_value_of_a_range_is_the_number_that_a_user_would_type() =>
        Gen.Select(Gen.Int[0, 999], Gen.Int[1, 99], Gen.Int[1, 40])
            .SampleAsync(
                async (first, step, steps) =>
                {
                    static string Typed(int thousandths) => (thousandths / 1000m).ToString(CultureInfo.InvariantCulture);
                    var plan = await Requested.PlanAsync(
                        $$"""{"axes": {"sigma": {"from": {{Typed(first)}}, "to": {{Typed(first + step * steps)}}, "step": {{Typed(step)}} } } }"""
                    );

                    var typed = Enumerable
                        .Range(0, steps + 1)
                        .Select(i => double.Parse(Typed(first + step * i), CultureInfo.InvariantCulture));
                    Assert.Equal(typed, plan.Request.Grid.Axes[0].Values);
                },
                seed: "0000000000001",
                iter: 100,
                threads: 1
            );

    [Theory]
    [InlineData("""{"from": 0.1, "to": 1, "step": 0}""", "axes.sigma.step", "must not be 0")]
    [InlineData("""{"from": 0.1, "to": 1, "step": -0.1}""", "axes.sigma.step", "must be above 0")]
    [InlineData("""{"from": 1, "to": 0.1, "step": 0.1}""", "axes.sigma.step", "must be below 0")]
    [InlineData("""{"from": 0.1, "to": 1, "step": 1e-12}""", "axes.sigma.step", "Limits:MaxCells")]
    [InlineData("""{"from": 0.1, "to": 1, "step": 5e-324}""", "axes.sigma.step", "too small")]
    [InlineData("""{"from": 0.1, "to": 1, "count": 2000000000}""", "axes.sigma.count", "Limits:MaxCells")]
    [InlineData("""{"from": 0.1, "to": 1}""", "axes.sigma", "either step or count")]
    [InlineData("""{"from": 0.1, "to": 1, "step": 0.1, "count": 3}""", "axes.sigma", "not both")]
    [InlineData("""{"from": 0, "to": 1, "count": 3, "scale": "log"}""", "axes.sigma.scale", "above 0")]
    [InlineData("""{"from": 0.1, "to": 9, "step": 1}""", "axes.sigma.to", "from 0 to 5")]
    [InlineData("""{"to": 1, "step": 1}""", "axes.sigma.from", "is required")]
    [InlineData("[]", "axes.sigma", "at least one")]
    [InlineData("[0.1, 0.2, 0.1]", "axes.sigma", "0.1 more than once")]
    [InlineData("""[0.1, "0.2"]""", "axes.sigma[1]", "the text \"0.2\"")]
    [InlineData("0.5", "axes.sigma", "a list of numbers")]
    public async Task A_wrong_axis_is_refused_by_name(string axis, string field, string cause)
    {
        var faults = await Requested.FaultsAsync($$"""{"axes": {"sigma": {{axis}} } }""");

        Assert.Equal([field], faults.Keys);
        Assert.Contains(cause, Assert.Single(faults[field]));
    }

    [Fact]
    public async Task Cells_are_numbered_with_the_first_axis_slowest()
    {
        var grid = (await Requested.PlanAsync("""{"axes": {"sigma": [0.1, 0.2], "kappa": [2, 3, 4]}}""")).Request.Grid;

        Assert.Equal(
            [(0.1, 2), (0.1, 3), (0.1, 4), (0.2, 2), (0.2, 3), (0.2, 4.0)],
            Enumerable.Range(0, 6).Select(i => (grid[i].Sigma, grid[i].Kappa))
        );
    }
}
