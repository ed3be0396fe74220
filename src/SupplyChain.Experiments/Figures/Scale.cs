namespace SupplyChain.Experiments.Figures;

public sealed record Tick(double Place, string Text);

/// <summary>An axis laid out. A place is a value, or its logarithm on a log axis.</summary>
public sealed record Scale(bool Log, double From, double To, IReadOnlyList<Tick> Ticks)
{
    private const double Slack = 1e-9;

    private static readonly double[] RoundFactors = [1, 2, 2.5, 5];

    /// <summary>Null for a value that the axis cannot show.</summary>
    public double? Place(double? value) => Place(value, Log);

    /// <summary>How far along the axis a value lies, from 0 to 1. Far-off values are pulled in, as browsers drop a path with huge coordinates.</summary>
    public double? Share(double? value) =>
        (Place(value) - From) / (To - From) is { } share ? Math.Round(Math.Clamp(share, -50, 50), 5) : null;

    /// <summary>A scale that begins and ends on a tick, with even steps between, which is the only kind that ApexCharts draws.</summary>
    public static Scale Round(ChartAxis axis, IEnumerable<double?> values, int intervals)
    {
        if (axis.Words is { } words)
            return new(false, -1, words.Count, [new(-1, ""), .. Named(words), new(words.Count, "")]);
        var (low, high) = Range(axis, values);
        double[] places = axis.Log ? LogSteps(low, high, intervals) : EvenSteps(low, high, intervals, axis.Whole);
        return new(axis.Log, places[0], places[^1], Labelled(places, axis.Log));
    }

    /// <summary>A scale that ends where the values do, with round ticks inside.</summary>
    public static Scale Exact(ChartAxis axis, IEnumerable<double?> values, int intervals)
    {
        var (low, high) = Range(axis, values);
        if (axis.Words is { } words)
            return new(false, low, high, [.. Named(words)]);
        double slack = Slack * (high - low);
        double[] places =
            !axis.Log ? EvenSteps(low, high, intervals, axis.Whole, wasteMatters: false)
            : high - low < 0.8
                ? [.. EvenSteps(Math.Pow(10, low), Math.Pow(10, high), 4, axis.Whole, wasteMatters: false).Select(Math.Log10)]
            : high - low < 2.5 ? [.. Rounds(low, high, [1, 2, 5]).Select(Math.Log10)]
            : EvenSteps(low, high, intervals, whole: true, wasteMatters: false);
        return new(axis.Log, low, high, Labelled(Array.FindAll(places, at => at >= low - slack && at <= high + slack), axis.Log));
    }

    private static double? Place(double? value, bool log) =>
        value is not { } number || !double.IsFinite(number) ? null
        : !log ? number
        : number > 0 ? Math.Log10(number)
        : null;

    private static IEnumerable<Tick> Named(IReadOnlyList<string> words) => words.Select((word, place) => new Tick(place, word));

    private static (double Low, double High) Range(ChartAxis axis, IEnumerable<double?> values)
    {
        double[] places = [.. values.Select(value => Place(value, axis.Log)).OfType<double>()];
        var (min, max) = (Place(axis.Min, axis.Log), Place(axis.Max, axis.Log));
        double low = min ?? Math.Min(places.DefaultIfEmpty(0).Min(), max ?? double.MaxValue),
            high = Math.Max(max ?? places.DefaultIfEmpty(1).Max(), low);
        if (high - low > Slack * Math.Abs(high))
            return (low, high);

        // A constant, give or take rounding, still needs an axis.
        double room =
            axis.Log ? 0.5
            : high == 0 ? 1
            : Math.Abs(high) / 10;
        return (min ?? low - room, high + room);
    }

    private static IEnumerable<double> Rounds(double lowPower, double highPower, double[] factors) =>
        from power in Enumerable.Range((int)Math.Floor(lowPower), (int)(Math.Floor(highPower) - Math.Floor(lowPower)) + 1)
        from factor in factors
        select factor * Math.Pow(10, power);

    // Of the round steps, the one that leaves least of the axis empty and comes nearest to the intervals wanted.
    private static double[] EvenSteps(double low, double high, int intervals, bool whole, bool wasteMatters = true)
    {
        double rough = Math.Log10(Math.Max((high / 2 - low / 2) / intervals * 2, whole ? 1 : 0));
        var best = (
            from step in Rounds(rough - 1, rough + 1, RoundFactors)
            where !whole || double.IsInteger(step)
            let first = Math.Floor(low / step + Slack)
            let count = Math.Max(1, Math.Ceiling(high / step - Slack) - first)
            where count <= intervals + 3
            let waste = wasteMatters ? 1 - (high - low) / (count * step) : 0
            let isAwkward = Math.Abs(step / Math.Pow(10, Math.Floor(Math.Log10(step) + Slack)) - 2.5) < 0.1
            orderby 5 * waste + Math.Abs(Math.Log(count / intervals)) + (isAwkward ? 0.3 : 0)
            select (step, first, count)
        ).FirstOrDefault((step: high - low, first: low / (high - low), count: 1));
        return [.. Enumerable.Range(0, (int)best.count + 1).Select(i => (best.first + i) * best.step)];
    }

    // Whole decades would leave most of a short axis empty, so that one doubles from a round number.
    private static double[] LogSteps(double low, double high, int intervals)
    {
        if (high - low > 1.6)
            return EvenSteps(low, high, intervals, whole: true);
        double first = Rounds(low - 1, low + Slack, RoundFactors).Select(Math.Log10).Last(place => place <= low + Slack),
            step = Math.Log10(2);
        return
        [
            .. Enumerable
                .Range(0, Math.Max(1, (int)Math.Ceiling((high - first) / step - Slack)) + 1)
                .Select(i => first + i * step),
        ];
    }

    private static Tick[] Labelled(double[] places, bool log)
    {
        double[] values = [.. places.Select(place => log ? Math.Pow(10, place) : place)];
        bool plain = values.All(value => value == 0 || Math.Abs(value) is > 0.99e-4 and < 0.99e7);
        string[] texts = [.. values.Select(value => plain ? Plain(value, "0.############") : Scientific(value))];
        if (plain)
        {
            int decimals = log
                ? 0
                : texts.Select(text => text.Split('.') is [_, var part] ? part.Length : 0).DefaultIfEmpty().Max();
            string pattern =
                (values.Any(value => Math.Abs(value) > 9999.5) ? "#,0." : "0.") + (log ? "########" : new string('0', decimals));
            texts = [.. values.Select(value => Plain(value, pattern))];
        }
        return [.. places.Zip(texts, (place, text) => new Tick(place + 0.0, text))];
    }

    private static string Plain(double value, string pattern) =>
        (value + 0.0).ToString(pattern, CultureInfo.InvariantCulture).Replace('-', '−');

    private static string Scientific(double value)
    {
        if (value == 0)
            return "0";
        string[] parts = Plain(value, "0.##########e0").Split('e');
        string power = string.Concat(parts[^1].Select(digit => char.IsAsciiDigit(digit) ? "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0'] : '⁻'));
        return parts[0] == "1" ? $"10{power}" : $"{parts[0]}×10{power}";
    }
}
