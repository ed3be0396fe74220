using System.Text.Json.Nodes;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Requests;

/// <summary>A valid request.</summary>
public sealed class ExperimentRequest
{
    public required ExperimentKind Kind { get; init; }

    public required Description Description { get; init; }

    public required long Seed { get; init; }

    /// <summary>The stored network that <see cref="Parameters"/> holds, if any.</summary>
    public required Guid? NetworkId { get; init; }

    /// <summary>The cells: one for each combination of the axes' values, or a single one without axes.</summary>
    public required Grid Grid { get; init; }

    /// <summary>The request with every default filled in, fit to be posted again.</summary>
    public required JsonObject Json { get; init; }

    /// <summary>What all cells have in common. A parameter that is an axis has its default here.</summary>
    public Parameters Parameters => Grid.Fixed;

    internal Dictionary<RequestField, object?> Values { get; init; } = [];

    public double Number(NumberField field) => (double)Values[field]!;

    public int Whole(NumberField field) => (int)Number(field);

    public bool Flag(FlagField field) => (bool)Values[field]!;
}
