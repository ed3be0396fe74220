using System.Text.Json;
using System.Text.RegularExpressions;

namespace SupplyChain.Experiments.Requests;

/// <summary>What a network's numbers mean, so that every page speaks of days and money alike. Any part may be unknown.</summary>
/// <param name="Period">The time that its flows cover: year, quarter, month, week or day.</param>
/// <param name="Unit">What its flows are counted in, such as "€ million".</param>
/// <param name="Step">The length of a step: year, quarter, month, week or day.</param>
public sealed partial record Units(string? Period = null, string? Unit = null, string? Step = null)
{
    private const int MaxUnitLength = 40;

    private static readonly OrderedDictionary<string, double> Days = new()
    {
        ["year"] = 365,
        ["quarter"] = 365 / 4.0,
        ["month"] = 365 / 12.0,
        ["week"] = 7,
        ["day"] = 1,
    };

    public static Units None { get; } = new();

    public static IReadOnlyList<string> Lengths { get; } = [.. Days.Keys];

    /// <summary>Its parts, as the API, the command line and the network's page ask for them.</summary>
    public static IReadOnlyList<(string Name, string Label, string Help)> Parts { get; } =
    [
        ("period", "Flows are for a", "The time that the flows cover: year, quarter, month, week or day."),
        ("unit", "Flows are in", "What the flows are counted in, such as € million."),
        ("step", "A step is a", "The unit of stocks, lead times and outages: day, week, month, quarter or year."),
    ];

    /// <summary>The default of a new request's <c>stepsPerPeriod</c>.</summary>
    public double? StepsPerPeriod() =>
        Math.Round(Days.GetValueOrDefault(Period ?? "") / Days.GetValueOrDefault(Step ?? ""), 9) is > 0 and < 1e9 and var steps
            ? steps
            : null;

    /// <summary>As a request with this <c>stepsPerPeriod</c> means them. A period that is not known is taken for a year.</summary>
    public Units With(double? stepsPerPeriod) =>
        stepsPerPeriod is { } steps
            ? this with
            {
                Step = Lengths.FirstOrDefault(step =>
                    Math.Abs(Days[step] * steps / Days.GetValueOrDefault(Period ?? "", 365) - 1) < 0.02
                ),
            }
            : this;

    /// <summary>With the parts that a JSON object names. Null or a blank forgets one.</summary>
    /// <exception cref="InvalidRequestException">A part is wrong.</exception>
    public Units Edit(JsonElement body)
    {
        var faults = new Faults();
        var fields = ObjectReader.ForBody(body, faults);
        string? Part(string name, string? earlier, Func<ValueReader, string?> read) =>
            fields[name] is { } given && given.Element.ToString().Trim() != "" ? read(given)
            : fields.Names.Contains(name) ? null
            : earlier;
        static string? Length(ValueReader given) => given.Choice(Lengths) is { } position ? Lengths[position] : null;

        var units = new Units(
            Part("period", Period, Length),
            Part("unit", Unit, given => given.Text(MaxUnitLength)?.Trim()),
            Part("step", Step, Length)
        );
        fields.RefuseUnknown();
        faults.ThrowIfAny();
        return units;
    }

    /// <inheritdoc cref="Edit(JsonElement)"/>
    public Units Edit(Func<string, string?> given) => Edit(JsonSerializer.SerializeToElement(Given(given)));

    /// <summary>The parts that have a text, by name.</summary>
    public static Dictionary<string, string?> Given(Func<string, string?> given) =>
        Parts.Where(part => given(part.Name) is not null).ToDictionary(part => part.Name, part => given(part.Name));

    /// <summary>"45 days".</summary>
    public string Count(long steps) => Format.Count(steps, Step ?? "step");

    /// <summary>What a period of that many steps is called, such as "year". A step of unknown length is taken for a day.</summary>
    public string PeriodOf(int steps) =>
        Lengths.FirstOrDefault(length => Math.Abs(Days[Step ?? "day"] * steps / Days[length] - 1) < 0.02) ?? "period";

    /// <summary>The step in which a date falls. A step of unknown length is taken for a day.</summary>
    public int StepsBetween(DateOnly first, DateOnly date) =>
        (int)
            Math.Floor(
                Days[Step ?? "day"] is <= 7 and var days
                    ? (date.DayNumber - first.DayNumber) / days
                    : (12 * (date.Year - first.Year) + date.Month - first.Month) / Math.Round(Days[Step!] / Days["month"])
            );

    /// <summary>"day 20".</summary>
    public string At(long step) => $"{Step ?? "step"} {Format.Count(step)}";

    /// <summary>"on day 20", or "in week 3".</summary>
    public string When(long step) => $"{Step switch { null => "at", "day" => "on", _ => "in" }} {At(step)}";

    /// <summary>"1,250 € million".</summary>
    public string Money(double? amount, int digits = 4) => $"{Format.Number(amount, digits)} {Unit ?? "in the table's money"}";

    /// <summary>Our own words, with these units for "step", "steps" and "the table's money". Users' text must not pass through it.</summary>
    public string Say(string words) =>
        Placeholder()
            .Replace(words, match => match.Value switch
                {
                    "step" => Step ?? match.Value,
                    "Step" => Step is null ? match.Value : char.ToUpperInvariant(Step[0]) + Step[1..],
                    _ => Unit ?? match.Value,
                });

    [GeneratedRegex(@"\b[Ss]tep(?=s?\b)|the table's money")]
    private static partial Regex Placeholder();
}
