using System.Text.Json;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Paper;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Experiments.Tests.Paper;

internal static class Planned
{
    public static Task<ExperimentPlan> ReadAsync(string kind, string json) =>
        RequestReader.ReadAsync(ExperimentKind.Find(kind)!, JsonElement.Parse(json), new());

    public static async Task<Evidence> RunAsync(string kind, string json)
    {
        var plan = await ReadAsync(kind, json);
        var results = await LocalExperiment.RunAsync(plan);
        string analysis = (await plan.AnalyseAsync(results, CancellationToken.None)).ToJsonString(Json.Options);
        return new(plan, results.Rows, System.Text.Json.Nodes.JsonNode.Parse(analysis)!.AsObject());
    }

    public static async Task<IEnumerable<string>> RefusedFieldsAsync(string kind, string json) =>
        (await Assert.ThrowsAsync<InvalidRequestException>(() => ReadAsync(kind, json))).Errors.Keys;
}
