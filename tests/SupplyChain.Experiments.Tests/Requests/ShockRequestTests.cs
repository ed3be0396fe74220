using SupplyChain.Model;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.Requests;

public class ShockRequestTests
{
    private static readonly SupplyNetwork Network = new SupplyNetwork(
        ["M1", "M2", "W", "S"],
        [new(0, 2), new(1, 2), new(2, 3)],
        [7, 3, 20],
        [0, 1, 5, 60]
    ).With(
        new()
        {
            Names = ["North mill", "South mill", "Works", "Works"],
            Sectors = ["Steel", "Steel", "Frames", "Shops"],
            Regions = ["North", "South", "North", "South"],
        }
    );

    [Fact]
    public async Task Shocks_name_firms_in_every_way_and_the_filled_request_means_the_same()
    {
        var plan = await Requested.PlanAsync(
            With(
                """
                {"kind": "supply", "firms": ["South mill", "M1"], "size": 0.8, "from": 10, "onset": 3, "steps": 20, "recovery": 60, "curve": "early"},
                {"kind": "supply", "firms": {"sector": "Steel", "region": "North"}, "size": 1, "steps": 2},
                {"kind": "demand", "size": {"S": -0.8, "W": 0.5}, "steps": 40, "remains": 0.25, "scale": 2},
                {"kind": "demand", "size": -0.1, "steps": 1}
                """
            ),
            network: Network
        );
        var again = await Requested.PlanAsync(plan.Request.Json.ToJsonString(), network: Network);

        var shocks = plan.Request.Parameters.Shocks;
        Assert.Equal(
            [
                [1, 0],
                [0],
                [3, 2],
                null,
            ],
            shocks.Select(shock => shock.Firms?.ToArray())
        );
        Assert.Equal(
            new(ShockKind.Supply, 20)
            {
                Size = 0.8,
                From = 10,
                Onset = 3,
                Recovery = 60,
                Curve = RecoveryCurve.Early,
            },
            shocks[0] with
            {
                Firms = null,
            }
        );
        Assert.Equal([-0.8, 0.5], shocks[2].Sizes);
        Assert.Equal((30, 0, 365), (plan.Request.Parameters.Kappa, plan.Request.Parameters.Sigma, plan.Request.Parameters.Steps));
        Assert.Equal("Steel", (string?)plan.Request.Json["parameters"]!["shocks"]![1]!["firms"]!["sector"]);
        Assert.Equal(plan.Request.Json.ToJsonString(), again.Request.Json.ToJsonString());
    }

    [Theory]
    [InlineData("""{"size": 1, "steps": 1}""", "kind", "is required")]
    [InlineData("""{"kind": "supply", "size": -0.5, "steps": 1}""", "size", "from 0 to 1")]
    [InlineData("""{"kind": "supply", "size": {"Nort mill": 1}, "steps": 1}""", "size", "Did you mean North mill?")]
    [InlineData("""{"kind": "supply", "size": {"M1": "80%"}, "steps": 1}""", "size.M1", "must be a number")]
    [InlineData("""{"kind": "supply", "firms": ["Works"], "size": 1, "steps": 1}""", "firms[0]", "several firms")]
    [InlineData(
        """{"kind": "supply", "firms": {"sector": "Stel"}, "size": 1, "steps": 1}""",
        "firms.sector",
        "Did you mean Steel?"
    )]
    [InlineData(
        """{"kind": "supply", "firms": {"sector": "Shops", "region": "North"}, "size": 1, "steps": 1}""",
        "firms",
        "matches no firm"
    )]
    [InlineData(
        """{"kind": "supply", "firms": ["M1"], "size": {"M2": 1}, "steps": 1}""",
        "firms",
        "not the firms that size names"
    )]
    [InlineData("""{"kind": "supply", "size": 1, "from": 365, "steps": 1}""", "from", "from 0 to 364")]
    public async Task A_wrong_shock_is_refused_by_its_field(string shock, string field, string cause)
    {
        var (path, messages) = Assert.Single(await Requested.FaultsAsync(With(shock), network: Network));

        Assert.Equal($"parameters.shocks[0].{field}", path);
        Assert.Contains(cause, Assert.Single(messages));
    }

    [Theory]
    [InlineData(
        """{"model": "demandLed", "psi": 0, "omega": 0.2, "labour": 1, "inputShare": 0.4}""",
        "psi omega labour inputShare"
    )]
    [InlineData("""{"stockScale": 2, "shocks": [{"kind": "supply", "size": 1, "steps": 1}]}""", "stockScale shocks")]
    [InlineData("""{"model": "demandLed", "firingSteps": 0.5, "precision": "single", "kappa": 1e6}""", "firingSteps precision")]
    public async Task What_a_model_cannot_use_is_refused_by_name(string parameters, string names) =>
        Assert.Equal(
            names.Split(' ').Select(name => $"parameters.{name}").Order(),
            (await Requested.FaultsAsync($$"""{"parameters": {{parameters}}}""")).Keys.Order()
        );

    [Fact]
    public async Task A_fault_of_the_whole_request_is_listed_beside_those_of_fields_unless_it_rests_on_one()
    {
        var both = await Requested.FaultsAsync("""{"name": 5, "parameters": {"sigma": 9, "kappa": 25}}""");
        var one = await Requested.FaultsAsync("""{"parameters": {"psi": 2, "kappa": 25}}""");

        Assert.Equal(["name", "parameters.sigma", "parameters.kappa"], both.Keys);
        Assert.Equal(["parameters.psi"], one.Keys);
    }

    private static string With(string shocks) =>
        $$$"""{"parameters": {"model": "demandLed", "network": "{{{Guid.Empty}}}", "shocks": [{{{shocks}}}]}}""";
}
