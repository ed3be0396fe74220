using SupplyChain.Dashboard.Controls;
using SupplyChain.Dashboard.Views;

namespace SupplyChain.Dashboard.Compare;

/// <summary>One of the experiments being compared, with the results that can be laid over another's.</summary>
/// <param name="Place">Its position in the comparison, which gives it a letter and a colour.</param>
public sealed record ComparedExperiment(int Place, ShownExperiment Experiment, Comparison Comparison)
{
    public const int Most = 6;

    public CellTable? Table => Comparison.Cells;

    public string Letter => ((char)('A' + Place)).ToString();

    public string Label => $"{Letter}: {Experiment.Name}";

    public ChartColour Colour => (ChartColour)Place;

    public Grid Grid => Experiment.Request.Grid;

    /// <summary>The experiments that the address names.</summary>
    public static List<Guid> Ids(ViewAddress address) =>
        [
            .. (address.Query("ids") ?? "")
                .Split(',')
                .Select(text => Guid.TryParse(text, out var id) ? id : default)
                .Where(id => id != default)
                .Distinct()
                .Take(Most),
        ];

    public static async Task<ComparedExperiment> LoadAsync(ShownExperiment experiment, CancellationToken cancellation) =>
        new(
            0,
            experiment,
            await Task.Run(() => experiment.Plan.Presentation.ComparisonAsync(experiment.Results, cancellation), cancellation)
        );

    /// <summary>Its own axis, or what its list of points varies, by name.</summary>
    public Axis? Varies(string name) => Grid.Variables.FirstOrDefault(axis => axis.Name == name);

    /// <summary>The one value that a cell gives to something that it does not vary, as an axis. Null if it has no use for it.</summary>
    public Axis? Fixes(string name, int cell = 0)
    {
        var (varied, root, economy, request) = (Varied.Find(name)!, Varied.RootOf(name), Grid[cell], Experiment.Request);
        Axis Word(string text, string shown) => new(varied.Parameter, [0]) { Words = [new(text, shown)] };
        if (name == Varied.Network)
            return request.NetworkId is { } id
                ? Word(id.ToString(), $"{Letter}'s network")
                : Word("generated", "a generated network");
        if (
            (request.Kind.WhyUnused(root) ?? ParameterCatalog.Find(root)!.WhyUnused(economy)) is not null
            || varied.Parameter.Get(economy) is not { } value
        )
            return null;
        return varied.Choices?[(int)value] is { } word ? Word(word, word) : new(varied.Parameter, [value]);
    }

    /// <summary>Where a cell lies on an axis that all the experiments share.</summary>
    public double? ValueOn(Axis shared, int cell) =>
        Varies(shared.Name) is not { } own ? (Fixes(shared.Name, cell) is { } one ? shared.Translate(one, one.Values[0]) : null)
        : (Grid.IsList ? Grid.ValueAtPoint(own, cell) : Grid.ValueOn(own, cell)) is { } value ? shared.Translate(own, value)
        : null;
}
