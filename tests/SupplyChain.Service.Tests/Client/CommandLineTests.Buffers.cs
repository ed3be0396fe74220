using System.Text.Json;

namespace SupplyChain.Service.Tests.Client;

public sealed partial class CommandLineTests
{
    [Fact]
    public async Task A_file_becomes_a_buffer_plan_and_a_network_with_its_stocks()
    {
        string network = Saved(
                "bakers.csv",
                "from,to,value,product,stock\nfarm,mill,10,wheat,2\nmill,bakery,20,flour,2\nbakery,households,50,,\n"
            ),
            request = Saved(
                "plan.yaml",
                "kind: buffer-plan\nbudgets: [0.5, 1]\noutage: {steps: 6}\nparameters: {model: demandLed, steps: 60}"
            );
        var planned = await CallAsync("submit", request, "--network", network);
        Assert.Contains("more steps of", planned.Output);
        string id = JsonElement
            .Parse((await CallAsync("list", "--kind", "buffer-plan", "--json")).Output)
            .GetProperty("items")[0]
            .GetProperty("id")
            .GetString()!;

        await CallAsync("export", id, "--table", "purchases", "--out", _folder["purchases.csv"]);
        Assert.StartsWith("budget,firm,product,stock,extraSteps", File.ReadAllText(_folder["purchases.csv"]));
        AssertRefused("budget must be one of 0.5, 1", await CallAsync("network", "apply", id));
        AssertRefused("budget must be a number", await CallAsync("network", "apply", id, "--budget", "2%"));

        string applied = (await CallAsync("network", "apply", id, "--budget", "0.5", "--name", "Stocked")).Output.Trim();
        Assert.Equal(applied, (await CallAsync("network", "apply", id, "--budget", "0.5", "--name", "Stocked")).Output.Trim());
        Assert.Matches($"{applied}\t3\t2\t.*\tStocked", (await CallAsync("network", "list")).Output);
    }
}
