namespace SupplyChain.Experiments.Requests;

/// <summary>The question under which a form asks for something.</summary>
public enum Topic
{
    /// <summary>What only this kind of experiment asks.</summary>
    Kind,
    Network,
    Threat,
    Loss,
    Firms,

    /// <summary>Folded away.</summary>
    Rare,
}

/// <summary>A field of a request, or of one of its outages or shocks. Validation, OpenAPI and the form are all made from it.</summary>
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

    public static NumberField StepsPerPeriod { get; } =
        new(
            "stepsPerPeriod",
            "Steps in the table's period",
            "Shows losses in the table's own money: 365 for a yearly table and daily steps. By default it follows the network's period and step.",
            new(0, 1e9, ExcludesMin: true)
        )
        {
            IsOptional = true,
            Topic = Topic.Loss,
        };

    /// <summary>Whether it may be left out although it has no default. Its value is then null.</summary>
    public bool IsOptional { get; init; }

    public Topic Topic { get; init; }

    /// <summary>Whether a form shows its numbers as percentages.</summary>
    public bool IsShare { get; init; }

    /// <summary>A form leaves it out where it would make no difference. A request may give it all the same.</summary>
    public Func<Parameters, bool> HasUseIn { get; init; } = _ => true;

    public virtual bool IsRequired => !IsOptional;
}

/// <param name="Default">The value if none is given.</param>
public sealed record NumberField(string Name, string Label, string Help, ValueRange Range, double? Default = null)
    : RequestField(Name, Label, Help)
{
    /// <summary>Gives another default for some economies, or null.</summary>
    public Func<Parameters, double?>? DefaultFor { get; init; }

    /// <summary>Fits the kind's suggestion for it to an economy. Only a form asks.</summary>
    public Func<Parameters, double>? SuggestedFor { get; init; }

    /// <summary>A word that may stand in place of the number.</summary>
    public string? OrWord { get; init; }

    public override bool IsRequired => !IsOptional && Default is null;

    public double? DefaultIn(Parameters economy) => DefaultFor?.Invoke(economy) ?? Default;
}

public sealed record FlagField(string Name, string Label, string Help, bool Default = false) : RequestField(Name, Label, Help)
{
    public override bool IsRequired => false;
}

/// <summary>A few words of the user's own.</summary>
public sealed record NameField(string Name, string Label, string Help) : RequestField(Name, Label, Help)
{
    public const int MaxLength = 80;
}

/// <summary>One of a few words.</summary>
/// <param name="HasDefault">Whether the first word stands if none is given.</param>
public sealed record ChoiceField(string Name, string Label, string Help, IReadOnlyList<string> Choices, bool HasDefault = true)
    : RequestField(Name, Label, Help)
{
    /// <summary>What a form calls the words, if not by themselves.</summary>
    public IReadOnlyList<string>? Shown { get; init; }

    /// <summary>The position of the word that stands if none is given, where that is not always the first.</summary>
    public Func<Parameters, int> DefaultFor { get; init; } = _ => 0;

    public override bool IsRequired => !HasDefault;
}

/// <summary>One or more of some words.</summary>
public sealed record WordsField(
    string Name,
    string Label,
    string Help,
    IReadOnlyList<string> Choices,
    Func<Parameters, IReadOnlyList<string>> DefaultFor
) : RequestField(Name, Label, Help)
{
    public override bool IsRequired => false;
}

/// <summary>A list of one or more numbers.</summary>
public sealed record NumbersField(
    string Name,
    string Label,
    string Help,
    ValueRange Range,
    int MaxCount,
    IReadOnlyList<double>? Default = null
) : RequestField(Name, Label, Help)
{
    public override bool IsRequired => !IsOptional && Default is null;
}

/// <summary>Some firms: a list of labels, or of numbers on a random network, or {sector, region} with either or both.</summary>
public sealed record FirmsField(string Name, string Label, string Help, string IfLeftOut = "all firms")
    : RequestField(Name, Label, Help);

/// <summary>One number for all firms, or an object that gives some firms each their own.</summary>
public sealed record NumberByFirmField(string Name, string Label, string Help, ValueRange Range)
    : RequestField(Name, Label, Help);

/// <summary>An object with fields of its own.</summary>
public sealed record GroupField(string Name, string Label, string Help, IReadOnlyList<RequestField> Fields)
    : RequestField(Name, Label, Help)
{
    public override bool IsRequired => !IsOptional && Fields.Any(inner => inner.IsRequired);
}
