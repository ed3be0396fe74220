using System.Text.Json;

namespace SupplyChain.Service.Tests.Client;

public sealed partial class CommandLineTests
{
    [Fact]
    public async Task A_risk_runs_without_a_service_and_says_which_hazards_it_assumed()
    {
        string network = Saved(
                "mills.csv",
                "from,to,value,stock,supplierFailureRate\nfarm,mill,10,2,0.5\nmill,households,50,,\n"
            ),
            request = Saved(
                "risk.yaml",
                "kind: risk\nreplicas: 300\nparameters: {model: demandLed, hazardSteps: 50, hazards: [{name: Blight, steps: 6}]}"
            );

        string output = (
            await RunAsync("submit", request, "--network", network, "--local", "--out", _folder["years.json"])
        ).Output;

        Assert.Contains("1-in-20 loss", output);
        Assert.Contains("Blight: each firm stops as often as its failure rate says", output);
        Assert.Contains("No failure rate is given for 1 firm", output);
        Assert.Contains("too few bad ones", output);
        Assert.Equal(300, JsonElement.Parse(File.ReadAllText(_folder["years.json"])).GetProperty("rows").GetArrayLength());
    }
}
