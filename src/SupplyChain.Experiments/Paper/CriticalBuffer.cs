using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments.Paper;

/// <summary>The fixed buffer below which half of all economies crash: the boundary that chosen buffers drift towards.</summary>
public static class CriticalBuffer
{
    public const string Tag = "critical-buffer";
    private const int Cells = 64,
        Replicas = 16,
        MaxSteps = 2000;

    /// <summary>
    /// The sweep that measures it for the economy of a run, with fixed buffers from κ_min to beyond the run's first.
    /// </summary>
    public static JsonObject Request(ExperimentRequest run)
    {
        var p = run.Parameters;
        var parameters = run.Json["parameters"]!.DeepClone().AsObject();
        foreach (string name in (string[])["kappa", "trim", "fear", "kappaMax", "burnIn", "outages"])
            parameters.Remove(name);
        parameters["steps"] = Math.Min(p.Steps, MaxSteps);

        double least = Math.Round(InventoryTheory.KappaMin(p), 2);
        return new()
        {
            ["kind"] = "sweep",
            ["name"] = Invariant($"Critical buffer at σ = {p.Sigma}"),
            ["tags"] = new JsonArray(Tag),
            ["seed"] = run.Seed,
            ["replicas"] = Replicas,
            ["parameters"] = parameters,
            ["axes"] = new JsonObject
            {
                ["kappa"] = new JsonObject
                {
                    ["from"] = least,
                    ["to"] = Math.Max(p.Kappa, least + 1),
                    ["count"] = Cells,
                },
            },
        };
    }

    /// <summary>Reads it off the rows of a sweep over κ. Null if the crash probability does not cross ½.</summary>
    public static Measurement? Of(IEnumerable<Row> rows)
    {
        // Crashes rise with σ but fall with κ, so the line is mirrored.
        var crossing = Crossing.Find(
            rows.Select(row => new CrashCount(
                -row.Number("kappa") ?? 0,
                (int)(row.Number("replicas") ?? 0),
                (int)(row.Number("crashes") ?? 0)
            ))
        );
        return crossing.Sigma is { } mirrored ? new(-mirrored, -crossing.High, -crossing.Low) : null;
    }
}
