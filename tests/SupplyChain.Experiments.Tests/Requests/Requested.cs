using System.Text.Json;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.Requests;

/// <summary>Reads and runs a request as the service would, without a database.</summary>
internal static class Requested
{
    public static Task<ExperimentPlan> PlanAsync(string json, Limits? limits = null, SupplyNetwork? network = null)
    {
        var body = JsonElement.Parse(json);
        return RequestReader.ReadAsync(RequestReader.KindOf(body), body, limits ?? new(), new SingleNetwork(network));
    }

    public static async Task<LocalExperiment> RunAsync(string json, int workers = 1) =>
        await LocalExperiment.RunAsync(await PlanAsync(json), workers);

    public static async Task<IReadOnlyDictionary<string, string[]>> FaultsAsync(
        string json,
        Limits? limits = null,
        SupplyNetwork? network = null
    ) => (await Assert.ThrowsAsync<InvalidRequestException>(() => PlanAsync(json, limits, network))).Errors;
}
