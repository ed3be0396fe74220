using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.StressTests;

/// <summary>A small chain whose network says all that stress tests and plans can read, and requests on it.</summary>
internal static class Bicycles
{
    public static SupplyNetwork Network { get; } =
        new SupplyNetwork(
            ["Power", "Smelter", "Paint", "Frames", "Importer", "Bikes"],
            [new(0, 1), new(0, 3), new(1, 3), new(2, 3), new(3, 5), new(4, 5), new(2, 5)],
            [8, 2, 20, 1, 50, 5, 0.5],
            [30, 5, 5, 0, 5, 120]
        ).With(
            new()
            {
                Sectors = ["energy", "metal", "chemicals", "parts", "parts", "bicycles"],
                Storable = [false, true, true, true, true, true],
                TimeToRecover = [3, 20, null, 6.4, 12, 2],
                Margin = [null, null, null, 0.1, null, 0.3],
            },
            new() { Stock = [4, 4, 3, 6, 5, 5, 8], LeadTimes = [0, 0, 2, 0, 1, 5, 0] }
        );

    public static Task<ExperimentPlan> ReadAsync(string kind, string fields, string parameters, SupplyNetwork? network = null) =>
        ReadAsync(
            JsonNode.Parse(
                $$"""
                { "kind": "{{kind}}", {{fields}}, "parameters": { {{parameters}}{{(parameters == "" ? "" : ",")}}
                  "model": "demandLed", "steps": 100, "network": "00000000-0000-0000-0000-000000000001" } }
                """
            )!,
            network
        );

    public static Task<ExperimentPlan> ReadAsync(JsonNode request, SupplyNetwork? network = null)
    {
        var body = JsonElement.Parse(request.ToJsonString());
        return RequestReader.ReadAsync(RequestReader.KindOf(body), body, new(), new SingleNetwork(network ?? Network));
    }

    public static async Task<(TPlan Plan, LocalExperiment Results)> RunAsync<TPlan>(
        string kind,
        string fields,
        string parameters = "",
        SupplyNetwork? network = null
    )
        where TPlan : ExperimentPlan
    {
        var plan = await ReadAsync(kind, fields, parameters, network);
        return ((TPlan)plan, await LocalExperiment.RunAsync(plan));
    }
}
