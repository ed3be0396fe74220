using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using SupplyChain.Experiments;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests.Buffers;

public sealed class CalibrationJourneyTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    private const string Survey = $"""
        firm;20.01.2026;10.02.2026;03.03.2026;24.03.2026;14.04.2026;26.05.2026
        East chip fab;0;-88;-91;-85;-60;-12
        Home chip fab;1;8;10;;9;2
        {Markup};0;0;0;0;0;0
        """;

    private string ShownId => new Uri(Page.Url).Segments[^1];

    [Fact]
    public async Task A_survey_is_fitted_and_the_fit_is_stress_tested()
    {
        using var uploaded = await Client.PostAsync(
            "/api/v1/networks?name=Bicycles&step=day",
            new ByteArrayContent(Example.ReadFile(Example.BikeNetwork))
        );
        var fire = JsonObject.Create(Example.OnBikes.Single(example => example.Name == "chip-fire").Request)!;
        fire["parameters"]!["network"] = (await uploaded.ReadJsonAsync(System.Net.HttpStatusCode.Created))
            .GetProperty("id")
            .GetString();
        fire["parameters"]!["shocks"]!
            .AsArray()
            .Add(JsonNode.Parse("""{ "kind": "demand", "size": -0.05, "from": 30, "steps": 60 }"""));
        await Page.GotoAsync($"/new?request={Uri.EscapeDataString(fire.ToJsonString())}");
        await Page.GetByRole(AriaRole.Radio, new() { Name = "Calibration", Exact = true }).CheckAsync();
        await Expect(Field("Cost and submission")).ToContainTextAsync("“Observed output” is required");

        await ChooseFileAsync("Observed output", "survey.csv", Encoding.UTF8.GetBytes(Survey));
        await Expect(Field("Cost and submission")).ToContainTextAsync("the date of step 0");
        await Field("First day").FillAsync("2026-01-05");
        await Field("Hold out from day").FillAsync("90");
        await Field("Axis hiringSteps").GetByLabel("Parameter").SelectOptionAsync("shocks[0].scale");
        await Field("Axis shocks[0].scale").GetByLabel("and Shock 2: scale").CheckAsync();
        await Page.GetByText("More settings").ClickAsync();
        await Field("Candidates in a round").FillAsync("8");
        await Expect(Field("Cost and submission")).ToContainTextAsync($"matching no firm: '{Markup}'");
        await ScreenshotsAsync("calibration-form");
        await Button("Start the calibration").DblClickAsync();

        await Expect(Page).ToHaveURLAsync(new Regex("/experiments/"));
        string id = ShownId;
        await Client.WaitForAsync(id);
        await Expect(Field("Summary")).ToContainTextAsync("off the 7 observations to which it was fitted");
        await Expect(Field("The values")).ToContainTextAsync("Shock 1: scale and Shock 2: scale");
        await Expect(Field("The fit and three baselines").GetByRole(AriaRole.Row)).ToHaveCountAsync(5);
        await Expect(Chart("The fit for all observed firms").Legend()).ToContainTextAsync(["Best fit", "Observed", "Held out"]);
        await ScreenshotsAsync("calibration");
        await Field("Firm").SelectOptionAsync(new SelectOptionValue { Label = "Home chip fab" });
        await Expect(Chart("The fit for Home chip fab")).ToBeVisibleAsync();

        await Button("Stress test with this fit").DblClickAsync();
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToContainTextAsync("(stress test of the best fit)");
        var request = (await Client.WaitForAsync(ShownId)).GetProperty("request");
        Assert.Equal(
            (await Client.GetAnalysisAsync(id)).GetProperty("best").GetProperty("restockSteps").GetDouble(),
            request.GetProperty("parameters").GetProperty("restockSteps").GetDouble()
        );
        Assert.NotEmpty(request.GetProperty("alternatives").EnumerateArray());
        await Page.GoBackAsync();
        await Expect(Chart("The fit for Home chip fab")).ToBeVisibleAsync();

        await Page.GotoAsync($"/new?from={id}");
        await Expect(Page.GetByText("The request has 11 observations.")).ToBeVisibleAsync();
        await Expect(Field("and Shock 2: scale")).ToBeCheckedAsync();
    }
}
