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
            var draft = new Draft(before);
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

    private static async Task<ExperimentRequest> ReadAsync(Draft draft) =>
        (await RequestReader.ReadAsync(draft.Kind, JsonSerializer.SerializeToElement(draft.ToJson()), new())).Request;
}
