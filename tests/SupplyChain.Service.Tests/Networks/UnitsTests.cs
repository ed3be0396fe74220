using System.Net;
using System.Text.Json;
using SupplyChain.Experiments.Requests;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Networks;

public class UnitsTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private HttpClient Client => service.Client;

    [Fact]
    public async Task A_network_keeps_its_units_and_hands_them_to_those_made_from_it()
    {
        string id = await ImportAsync("?period=year&unit=€ million");

        var edited = await EditAsync(id, """{"step": "day", "period": null}""");
        var child = await (
            await Client.PostAsync($"/api/v1/networks/{id}/firms?period=quarter", new StringContent("firm,stock\nMine,3\n"))
        ).ReadJsonAsync(HttpStatusCode.Created);

        Assert.Equal(new(null, "€ million", "day"), UnitsOf(edited));
        Assert.Equal(new("quarter", "€ million", "day"), UnitsOf(child));
    }

    [Theory]
    [InlineData("""{"period": "decade"}""", "period must be \"year\" or")]
    [InlineData("""{"step": "week", "units": "€"}""", "Did you mean unit?")]
    [InlineData("""{"unit": "a\nb"}""", "control characters")]
    public async Task Wrong_units_are_refused_and_change_nothing(string body, string reason)
    {
        string id = await ImportAsync("?step=day");

        var refusal = await EditAsync(id, body, HttpStatusCode.BadRequest);

        Assert.Contains(reason, refusal.GetProperty("errors").EnumerateObject().Single().Value[0].GetString());
        Assert.Equal(new(Step: "day"), UnitsOf(await Client.GetJsonAsync($"/api/v1/networks/{id}")));
    }

    [Fact]
    public async Task They_give_a_new_request_its_steps_in_a_period_and_leave_a_stored_one_as_it_is()
    {
        string id = await ImportAsync(""),
            request =
                $$$"""{"parameters": {"network": "{{{id}}}", "model": "demandLed", "steps": 20, "outages": [{"firms": ["Mill"], "steps": 5}]}}""";
        string before = await Client.RunAsync("runs", request);
        await EditAsync(id, """{"period": "year", "step": "day"}""");

        string after = await Client.RunAsync("runs", request);

        Assert.Equal(
            365,
            (await Client.GetExperimentAsync(after)).GetProperty("request").GetProperty("stepsPerPeriod").GetDouble()
        );
        Assert.Equal((JsonValueKind.Null, JsonValueKind.Number), (await LostValueAsync(before), await LostValueAsync(after)));

        async Task<JsonValueKind> LostValueAsync(string run) =>
            (await Client.GetJsonAsync($"/api/v1/experiments/{run}/firms"))
                .GetProperty("rows")[0]
                .GetProperty("lostValue")
                .ValueKind;
    }

    [Fact]
    public async Task Settings_and_warnings_count_in_the_networks_step()
    {
        string network = await ImportAsync("?step=day");

        string id = await Client.RunAsync(
            "stress-tests",
            $$$"""{"outage": {"steps": 15}, "parameters": {"network": "{{{network}}}", "model": "demandLed", "steps": 20}}"""
        );

        string report = await Client.GetStringAsync($"/api/v1/experiments/{id}/report.html");
        Assert.Contains("Outages of up to 15 days leave little of the 20 days", report);
        Assert.Contains("Days T: <strong>20<", report);
        Assert.Contains("Outage: <strong>15 days, capacity 0<", report);
    }

    [Theory]
    [InlineData(null, null, null, "Steps of restockSteps, in the table's money")]
    [InlineData("year", "day", null, "Days of restockSteps, in the table's money")]
    [InlineData("year", "day", 52.0, "Weeks of restockSteps, in the table's money")]
    [InlineData("year", "day", 100.0, "Steps of restockSteps, in the table's money")]
    [InlineData("quarter", null, 13.0, "Weeks of restockSteps, in the table's money")]
    [InlineData(null, null, 12.0, "Months of restockSteps, in the table's money")]
    public void A_step_is_called_what_the_request_makes_it(string? period, string? step, double? stepsPerPeriod, string said) =>
        Assert.Equal(said, new Units(period, null, step).With(stepsPerPeriod).Say("Steps of restockSteps, in the table's money"));

    private static Units UnitsOf(JsonElement network) => network.Deserialize<Units>(JsonSerializerOptions.Web)!;

    private async Task<JsonElement> EditAsync(string id, string body, HttpStatusCode status = HttpStatusCode.OK) =>
        await (await Client.PatchAsync($"/api/v1/networks/{id}", new StringContent(body))).ReadJsonAsync(status);

    private async Task<string> ImportAsync(string query)
    {
        var answer = await Client.PostAsync(
            $"/api/v1/networks{query}",
            new StringContent("supplier,customer,flow\nMine,Mill,30\nMill,households,100\n")
        );
        return (await answer.ReadJsonAsync(HttpStatusCode.Created)).GetProperty("id").ToString();
    }
}
