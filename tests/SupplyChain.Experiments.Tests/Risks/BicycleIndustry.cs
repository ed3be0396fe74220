using System.Text.Json.Nodes;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Tests.StressTests;
using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.Risks;

/// <summary>The reference case of risk: its network, its request, and what an independent program found.</summary>
internal static class BicycleIndustry
{
    public static SupplyNetwork Network { get; } =
        AttributeImporter
            .Add(NetworkImporter.Import(Read("suppliers.csv")), AttributeTable.Firms, new(Read("firms.csv")))
            .Network;

    public static JsonNode Expected => JsonNode.Parse(Read("expected.json"))!;

    /// <summary>The request, with these fields and parameters in place of its own.</summary>
    public static JsonNode Request(string fields = "", string parameters = "{}")
    {
        var request = JsonNode.Parse(Read("request.json"))!;
        foreach (var (name, value) in JsonNode.Parse($"{{{fields}}}")!.AsObject())
            request[name] = value?.DeepClone();
        foreach (var (name, value) in JsonNode.Parse(parameters)!.AsObject())
            request["parameters"]![name] = value?.DeepClone();
        request["parameters"]!["network"] = Guid.NewGuid().ToString();
        return request;
    }

    public static async Task<(TPlan Plan, LocalExperiment Results)> RunAsync<TPlan>(
        JsonNode request,
        SupplyNetwork? network = null,
        int? workers = null
    )
        where TPlan : ExperimentPlan
    {
        var plan = await Bicycles.ReadAsync(request, network ?? Network);
        return ((TPlan)plan, await LocalExperiment.RunAsync(plan, workers));
    }

    private static byte[] Read(string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "reference", $"risk-{name}"));
}
