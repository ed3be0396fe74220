using SupplyChain.Experiments.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.Requests;

public class RequestTests
{
    private const string NetworkId = "00000000-0000-0000-0000-000000000007";

    private static readonly SupplyNetwork Mill = new(["007", "mill"], [new(0, 1)], [5], [1, 9]);

    [Theory]
    [InlineData("""{"parameters": {"kapa": 2}}""", "parameters.kapa", "Did you mean kappa?")]
    [InlineData("""{"replica": 2, "axes": {"sigma": [1]}}""", "replica", "Did you mean replicas?")]
    [InlineData("""{"axes": {"Sigma": [1]}}""", "axes.Sigma", "Did you mean sigma?")]
    [InlineData("""{"sigma": 0.5}""", "sigma", "belongs inside parameters")]
    [InlineData("""{"parameters": {"firms": 6, "inputs": 6}}""", "parameters.firms", "greater than inputs")]
    [InlineData("""{"axes": {"firms": [100, 5]}}""", "axes.firms", "greater than inputs")]
    [InlineData("""{"parameters": {"firms": 3, "inputs": "2"}}""", "parameters.inputs", "the text \"2\"")]
    [InlineData(
        """{"parameters": {"sigma": "0.5"}}""",
        "parameters.sigma",
        "must be a number from 0 to 5, but is the text \"0.5\""
    )]
    [InlineData("""{"parameters": {"sigma": 1e999}}""", "parameters.sigma", "from 0 to 5")]
    [InlineData("""{"parameters": {"firms": 7.5}}""", "parameters.firms", "whole number")]
    [InlineData("""{"parameters": {"psi": 1}}""", "parameters.psi", "below 1")]
    [InlineData("""{"parameters": {"steps": 10, "burnIn": 10}}""", "parameters.burnIn", "from 0 to 9")]
    [InlineData("""{"parameters": {"sigma": 1, "sigma": 2}}""", "parameters.sigma", "given twice")]
    [InlineData("""{"parameters": {"model": "perishable", "psi": 0.1}}""", "parameters.psi", "inventory model")]
    [InlineData(
        """{"parameters": {"model": "perishable", "outages": [{"firms": [0], "steps": 1}]}}""",
        "parameters.outages",
        "inventory model"
    )]
    [InlineData("""{"parameters": {"rewireRate": 0.5}}""", "parameters.rewireRate", "suppliersPerInput above 1")]
    [InlineData("""{"parameters": {"ordering": "average"}}""", "parameters.ordering", "\"realised\" or \"mean\"")]
    [InlineData("""{"parameters": {"kappa": 20}}""", "parameters.kappa", "20")]
    [InlineData("""{"parameters": {"kappa": 2}, "axes": {"kappa": [3]}}""", "axes.kappa", "also given in parameters")]
    [InlineData("""{"parameters": {"outages": [{"firms": [750], "steps": 1}]}}""", "parameters.outages", "from 0 to 749")]
    [InlineData("""{"parameters": {"network": "mine"}}""", "parameters.network", "id of an imported network")]
    [InlineData(
        """{"parameters": {"firms": 1000000, "inputs": 256, "productivity": 999}}""",
        "parameters.firms",
        "Limits:MaxLinks"
    )]
    [InlineData("""{"parameters": {"steps": 10000000}}""", "every", "Limits:MaxRunRows")]
    [InlineData("""{"replicas": 1000000, "axes": {"sigma": [1]}}""", "replicas", "Limits:MaxReplicas")]
    [InlineData(
        """{"replicas": 99999, "parameters": {"firms": 999999, "steps": 999999}, "axes": {"sigma": [1]}}""",
        "body",
        "Limits:MaxWork"
    )]
    [InlineData("""{"axes": {"demand": {"from": 1e-40, "to": 1e-30, "count": 3}}}""", "axes.demand", "as a list")]
    [InlineData("""{"kind": "sweep"}""", "axes", "1 to 4 axes")]
    [InlineData("""{"kind": "run", "axes": {}}""", "axes", "no axes")]
    [InlineData("""{"name": "a\u0000b"}""", "name", "control characters")]
    [InlineData("""{"tags": "one"}""", "tags", "a list of words")]
    [InlineData("""{"seed": -1}""", "seed", "whole number from 0")]
    public async Task A_mistake_is_refused_by_name(string request, string field, string cause)
    {
        var faults = await Requested.FaultsAsync(request);

        Assert.Equal([field], faults.Keys);
        Assert.Contains(cause, Assert.Single(faults[field]));
    }

