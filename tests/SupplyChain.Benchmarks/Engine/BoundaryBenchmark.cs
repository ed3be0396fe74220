using System.Text.Json;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Benchmarks.Engine;

internal sealed class BoundaryBenchmark : IBenchmark
{
    private const int Replicas = 32;

    public string Name => "boundary";

    public string Description =>
        "The firm-steps of a search, as a share of those of a grid from σ = 0 to 1 at the same resolution.";

    public async Task RunAsync(Report report)
    {
        foreach (string model in (string[])["inventory", "perishable"])
        {
            foreach (double tolerance in (double[])[0.01, 0.005, 0.001])
            {
                string parameters = $$""" "parameters": { "model": "{{model}}" } """;
                long search = await FirmStepsAsync(
                    "boundary",
                    $$"""{ {{parameters}}, "replicas": {{Replicas}}, "tolerance": {{tolerance}} }"""
                );

                // Replicas of a grid cost all but the same, so one stands for all.
                long grid =
                    Replicas
                    * await FirmStepsAsync(
                        "sweep",
                        $$"""{ {{parameters}}, "replicas": 1, "axes": { "sigma": { "from": 0, "to": 1, "step": {{tolerance}} } } }"""
                    );
                report.AtMost($"{model} model, tolerance {tolerance}", 100.0 * search / grid, "%", 10);
            }
        }
    }

    private static async Task<long> FirmStepsAsync(string kind, string request) =>
        (
            await LocalExperiment.RunAsync(
                await RequestReader.ReadAsync(ExperimentKind.Find(kind)!, JsonElement.Parse(request), new())
            )
        ).FirmSteps;
}
