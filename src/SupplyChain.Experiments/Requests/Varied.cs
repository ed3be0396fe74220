using System.Text.RegularExpressions;

namespace SupplyChain.Experiments.Requests;

/// <summary>Something that a request can vary: a parameter, the network, or a field of one of its outages or shocks.</summary>
/// <param name="Parameter">Reads and sets it. A word is its position in <paramref name="Choices"/>.</param>
/// <param name="Choices">Null for a number. The network has none of its own: a request brings them.</param>
public sealed partial record Varied(NumberParameter Parameter, IReadOnlyList<string>? Choices = null)
{
    public const string Model = "model",
        Network = "network";

    private static readonly ValueRange Position = new(0, int.MaxValue, Whole: true);

    /// <summary>The one axis of a list of points.</summary>
    public static NumberParameter Point { get; } =
        new("point", null, "Point", "The point's place in the list, from 0.", Position, _ => null, (p, _) => p);

    public string Name => Parameter.Name;

    /// <summary>All that can be varied in a request with that many entries in each list.</summary>
    public static IEnumerable<Varied> All(Func<ListParameter, int> entries) =>
        ParameterCatalog
            .All.Select(parameter => parameter.Name)
            .Append(Network)
            .Concat(
                from list in ListParameter.All
                from entry in Enumerable.Range(0, entries(list))
                from field in list.Fields
                select Invariant($"{list.Name}[{entry}].{field.Name}")
            )
            .Select(Find)
            .OfType<Varied>();

    public static Varied? Find(string name) =>
        ParameterCatalog.Find(name) switch
        {
            NumberParameter number => new(number),
            ChoiceParameter choice => new(
                new(name, null, choice.Label, choice.Help, Position, p => choice.Get(p), (p, at) => choice.Set(p, (int)at)),
                choice.Choices
            ),
            // A network is not set on an economy: the grid reads the fixed parameters on each.
            { Name: Network } network => new(new(name, null, network.Label, network.Help, Position, _ => null, (p, _) => p), []),
            _ => Inside(name),
        };

    /// <summary>The parameter that a name is, or lies inside.</summary>
    public static string RootOf(string name) => name.Split('[')[0];

    /// <summary>The list, the entry and the field of a path such as <c>shocks[0].scale</c>.</summary>
    public static (ListParameter List, int Entry, RequestField Field)? PathOf(string name) =>
        PathPattern().Match(name) is { Success: true, Groups: var parts }
        && ListParameter.All.FirstOrDefault(list => list.Name == parts[1].Value) is { } list
        && list.Fields.FirstOrDefault(field => field.Name == parts[3].Value) is { } field
            ? (list, int.Parse(parts[2].Value, CultureInfo.InvariantCulture), field)
            : null;

    /// <summary>An axis whose values are positions among some of its choices.</summary>
    internal Axis Among(IReadOnlyList<AxisWord> words, IReadOnlyList<double> values)
    {
        int[] choices = [.. words.Select(word => Choices!.ToList().IndexOf(word.Text))];
        var among = Parameter with
        {
            Get = p => Parameter.Get(p) is { } choice && Array.IndexOf(choices, (int)choice) is >= 0 and var at ? at : null,
            Set = (p, at) => Parameter.Set(p, choices[(int)at]),
        };
        return new(among, values) { Words = words };
    }

    private static Varied? Inside(string name)
    {
        if (PathOf(name) is not var (list, entry, field))
            return null;
        var choices = (field as ChoiceField)?.Choices;
        if (
            ((field as NumberField)?.Range ?? (field as NumberByFirmField)?.Range ?? (choices is null ? null : Position))
            is not { } range
        )
            return null;

        double? Get(Parameters p) =>
            list.EntriesOf(p).ElementAtOrDefault(entry)?[field] switch
            {
                double number => number,
                int position => position,
                _ => null,
            };
        Parameters Set(Parameters p, double value)
        {
            FieldValues[] entries = [.. list.EntriesOf(p)];
            if (entry < entries.Length)
                entries[entry][field] = choices is null ? value : (object)(int)value;
            return list.With(p, entries);
        }
        string label = Invariant($"{list.Noun} {entry + 1}: {field.Label.ToLowerInvariant()}");
        return new(new(name, null, label, field.Help, range, Get, Set), choices);
    }

    [GeneratedRegex(@"\A([a-z]+)\[(0|[1-9][0-9]{0,3})\]\.([A-Za-z]+)\z")]
    private static partial Regex PathPattern();
}
