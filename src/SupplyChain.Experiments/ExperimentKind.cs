using System.Reflection;

namespace SupplyChain.Experiments;

/// <summary>One kind of experiment: what its request holds, and how a request becomes work. Every subclass gets a route and a form.</summary>
public abstract class ExperimentKind
{
    public static IReadOnlyList<ExperimentKind> All => Known.Kinds;

    /// <summary>The value of an experiment's <c>kind</c>, such as "stability-map".</summary>
    public abstract string Name { get; }

    /// <summary>The last part of its route, such as "stability-maps".</summary>
    public virtual string Route => Name.EndsWith('y') ? $"{Name[..^1]}ies" : $"{Name}s";

    public abstract string Title { get; }

    /// <summary>What it is for, in a sentence or two.</summary>
    public abstract string Description { get; }

    /// <summary>The record whose JSON its analysis is, less the axis values that lead some entries. OpenAPI describes it.</summary>
    public abstract Type AnalysisType { get; }

    /// <summary>Its place in menus.</summary>
    public virtual int Order => 100;

    /// <summary>The fields that it has beside name, tags, notes, seed, parameters and axes.</summary>
    public virtual IReadOnlyList<RequestField> Fields => [];

    /// <summary>The tables that it gives beside its rows.</summary>
    public virtual IReadOnlyList<Results.FurtherTable> Tables => [];

    public virtual AxisRule Axes => AxisRule.None;

    /// <summary>The part of a request, as JSON, with which a form begins where the defaults would say little.</summary>
    public virtual string Suggestion => "{}";

    /// <summary>Whether, with hazards, the horizon is two of their periods by default, so that a late event runs its course.</summary>
    public virtual bool OutlastsHazards => false;

    /// <summary>Without those whose defaults a completed request holds to no effect.</summary>
    public virtual IEnumerable<RequestField> FieldsUsedBy(System.Text.Json.JsonElement request) => Fields;

    /// <summary>Finds a kind by its name or its route.</summary>
    public static ExperimentKind? Find(string name) => All.FirstOrDefault(kind => kind.Name == name || kind.Route == name);

    /// <summary>The parameters' defaults, where they are not the model's own.</summary>
    public virtual Parameters Defaults(Parameters modelDefaults) => modelDefaults;

    /// <summary>Why this kind has no use for a parameter, fixed or as an axis, or null if it has. Also asked of the structured ones.</summary>
    public virtual string? WhyUnused(string parameter) => null;

    /// <summary>Plans the work. Must be quick and give the same chunks every time: each worker plans afresh from the stored request.</summary>
    public abstract ExperimentPlan Plan(ExperimentRequest request);

    // Apart, so that a subclass's static fields are set before the scan makes an instance of it.
    private static class Known
    {
        public static readonly IReadOnlyList<ExperimentKind> Kinds =
        [
            // A program that hosts the service, as a test does, may bring kinds of its own.
            .. new[] { typeof(ExperimentKind).Assembly, Assembly.GetEntryAssembly() }
                .OfType<Assembly>()
                .SelectMany(Implementations.Of<ExperimentKind>)
                .OrderBy(kind => kind.Order),
        ];
    }
}

/// <summary>How many axes a kind takes, and which it cannot do without.</summary>
public sealed record AxisRule(int Min, int Max, params IReadOnlyList<string> Required)
{
    public static AxisRule None { get; } = new(0, 0);

    /// <summary>Whether a list of <c>points</c> may stand in their place.</summary>
    public bool TakesPoints { get; init; }

    /// <summary>Whether they are <c>ranges</c>. Without <see cref="Samples"/>, the grid has their ends and the plan chooses its own points.</summary>
    public bool AreRanges { get; init; }

    /// <summary>How many samples are drawn from the ranges.</summary>
    public NumberField? Samples { get; init; }

    /// <summary>Whether fixed values stay beside the ranges, as a baseline for the points that the plan chooses.</summary>
    public bool KeepsFixed => AreRanges && Samples is null;

    /// <summary>The field of a request that holds them.</summary>
    public string Field => AreRanges ? "ranges" : "axes";
}
