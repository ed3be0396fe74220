namespace SupplyChain.Model;

/// <summary>What users are told about a parameter, and when it applies.</summary>
/// <param name="Name">Its name in requests and results.</param>
/// <param name="Symbol">Its symbol in the equations, or null.</param>
/// <param name="Label">A few words for a form or a chart's axis.</param>
/// <param name="Help">What it means, in a sentence.</param>
public abstract record ParameterDefinition(string Name, string? Symbol, string Label, string Help)
{
    /// <summary>Gives the reason why an economy has no use for this parameter, or null if it has.</summary>
    public Func<Parameters, string?> WhyUnused { get; init; } = _ => null;
}

/// <summary>A parameter that is a number, and so can be an axis.</summary>
/// <param name="Name">Its name in requests and results.</param>
/// <param name="Symbol">Its symbol in the equations, or null.</param>
/// <param name="Label">A few words for a form or a chart's axis.</param>
/// <param name="Help">What it means, in a sentence.</param>
/// <param name="Range">The values allowed.</param>
/// <param name="Get">Reads the value in force, which is null where there is none.</param>
/// <param name="Set">Makes a copy of an economy with another value.</param>
public sealed record NumberParameter(
    string Name,
    string? Symbol,
    string Label,
    string Help,
    ValueRange Range,
    Func<Parameters, double?> Get,
    Func<Parameters, double, Parameters> Set
) : ParameterDefinition(Name, Symbol, Label, Help);

/// <summary>A parameter that is one of a few words.</summary>
/// <param name="Name">Its name in requests.</param>
/// <param name="Label">A few words for a form.</param>
/// <param name="Help">What it means, in a sentence.</param>
/// <param name="Choices">The words allowed.</param>
/// <param name="Get">Reads the position of the word in force.</param>
/// <param name="Set">Makes a copy of an economy with the word at another position.</param>
public sealed record ChoiceParameter(
    string Name,
    string Label,
    string Help,
    IReadOnlyList<string> Choices,
    Func<Parameters, int> Get,
    Func<Parameters, int, Parameters> Set
) : ParameterDefinition(Name, null, Label, Help);

/// <summary>A parameter that is neither a number nor a word, such as the network or a list of shocks.</summary>
/// <param name="Name">Its name in requests.</param>
/// <param name="Label">A few words for a form.</param>
/// <param name="Help">What it means, in a sentence.</param>
/// <param name="Identity">A line for each of its entries, which says all of it that decides a result; none if it is absent.</param>
public sealed record StructuredParameter(string Name, string Label, string Help, Func<Parameters, IEnumerable<string>> Identity)
    : ParameterDefinition(Name, null, Label, Help)
{
    /// <summary>Gives what is wrong with it in an economy, as sentences that begin with its name.</summary>
    public Func<Parameters, IEnumerable<string>> Faults { get; init; } = _ => [];

    /// <summary>Whether an economy has it.</summary>
    public bool IsGiven(Parameters parameters) => Identity(parameters).Any();
}
