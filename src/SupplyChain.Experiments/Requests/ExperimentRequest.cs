using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Requests;

/// <summary>A valid request.</summary>
public sealed record ExperimentRequest
{
    public required ExperimentKind Kind { get; init; }

    public required Description Description { get; init; }

    public required long Seed { get; init; }

    /// <summary>The stored network that <see cref="Parameters"/> holds, if any.</summary>
    public required Guid? NetworkId { get; init; }

    /// <summary>The stored networks of a request that varies the network.</summary>
    public IReadOnlyDictionary<Guid, SupplyNetwork> VariedNetworks { get; init; } = new Dictionary<Guid, SupplyNetwork>();

    /// <summary>What its steps and its money are called.</summary>
    public Units Units { get; init; } = Units.None;

    /// <summary>The cells: one for each combination of the axes' values, or a single one without axes.</summary>
    public required Grid Grid { get; init; }

    /// <summary>The request with every default filled in, fit to be posted again.</summary>
    public required JsonObject Json { get; init; }

    /// <summary>What all cells have in common. A parameter that is an axis has its default here.</summary>
    public Parameters Parameters => Grid.Fixed;

    internal FieldValues Values { get; init; } = [];

    public IReadOnlyList<Alternative> Alternatives =>
        ((GivenAlternatives?)Values.GetValueOrDefault(AlternativesField.Instance))?.All ?? [];

    /// <summary>The request as it would be with an alternative's parameters, and no alternatives. Its <see cref="Json"/> stays.</summary>
    public ExperimentRequest Under(Alternative alternative) =>
        this with
        {
            Grid = new(alternative.Parameters, []),
            Values = new(Values) { [AlternativesField.Instance] = null },
        };

    public double Number(NumberField field) => Values.Number(field);

    /// <summary>Null if it is left out, or is the field's word.</summary>
    public double? OptionalNumber(NumberField field) => Values.GetValueOrDefault(field) as double?;

    public int Whole(NumberField field) => (int)Number(field);

    public bool Flag(FlagField field) => (bool)Values[field]!;

    public string Word(ChoiceField field) => field.Choices[(int)Values[field]!];

    public IReadOnlyList<string> Words(WordsField field) => (IReadOnlyList<string>)Values[field]!;

    public IReadOnlyList<double> Numbers(NumbersField field) => (IReadOnlyList<double>?)Values[field] ?? [];

    /// <summary>The firms by number, or null if an optional field is left out.</summary>
    public IReadOnlyList<int>? Firms(FirmsField field) => (IReadOnlyList<int>?)Values[field];

    /// <summary>Whether an optional field or group is given.</summary>
    public bool Has(RequestField field) => Values.GetValueOrDefault(field) is not null;
}
