using System.Text.Json.Nodes;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Theory;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Tests.Theory;

public class TheoryReportTests
{
    private static JsonObject Ask(string query) =>
        TheoryReport.Of(
            TheoryQuery.Read(
                query
                    .Split('&', StringSplitOptions.RemoveEmptyEntries)
                    .Select(pair => pair.Split('='))
                    .Select(pair => KeyValuePair.Create(pair[0], (string?)pair[1]))
            )
        );

    [Fact]
    public void The_perishable_model_has_its_own_defaults()
    {
        var report = Ask("sigma=0.3&model=perishable");

        Assert.Equal(0.259, (double)report["criticalSigma"]!, 3);
        Assert.Equal(0.940, (double)report["maxSigma"]!, 3);
        Assert.Equal(6.30, (double)report["crashTime"]!, 2);
        Assert.Null(report["worstSupplierWalk"]!["tailRate"]);
    }

    [Fact]
    public void An_economy_without_a_stationary_state_is_answered_with_a_warning()
    {
        var report = Ask("kappa=25");

        Assert.Null(report["output"]);
        Assert.Equal(20, (double)report["kappaStar"]!, 9);
        Assert.False((bool)report["linearlyStable"]!);
        Assert.Contains("no stationary state", (string?)report["warnings"]![0], StringComparison.Ordinal);
    }

    [Fact]
    public void Every_fault_is_listed_by_its_name()
    {
        var errors = Assert
            .Throws<InvalidRequestException>(() => Ask("kapa=2&psi=1&omega=NaN&inputs=2.5&price=1&demand=1&demand=2&network=x"))
            .Errors;

        Assert.Equal(["demand", "inputs", "kapa", "network", "omega", "price", "psi"], errors.Keys.Order(StringComparer.Ordinal));
        Assert.Contains("kappa", errors["kapa"][0], StringComparison.Ordinal);
        Assert.Equal(["psi"], Assert.Throws<InvalidRequestException>(() => Ask("model=perishable&psi=0.5")).Errors.Keys);
    }

    [Fact]
    public void Any_valid_economy_gets_an_answer_that_is_valid_json()
    {
        var random = new Random(1);
        double Size() => random.GetItems<double>([1e-300, 1e-9, 0.5, 1, 1 + 1e-12, 2, 6, 30, 1e30], 1)[0];
        double Share() => random.GetItems<double>([0, 1e-300, 0.1, 0.9, 1 - 1e-16], 1)[0];
        for (int i = 0; i < 1000; i++)
        {
            var p = (i % 2 == 0 ? Parameters.Perishable : Parameters.Inventory) with
            {
                Inputs = random.GetItems<int>([1, 2, 6, 256], 1)[0],
                Kappa = i % 7 == 0 ? 0 : Size(),
                Productivity = Size(),
                Demand = Size(),
                Sigma = 5 * Share(),
                Psi = Share(),
                Persistence = Share(),
                Omega = 1 - Share(),
            };
            Assert.NotNull(JsonNode.Parse(TheoryReport.Of(new(p, Size(), Size())).ToJsonString())!["warnings"]);
        }
    }
}
