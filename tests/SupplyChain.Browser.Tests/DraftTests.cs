using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Dashboard.Forms;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model;

namespace SupplyChain.Browser.Tests;

public sealed class DraftTests
{
    [Fact]
    public async Task Every_preset_and_its_clone_pass_through_the_form_unchanged()
    {
        foreach (var example in Example.All)
        {
            var stored = (await RequestReader.ReadAsync(example.Kind, example.Request, new())).Request.Json;
            foreach (var request in new[] { JsonObject.Create(example.Request)!, stored })
            {
                var draft = Draft.FromJson(request);
                draft.ForgetDefaults();
                Assert.Equal(stored.ToJsonString(), (await ReadAsync(draft)).Json.ToJsonString());
            }
        }
    }

    [Fact]
    public async Task An_untouched_form_is_ready_whichever_kind_it_was_before()
    {
        foreach (
            var (before, after) in ExperimentKind.All.SelectMany(_ => ExperimentKind.All, (first, second) => (first, second))
        )
        {
            // Observations are the one thing that a form cannot suggest.
            var draft = new Draft(before) { ["observed"] = """[{ "step": 1, "output": 1 }]""" };
            draft.ChangeKind(after);
            Assert.Equal(after, (await ReadAsync(draft)).Kind);
        }
    }

    [Fact]
    public void A_kind_gets_its_axes_back_after_a_look_at_all_the_others()
    {
        var draft = new Draft(ExperimentKind.Find("sweep")!);
        draft.Axes[0].From = "0.77";
        string before = draft.ToJson().ToJsonString();

        foreach (var kind in ExperimentKind.All.Append(draft.Kind))
            draft.ChangeKind(kind);

        Assert.Equal(before, draft.ToJson().ToJsonString());
    }

    [Fact]
    public async Task A_model_that_was_chosen_stays_and_a_kind_suggests_only_what_that_model_has()
    {
        var draft = new Draft(ExperimentKind.Find("buffer-plan")!) { ["parameters.model"] = "demandLed" };

        draft.ChangeKind(ExperimentKind.Find("sensitivity")!);

        Assert.Equal(ModelKind.DemandLed, (await ReadAsync(draft)).Parameters.Model);
        Assert.Equal(["sigma", "kappa"], draft.Axes.Select(axis => axis.Parameter.Name));
    }

    [Fact]
    public async Task What_the_chosen_model_has_no_use_for_is_left_out_and_defaults_follow_the_model()
    {
        var draft = Draft.FromJson((await ReadAsync(new(ExperimentKind.Find("run")!) { ["parameters.psi"] = "0.2" })).Json);
        draft.ForgetDefaults();

        (draft["parameters.model"], draft["parameters.steps"]) = ("perishable", "100");

        var economy = (await ReadAsync(draft)).Parameters;
        Assert.Equal((Parameters.Perishable.Kappa, 10), (economy.Kappa, economy.EffectiveBurnIn));
    }

    [Theory]
    [InlineData(
        """{"kind": "buffer-plan", "budgets": [0.1, -1], "parameters": {"model": "demandLed"}}""",
        "“Budgets” must be a number from 0 to 100, but is -1."
    )]
    [InlineData("""{"kind": "stress-test", "outage": {"steps": 0}}""", "“Outage steps” must be")]
    [InlineData(
        """{"kind": "sweep", "axes": {"sigma": {"from": 0, "to": 1, "step": 0}}}""",
        "“Shock size σ, step” must not be 0."
    )]
    [InlineData("""{"kind": "run", "parameters": {"steps": 10, "burnIn": 20}}""", "“Burn-in” must be below steps")]
    [InlineData(
        """{"kind": "run", "parameters": {"psi": 0.5, "fear": 1, "kappaMax": 1}}""",
        "at least 1/(1 − “Perishing rate ψ”)"
    )]
    [InlineData("""{"kind": "run", "parameters": {"kappa": "burnIn"}}""", "but is the text \"burnIn\".")]
    [InlineData(
        """{"kind": "run", "parameters": {"model": "demandLed", "shocks": [{"kind": "supply", "size": 1, "steps": 0}]}}""",
        "“Shock 1” never acts"
    )]
    [InlineData(
        """{"kind": "run", "parameters": {"model": "demandLed", "shocks": [{"kind": "supply", "size": 1}]}}""",
        "“Shock 1: Steps in full” is required"
    )]
    public async Task A_fault_names_its_field_as_the_form_does(string request, string said)
    {
        var draft = Draft.FromJson(JsonNode.Parse(request)!.AsObject());

        var refused = await Assert.ThrowsAsync<InvalidRequestException>(() => ReadAsync(draft));

        Assert.Contains(said, FormFaults.Of(refused.Errors, draft).All.First());
    }

    [Theory]
    [InlineData("inventory", "", "6")]
    [InlineData("demandLed", "", "45")]
    [InlineData("demandLed", "60", "90")]
    [InlineData("demandLed", "1000", "182")]
    public void A_stress_test_starts_from_an_outage_that_outlasts_the_stocks_unless_one_was_typed(
        string model,
        string kappa,
        string steps
    )
    {
        var draft = new Draft(ExperimentKind.Find("stress-test")!) { ["parameters.model"] = model, ["parameters.kappa"] = kappa };

        draft.Follow(null, Units.None);
        Assert.Equal(steps, draft["outage.steps"]);

        draft["outage.steps"] = "3";
        draft.Follow(null, Units.None);
        Assert.Equal("3", draft["outage.steps"]);
    }

    [Fact]
    public void The_clone_of_a_plan_for_shocks_is_given_no_outage() =>
        Assert.Null(
            Draft.FromJson(JsonNode.Parse("""{"kind": "buffer-plan", "parameters": {"sigma": 0.1}}""")!.AsObject()).ToJson()[
                "outage"
            ]
        );

    private static async Task<ExperimentRequest> ReadAsync(Draft draft) =>
        (await RequestReader.ReadAsync(draft.Kind, JsonSerializer.SerializeToElement(draft.ToJson()), new())).Request;
}
