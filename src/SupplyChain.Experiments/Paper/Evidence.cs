using System.Text.Json;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Kinds.Sweeps;

namespace SupplyChain.Experiments.Paper;

/// <summary>All that a finished experiment has stored, or the part of it at some values of its axes.</summary>
public sealed record Evidence(ExperimentPlan Plan, IReadOnlyList<Row> Rows, JsonObject Analysis)
{
    private (string Axis, double Value)[] Held { get; init; } = [];

    internal Parameters Economy => Plan.Request.Parameters;

    /// <summary>A boundary search has it in its row, and a sweep in its analysis.</summary>
    internal Measurement? CriticalSigma =>
        Plan is SweepPlan
            ? Measurement.Read("criticalSigma", name => (double?)Entry(Analysis["boundary"])?[name])
            : Rows.Single().Mean("criticalSigma");

    internal VolatilityLine? Volatility => Entry(Analysis["volatility"]?["lines"]).Deserialize<VolatilityLine>(Json.Options);

    internal Evidence At(string axis, double value) =>
        new(Plan, [.. Rows.Where(row => row.Number(axis) == value)], Analysis) { Held = [.. Held, (axis, value)] };

    internal Evidence At(string axis, string word) => this with { Rows = [.. Rows.Where(row => row.Text(axis) == word)] };

    internal Evidence Under(Reading? reading) =>
        reading is null || Plan.Request.Grid.Find(reading.Parameter) is null ? this : At(reading.Parameter, reading.Value);

    internal CellTable Cells() => CellTable.Of(Plan, Rows);

    internal IReadOnlyList<double> Axis(string name) => Plan.Request.Grid.Find(name)!.Values;

    private JsonNode? Entry(JsonNode? list) =>
        (list as JsonArray)?.FirstOrDefault(entry => Held.All(at => (double?)entry![at.Axis] == at.Value));
}
