namespace SupplyChain.Experiments.Figures;

/// <summary>Which column a figure is to show, and at which values to hold some axes: <c>--measure</c> and <c>--at</c>.</summary>
public sealed record FigureChoice(string? Measure, IReadOnlyList<(string Axis, string Value)> Fixed)
{
    public static FigureChoice Usual { get; } = new(null, []);

    public static FigureChoice Parse(string? measure, IEnumerable<string> at) =>
        new(
            measure,
            [
                .. at.Select(text =>
                    text.Split('=', 2) is [var axis, var value]
                        ? (axis, value)
                        : throw Refusal($"--at must look like kappa=2.6, but is {Spelling.Shorten(text, 60)}.")
                ),
            ]
        );

    public string? ValueOn(string axis) => Fixed.FirstOrDefault(at => at.Axis == axis).Value;

    public Axis[] Varying(Grid grid) => [.. grid.Axes.Where(axis => axis.Values.Count > 1 && ValueOn(axis.Name) is null)];

    internal void Check(Grid grid, IReadOnlyList<string> drawable)
    {
        if (Measure is not null && !drawable.Contains(Measure))
            throw new InvalidRequestException(
                "measure",
                $"--measure {Spelling.Shorten(Measure, 60)} is no column of numbers. {Spelling.Suggest(Spelling.Shorten(Measure, 60), drawable)}"
            );
        foreach (var (name, value) in Fixed)
            CheckFixed(grid, name, value);
    }

    private void CheckFixed(Grid grid, string name, string text)
    {
        const int ValuesShown = 20;
        if (grid.Find(name) is not { Values: var values } found)
            throw Refusal(
                $"--at {name} names no axis. {(grid.Axes.Count == 0 ? "This experiment has none." : $"The axes are: {string.Join(", ", grid.Axes.Select(axis => axis.Name))}.")}"
            );
        if (Fixed.Count(at => at.Axis == name) > 1)
            throw Refusal($"--at fixes {name} more than once.");
        if (found.Parse(text) is not { } value)
            throw Refusal(
                found.Words is null
                    ? $"--at must look like kappa=2.6, but is {name}={Spelling.Shorten(text, 60)}."
                    : $"--at {name}={Spelling.Shorten(text, 60)} is no value of that axis. It has: {string.Join(", ", found.Words.Select(word => word.Shown))}."
            );
        if (values.Contains(value))
            return;

        var nearest = values.OrderBy(known => Math.Abs(known - value)).Take(ValuesShown).Order();
        throw Refusal(
            Invariant(
                $"--at {name}={value} is no value of that axis. The nearest are: {string.Join(", ", nearest.Select(known => Invariant($"{known}")))}."
            )
        );
    }

    private static InvalidRequestException Refusal(string why) => new("at", why);
}
