using System.Globalization;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using static System.FormattableString;

namespace SupplyChain.Cli.Figures;

/// <summary>What <c>--measure</c> and <c>--at</c> ask for.</summary>
internal sealed record FigureChoice(string? Measure, IReadOnlyList<(string Axis, double Value)> Fixed)
{
    public const string NoAxis = "A figure needs an axis, and this experiment has none.";

    public static FigureChoice Parse(string? measure, string[] at) =>
        new(
            measure,
            [
                .. at.Select(text =>
                    text.Split('=') is [var axis, var value]
                    && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                        ? (axis, number)
                        : throw new CommandException(ExitCode.BadInput, $"--at must look like kappa=2.6, but is {text}.")
                ),
            ]
        );

    public string MeasureFor(string kind) =>
        Measure
        ?? kind switch
        {
            "run" => "output",
            "boundary" => "criticalSigma",
            "stability-map" => "regime",
            "stress-test" => "loss",
            _ => "crashProbability",
        };

    /// <summary>Finds what is wrong with the choice before there are any rows.</summary>
    public void Check(ExperimentPlan plan)
    {
        var (kind, grid) = (plan.Request.Kind.Name, plan.Request.Grid);
        string measure = MeasureFor(kind);
        string[] drawable =
        [
            .. plan
                .Columns.Where(column => column.Type is ColumnType.Number or ColumnType.Whole || column.Name == "regime")
                .Select(column => column.Name),
        ];
        if (!drawable.Contains(measure))
            throw Refusal($"--measure {measure} is no column of numbers. {Spelling.Suggest(measure, drawable)}");

        foreach (var (name, value) in Fixed)
            CheckFixed(grid, name, value);

        Axis[] varying = [.. grid.Axes.Where(axis => axis.Values.Count > 1 && Fixed.All(at => at.Axis != axis.Name))];
        if (kind == "boundary" && grid.Axes.Count == 0)
            throw Refusal(NoAxis);
        if (measure == "regime" && varying.Length < 2)
            throw Refusal("A map of regimes needs two axes. With one, draw --measure amplitude or period.");
        if (kind is "sweep" or "stability-map" && varying is [_, _, .., var last])
            throw Refusal(
                Invariant(
                    $"A map shows two axes, and this has {NamesOf(varying)}. Fix the others with --at, such as --at {last.Name}={last.Values[0]}."
                )
            );
    }

    private void CheckFixed(Grid grid, string name, double value)
    {
        const int ValuesShown = 20;
        if (grid.Find(name) is not { Values: var values })
            throw Refusal(
                $"--at {name} names no axis. {(grid.Axes.Count == 0 ? "This experiment has none." : $"The axes are: {NamesOf(grid.Axes)}.")}"
            );
        if (Fixed.Count(at => at.Axis == name) > 1)
            throw Refusal($"--at fixes {name} more than once.");
        if (values.Contains(value))
            return;

        var nearest = values.OrderBy(known => Math.Abs(known - value)).Take(ValuesShown).Order();
        throw Refusal(
            Invariant(
                $"--at {name}={value} is no value of that axis. The nearest are: {string.Join(", ", nearest.Select(known => Invariant($"{known}")))}."
            )
        );
    }

    private static string NamesOf(IEnumerable<Axis> axes) => string.Join(", ", axes.Select(axis => axis.Name));

    private static CommandException Refusal(string why) => new(ExitCode.BadInput, why);
}
