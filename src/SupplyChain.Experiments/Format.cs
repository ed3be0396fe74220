namespace SupplyChain.Experiments;

/// <summary>Numbers and times as pages and figures show them, the same in every locale.</summary>
public static class Format
{
    /// <summary>Stands for a figure that does not exist.</summary>
    public const string Missing = "–";

    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;

    /// <summary>Rounded to some significant digits, but never within the whole part.</summary>
    public static string Number(double? value, int digits = 4) =>
        value switch
        {
            not { } or double.NaN or double.PositiveInfinity or double.NegativeInfinity => Missing,
            0 => "0",
            < 0 => "−" + Number(-value, digits),
            { } v when Math.Abs(v) is >= 1e9 or < 1e-4 => v.ToString($"0.{new string('#', digits - 1)}e0", Culture),
            { } v => v.ToString(
                "#,0." + new string('#', Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(v))))),
                Culture
            ),
        };

    /// <summary>Every digit, as a form, a URL or a request needs it.</summary>
    public static string Exact(double? value) => value?.ToString("R", Culture) ?? "";

    /// <summary>The number that one gets by typing it with so many significant digits.</summary>
    public static double Rounded(double value, int digits) => double.Parse(value.ToString($"G{digits}", Culture), Culture);

    public static string Count(long count) => count.ToString("#,0", Culture);

    /// <summary>"1 cell" or "1,200 cells".</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>"a, b and c".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and") =>
        items.ToArray() is [_, .., var last] all ? $"{string.Join(", ", all[..^1])} {conjunction} {last}" : string.Concat(items);

    public static string Capital(string text) =>
        text is [>= 'a' and <= 'z', ..] ? char.ToUpperInvariant(text[0]) + text[1..] : text;

    /// <summary>A field's name for people: "tailMean" is "Tail mean".</summary>
    public static string Words(string name) =>
        Capital(
            string.Concat(
                name.Select(c =>
                    char.IsAsciiLetterUpper(c) ? $" {char.ToLowerInvariant(c)}"
                    : c == '.' ? " "
                    : $"{c}"
                )
            )
        );

    /// <summary>A large amount in words, such as "7.3 billion".</summary>
    public static string Magnitude(double amount) =>
        amount switch
        {
            >= 1e12 => $"{Number(amount / 1e12, 2)} trillion",
            >= 1e9 => $"{Number(amount / 1e9, 2)} billion",
            >= 1e6 => $"{Number(amount / 1e6, 2)} million",
            _ => Number(Math.Round(amount)),
        };

    /// <summary>"+1.5" or "−1.5".</summary>
    public static string Change(double? change, int digits = 4) => (change > 0 ? "+" : "") + Number(change, digits);

    public static string Percent(double? share) => share is null ? Missing : Number(100 * share, 3) + "%";

    public static string Duration(TimeSpan time) =>
        time.TotalSeconds switch
        {
            < 1 => "under a second",
            < 90 => Invariant($"{time.TotalSeconds:0} s"),
            < 90 * 60 => Invariant($"{time.TotalMinutes:0} min"),
            < 48 * 3600 => Invariant($"{time.TotalHours:0.#} h"),
            _ => Invariant($"{time.TotalDays:#,0} days"),
        };

    public static string Time(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", Culture);

    public static string Ago(DateTimeOffset time, DateTimeOffset now) =>
        (now - time) switch
        {
            { TotalMinutes: < 1 } => "just now",
            { TotalHours: < 1 } age => Invariant($"{age.Minutes} min ago"),
            { TotalDays: < 1 } age => Invariant($"{age.Hours} h ago"),
            _ => time.UtcDateTime.ToString("yyyy-MM-dd", Culture),
        };

    /// <summary>A parameter's label and symbol, such as "Shock size σ"; any other name is returned as it is.</summary>
    public static string Parameter(string name) =>
        (name == Varied.Point.Name ? Varied.Point : Varied.Find(name)?.Parameter) is { } found
            ? $"{found.Label} {found.Symbol}".TrimEnd()
            : name;

    /// <summary>A parameter's symbol, or its name if it has none.</summary>
    public static string Symbol(string name) =>
        ParameterCatalog.FindNumber(name)?.Symbol ?? (Varied.PathOf(name) is null ? name : Parameter(name));

    /// <summary>Reads a typed number, with a decimal point or a decimal comma.</summary>
    public static bool TryParse(string? text, out double value) =>
        double.TryParse(text?.Replace(',', '.').Replace('−', '-'), NumberStyles.Float, Culture, out value)
        && double.IsFinite(value);
}
