namespace SupplyChain.Experiments.Requests;

/// <param name="Text">As requests and rows have it.</param>
/// <param name="Shown">As people read it: a network's name in place of its id.</param>
public sealed record AxisWord(string Text, string Shown);

/// <summary>Something that a request varies, with its values.</summary>
/// <param name="Values">Distinct values, in the order given; or, in <see cref="Grid.Variables"/> of a list, the value at each point.</param>
/// <param name="IsLogarithmic">Whether the values were asked for on a log scale.</param>
public sealed record Axis(NumberParameter Parameter, IReadOnlyList<double> Values, bool IsLogarithmic = false)
{
    public string Name => Parameter.Name;

    /// <summary>Set if the axis is no number. A value is then a position in this list.</summary>
    public IReadOnlyList<AxisWord>? Words { get; init; }

    /// <summary>What a range sets to the same value, beside its own parameter.</summary>
    public IReadOnlyList<string> Also { get; init; } = [];

    public IEnumerable<string> Names => Also.Prepend(Name);

    public Column Column => Words is null ? Column.For(Parameter) : new(Name, Parameter.Label, ColumnType.Text);

    /// <summary>An axis with the values of all of these, which have one name.</summary>
    public static Axis Union(IReadOnlyList<Axis> alike)
    {
        if (alike[0].Words is null)
            return alike[0] with { Values = [.. alike.SelectMany(axis => axis.Values).Distinct().Order()] };
        AxisWord[] words = [.. alike.SelectMany(axis => axis.Words!).DistinctBy(word => word.Text)];
        return alike[0] with { Words = words, Values = Positions(words.Length) };
    }

    /// <summary>The value at a share of the way through a </summary>
    public double ValueAt(double share)
    {
        bool whole = Parameter.Range.Whole;
        double least = Values.Min(),
            most = Values.Max(),
            end = whole ? most + 1 : most;
        double value = IsLogarithmic
            ? Math.Exp(double.Lerp(Math.Log(least), Math.Log(end), share))
            : least + (end - least) * share;

        // Ten digits hide that the logarithm differs between platforms.
        value = Format.Rounded(value, 10);
        return Math.Clamp(whole ? Math.Floor(value) : value, least, most);
    }

    /// <summary>The value as a row holds it.</summary>
    public object Stated(double value) => Words is null ? value : Words[(int)value].Text;

    public JsonNode ToJson(double value) => Words is null ? (JsonNode)value : (JsonNode)Words[(int)value].Text;

    /// <summary>The value as an address or a command line holds it.</summary>
    public string Exact(double value) => Words?[(int)value].Text ?? Format.Exact(value);

    public string Show(double value, int digits = 5) => Words?[(int)value].Shown ?? Format.Number(value, digits);

    /// <summary>Such as "κ = 2.6" or "ordering = mean".</summary>
    public string Describe(double value) => $"{Format.Symbol(Name)} = {Show(value)}";

    /// <summary>Reads what <see cref="Exact"/> writes, or a word as it is shown.</summary>
    public double? Parse(string? text) =>
        Words is null
            ? (Format.TryParse(text, out double number) ? number : null)
            : Words
                .Index()
                .Where(word => word.Item.Text == text || word.Item.Shown == text)
                .Select(word => (double?)word.Index)
                .FirstOrDefault();

    /// <summary>This axis's value for that of another axis of the same name.</summary>
    public double? Translate(Axis other, double value) => Words is null ? value : Parse(other.Exact(value));

    internal static double[] Positions(int count) => [.. Enumerable.Range(0, count).Select(position => (double)position)];
}
