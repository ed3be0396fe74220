using SupplyChain.Model;

namespace SupplyChain.Experiments.Requests;

/// <summary>A field that a kind of experiment declares. Validation, OpenAPI and the form are all made from it.</summary>
public abstract record RequestField(string Name, string Label, string Help)
{
    public static NumberField Replicas { get; } =
        new(
            "replicas",
            "Replicas",
            "Independent economies simulated in each cell, each with its own network and shocks.",
            new(1, int.MaxValue, Whole: true),
            Default: 32
        );
}

/// <param name="Default">The value if none is given. Without one the field is required.</param>
public sealed record NumberField(string Name, string Label, string Help, ValueRange Range, double? Default = null)
    : RequestField(Name, Label, Help);

public sealed record FlagField(string Name, string Label, string Help, bool Default = false) : RequestField(Name, Label, Help);

/// <summary>An object with fields of its own.</summary>
public sealed record GroupField(string Name, string Label, string Help, IReadOnlyList<RequestField> Fields)
    : RequestField(Name, Label, Help);
