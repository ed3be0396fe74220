namespace SupplyChain.Dashboard.Compare;

/// <summary>All that any of the compared experiments varies, and the value at which each axis is held when it is not drawn.</summary>
public sealed class SharedAxes
{
    private readonly Dictionary<string, double> _wanted = [];

    /// <param name="query">Gives the value chosen for an axis, by its name.</param>
    public SharedAxes(IReadOnlyList<ComparedExperiment> experiments, Func<string, string?> query)
    {
        var variables =
            from compared in experiments
            from axis in compared.Grid.Variables
            orderby compared.Grid.IsList
            group compared.Grid.IsList ? axis with { Values = [] } : axis by axis.Name into alike
            orderby alike.Key != "sigma", alike.First().Words is not null, -alike.Count()
            select alike;
        foreach (var alike in variables)
        {
            Axis[] own =
            [
                .. alike,
                .. experiments.Where(one => one.Varies(alike.Key) is null).Select(one => one.Fixes(alike.Key)).OfType<Axis>(),
            ];
            var shared = Axis.Union(own);
            All.Add(shared);
            if (alike.First().Values.Count == 0)
                continue;

            // The value that most experiments have is the one at which they are worth seeing together.
            double usual = shared.Parameter.Get(experiments[0].Grid.Fixed) ?? 0;
            _wanted[shared.Name] = shared.Parse(query(shared.Name)) is { } asked
                ? shared.Values[shared.Nearest(asked)]
                : own.SelectMany(axis => axis.Values, (axis, value) => shared.Translate(axis, value)!.Value)
                    .CountBy(value => value)
                    .MinBy(count => (-count.Value, Math.Abs(count.Key - usual)))
                    .Key;
        }
    }

    public List<Axis> All { get; } = [];

    /// <summary>The axes of grids. What only lists of points vary cannot be held.</summary>
    public IEnumerable<Axis> Holdable => All.Where(axis => _wanted.ContainsKey(axis.Name));

    public string Wanted(Axis shared) => shared.Exact(_wanted[shared.Name]);

    /// <summary>The experiment's cell that is nearest to the values wanted.</summary>
    public int CellOf(ComparedExperiment compared) =>
        compared.Grid.IsList
            ? 0
            : compared.Grid.CellAt([
                .. compared.Grid.Axes.Select(own =>
                    own.Nearest(own.Parse(Wanted(All.First(shared => shared.Name == own.Name))) ?? 0)
                ),
            ]);

    /// <summary>Says where some experiments are held in a figure that shows some axes.</summary>
    public ComparedSlice Slice(IReadOnlyList<ComparedExperiment> drawn, params string[] shownAxes)
    {
        var held = (
            from compared in drawn
            from axis in Holdable
            where !shownAxes.Contains(axis.Name) && !(compared.Grid.IsList && compared.Varies(axis.Name) is not null)
            let value = compared.ValueOn(axis, CellOf(compared))
            where value is not null
            select (compared.Letter, Text: axis.Describe(value.Value), Wanted: axis.Describe(_wanted[axis.Name]))
        ).ToList();
        string[] common = [.. held.CountBy(at => at.Text).Where(count => count.Value == drawn.Count).Select(count => count.Key)];
        return new(
            string.Join(", ", common),
            held.Where(at => !common.Contains(at.Text)).ToLookup(at => at.Letter, at => at.Text),
            [
                .. held.Where(at => at.Text != at.Wanted)
                    .Select(at => $"{at.Letter} has no results at {at.Wanted}, and is shown at {at.Text}."),
            ]
        );
    }
}

/// <param name="HeldAt">The values that all the experiments in a figure share, for its title.</param>
/// <param name="Own">The others, by each experiment's letter.</param>
/// <param name="Misses">A sentence for each value that is not the one chosen.</param>
public sealed record ComparedSlice(string HeldAt, ILookup<string, string> Own, IReadOnlyList<string> Misses)
{
    public string LabelOf(ComparedExperiment compared) =>
        Own.Contains(compared.Letter)
            ? $"{compared.Letter} ({string.Join(", ", Own[compared.Letter])}): {compared.Experiment.Name}"
            : compared.Label;
}