    [Fact]
    public async Task Every_fault_is_listed_at_once()
    {
        var faults = await Requested.FaultsAsync(
            """
            {"replicas": 0, "nmae": "x", "parameters": {"psi": 2, "firms": 4}, "axes": {"sigma": {"from": 0, "to": 1, "step": 0}}}
            """
        );

        Assert.Equal(
            ["axes.sigma.step", "nmae", "parameters.firms", "parameters.psi", "replicas"],
            faults.Keys.Order(StringComparer.Ordinal)
        );
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"parameters": {"model": "perishable"}, "axes": {"suppliersPerInput": [1, 2], "steps": [100, 200]}}""")]
    [InlineData("""{"parameters": {"trim": 0.01}, "axes": {"kappa": {"from": 2, "to": 4, "count": 3}, "sigma": [0.3]}}""")]
    [InlineData(
        $$"""{"seed": 9007199254740991, "parameters": {"network": "{{NetworkId}}", "outages": [{"firms": ["007"], "steps": 3}]} }"""
    )]
    public async Task The_completed_request_can_be_posted_again_and_means_the_same(string request)
    {
        var first = await Requested.PlanAsync(request, network: Mill);
        var second = await Requested.PlanAsync(first.Request.Json.ToJsonString(), network: Mill);

        Assert.Equal(first.Request.Json.ToJsonString(), second.Request.Json.ToJsonString());
        Assert.Equal(Keys(first.Request), Keys(second.Request));

        static IEnumerable<Guid> Keys(ExperimentRequest r) =>
            r.Grid.Sample(99).Select(cell => Replicas.CellKey.Of(cell, r.Seed, false));
    }

    [Fact]
    public async Task Defaults_are_filled_in_for_the_chosen_model()
    {
        var json = (await Requested.PlanAsync("""{"parameters": {"model": "perishable"}, "axes": {"sigma": [0.2]}}"""))
            .Request
            .Json;

        Assert.Equal(("32", "1"), (json["replicas"]!.ToJsonString(), json["seed"]!.ToJsonString()));
        var parameters = json["parameters"]!.AsObject();
        Assert.Equal(
            ["2", "30", "200"],
            ((string[])["kappa", "productivity", "burnIn"]).Select(name => parameters[name]!.ToJsonString())
        );
        Assert.False(parameters.ContainsKey("psi") || parameters.ContainsKey("sigma"));
    }

    [Theory]
    [InlineData("""  "firms": 9  """, "parameters.firms", "fixes the links")]
    [InlineData("""  "demand": 9  """, "parameters.demand", "its own final demand")]
    [InlineData("""  "outages": [{"firms": ["mil"], "steps": 1}]  """, "parameters.outages[0].firms[0]", "Did you mean mill?")]
    public async Task What_a_network_has_no_use_for_is_refused(string parameter, string field, string cause)
    {
        var faults = await Requested.FaultsAsync(
            $$"""{"parameters": {"network": "{{NetworkId}}", {{parameter}} } }""",
            network: Mill
        );

        Assert.Contains(cause, Assert.Single(faults[field]));
    }

    [Fact]
    public async Task A_linearly_unstable_request_is_accepted_with_a_warning()
    {
        Assert.Empty((await Requested.PlanAsync("""{"axes": {"kappa": [2, 2.6]}}""")).Warnings());
        Assert.StartsWith(
            "In some cells",
            Assert.Single((await Requested.PlanAsync("""{"axes": {"kappa": [2.6, 14]}}""")).Warnings())
        );
    }

    public static TheoryData<string> ExampleNames => [.. Example.All.Select(example => example.Name)];

    [Theory]
    [MemberData(nameof(ExampleNames))]
    public async Task Every_example_is_a_valid_request_that_names_its_kind(string name)
    {
        var example = Example.Named(name);

        var plan = await RequestReader.ReadAsync(example.Kind, example.Request, new());

        Assert.Equal(example.Request.GetProperty("kind").GetString(), plan.Request.Kind.Name);
        Assert.True(plan.ChunkCount > 0);
    }
}
