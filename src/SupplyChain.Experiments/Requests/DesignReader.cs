using System.Text.Json;

namespace SupplyChain.Experiments.Requests;

/// <summary>What a request varies.</summary>
/// <param name="Field">The field that says so: axes, points or ranges.</param>
/// <param name="Variables">Those that could be read.</param>
/// <param name="Points">How many there are, if the variables are no axes but hold a value for each point.</param>
internal sealed record Design(string Field, JsonNode Json, IReadOnlyList<Axis> Variables, int? Points = null)
{
    public IEnumerable<string> Names => Variables.SelectMany(variable => variable.Names);

    /// <inheritdoc cref="AxisRule.KeepsFixed"/>
    public bool KeepsFixed { get; init; }

    /// <summary>Whether every cell has its own value, so that a fixed one has no use.</summary>
    public bool Replaces(string name) =>
        !KeepsFixed && Variables.Any(variable => variable.Names.Contains(name) && !variable.Values.Contains(double.NaN));
}

/// <summary>Reads <c>axes</c>, <c>points</c> or <c>ranges</c>.</summary>
internal sealed class DesignReader(ExperimentKind kind, ObjectReader body, Faults faults, Limits limits)
{
    // All of them are in memory while the request is.
    private const int MostNetworks = 32;

    private static readonly string[] Scales = ["linear", "log"];

    private AxisRule Rule => kind.Axes;

    public Design Read() =>
        Rule.Max == 0 ? new(Rule.Field, new JsonObject(), [])
        : Rule.AreRanges ? ReadRanges()
        : Rule.TakesPoints && body["points"] is { } points ? ReadPoints(points)
        : ReadAxes();

    private Design ReadAxes()
    {
        var (axes, json) = ReadEach("\"kappa\": [2, 3]", (parameter, given) => AxisReader.Read(parameter, given, limits));
        double cells = axes.Aggregate(1.0, (count, axis) => count * axis.Values.Count);
        if (cells <= limits.MaxCells)
            return new(Rule.Field, json, axes);
        body.Refuse(Rule.Field, $"give {Limits.Exceeded(cells, "cells", limits.MaxCells)}");
        return new(Rule.Field, json, [.. axes.Select(axis => axis with { Values = [axis.Values.Min(), axis.Values.Max()] })]);
    }

    private Design ReadRanges()
    {
        var (ranges, json) = ReadEach("\"kappa\": {\"from\": 2, \"to\": 4}", ReadRange);
        foreach (var range in ranges.Where(range => range.Values.Distinct().Count() < 2))
            body.Child(Rule.Field).Refuse(range.Name, "has only one value. Give it in parameters instead.");
        foreach (var (name, _) in ranges.SelectMany(range => range.Names).CountBy(name => name).Where(count => count.Value > 1))
            body.Refuse(Rule.Field, $"set {name} more than once.");
        if (Rule.Samples is not { } field)
            return new(Rule.Field, json, ranges) { KeepsFixed = true };

        double samples = body[field.Name]?.Number(field.Range) ?? field.Default!.Value,
            cells = samples * (ranges.Count + 2);
        if (cells > limits.MaxCells)
            body.Refuse(field.Name, $"× (ranges + 2) gives {Limits.Exceeded(cells, "cells", limits.MaxCells)}");
        samples = cells > limits.MaxCells ? field.Range.Min : samples;
        long seed = (long)(body["seed"]?.Number(RequestReader.Seed.Range) ?? RequestReader.Seed.Default!.Value);
        return new(Rule.Field, json, SobolDesign.Sample(ranges, (int)samples, seed), (int)samples * (ranges.Count + 2));
    }

    private static (Axis, JsonNode)? ReadRange(NumberParameter parameter, ValueReader given)
    {
        if (given.Fields("{from, to, scale}") is not { } fields)
            return null;
        var also = (
            from item in fields["also"]?.Items("a list of further parameters", SobolDesign.MostRanges) ?? []
            let other = Varied.Find(item.Element.ToString()) is { Choices: null } found
            && found.Parameter.Range.Whole == parameter.Range.Whole
                ? found
                : null
            select (item, other?.Parameter)
        ).ToList();
        foreach (var (item, _) in also.Where(one => one.Parameter is null))
            item.RefuseAsNot($"a number like {parameter.Name} that can be varied");
        NumberParameter[] all = [parameter, .. also.Select(one => one.Parameter).OfType<NumberParameter>()];

        double? End(string name)
        {
            double?[] ends = [.. all.Select(one => fields.Required(name, one.Range.ToString())?.Number(one.Range))];
            return ends.Contains(null) ? null : ends[0];
        }
        var (from, to, scale) = (End("from"), End("to"), fields["scale"]?.Choice(Scales) ?? 0);
        fields.RefuseUnknown();
        if (scale == 1 && (from <= 0 || to <= 0))
            fields.Refuse("scale", "log needs from and to above 0.");
        else if ((from, to) is ({ } a, { } b))
        {
            var setsAll = parameter with { Set = (economy, value) => all.Aggregate(economy, (set, one) => one.Set(set, value)) };
            var range = new Axis(setsAll, [a, b], scale == 1) { Also = [.. all.Skip(1).Select(one => one.Name)] };
            var json = new JsonObject
            {
                ["from"] = a,
                ["to"] = b,
                ["scale"] = Scales[scale],
            };
            if (range.Also.Count > 0)
                json["also"] = Json.ToNode(range.Also);
            return (range, json);
        }
        return null;
    }

    private (List<Axis> Axes, JsonObject Json) ReadEach(
        string example,
        Func<NumberParameter, ValueReader, (Axis, JsonNode)?> readNumbers
    )
    {
        var given = body.Child(Rule.Field);
        string[] names = [.. given.Names];
        if ((names.Length < Rule.Min || names.Length > Rule.Max) && !faults.Has(Rule.Field))
            body.Refuse(
                Rule.Field,
                Rule.Required.Count == Rule.Max
                    ? $"must be exactly {string.Join(" and ", Rule.Required)}."
                    : Invariant($"must have {Rule.Min} to {Rule.Max} {Rule.Field}, such as {example}, but has {names.Length}.")
            );
        foreach (string name in Rule.Required.Except(names))
            given.Refuse(name, $"is required in a {kind.Name}.");

        var (axes, json) = (new List<Axis>(), new JsonObject());
        foreach (string name in names.Take(Rule.Max))
        {
            if (
                Find(name, given) is { } varied
                && given.Required(name, "a list or a range") is { } value
                && (varied.Choices is null ? readNumbers(varied.Parameter, value) : ReadWords(varied, value))
                    is var (axis, written)
            )
            {
                axes.Add(axis);
                json[name] = written;
            }
        }
        return (axes, json);
    }

    private static (Axis, JsonNode)? ReadWords(Varied varied, ValueReader given)
    {
        string expected =
            varied.Name == Varied.Network
                ? "a list of the ids of imported networks"
                : $"a list of words out of {string.Join(", ", varied.Choices!)}";
        if (given.Items(expected, MostNetworks) is not { } items)
            return null;
        string[] words = [.. items.Select(item => ReadWord(varied, item)).OfType<string>()];
        if (items.Count == 0)
            given.Refuse("must have at least one value.");
        else if (words.CountBy(word => word).FirstOrDefault(count => count.Value > 1).Key is { } twice)
            given.Refuse($"has the value {twice} more than once; its values must differ.");
        else if (words.Length == items.Count)
            return (
                varied.Among(Array.ConvertAll(words, word => new AxisWord(word, word)), Axis.Positions(words.Length)),
                Json.ToNode(words)!
            );
        return null;
    }

    private static string? ReadWord(Varied varied, ValueReader given) =>
        varied.Name == Varied.Network ? given.NetworkId()?.ToString()
        : given.Choice(varied.Choices!) is { } position ? varied.Choices![position]
        : null;

    private Design ReadPoints(ValueReader given)
    {
        if (body["axes"] is not null)
            given.Refuse("take the place of axes. Keep one of the two.");
        bool tooMany = given.Element.ValueKind == JsonValueKind.Array && given.Element.GetArrayLength() > limits.MaxCells;
        if (tooMany)
            given.Refuse($"give {Limits.Exceeded(given.Element.GetArrayLength(), "cells", limits.MaxCells)}");
        var items = (tooMany ? null : given.Items("a list of objects such as {\"kappa\": 2, \"sigma\": 0.5}", int.MaxValue))
            ?? [];

        var (names, columns) = (new HashSet<string>(), new OrderedDictionary<string, PointColumn>());
        foreach (var (point, item) in items.Index())
        {
            if (item.Fields("an object such as {\"kappa\": 2, \"sigma\": 0.5}") is not { } fields)
                continue;
            foreach (string name in fields.Names)
            {
                if (names.Add(name) && Find(name, fields) is { } varied)
                    columns[name] = new(varied, items.Count);
                if (fields[name] is { } value)
                    columns.GetValueOrDefault(name)?.Read(point, value);
            }
        }

        if (!faults.Has("points") && columns.GetValueOrDefault(Varied.Network)?.ToAxis() is { } networks)
        {
            if (networks.Values.Contains(double.NaN))
                given.Refuse("must name a network in every point, or in none.");
            else if (networks.Words!.Count > MostNetworks)
                given.Refuse(Invariant($"may name at most {MostNetworks} networks, but name {networks.Words.Count}."));
        }
        if (columns.Count == 0 && !faults.Has("points"))
            given.Refuse("must have at least one point that sets a parameter.");
        return faults.Has("points")
            ? new("points", new JsonArray(), [], Points: 1)
            : new(
                "points",
                JsonArray.Create(given.Element.Clone())!,
                [.. columns.Values.Select(column => column.ToAxis())],
                items.Count
            );
    }

    private static Varied? Find(string name, ObjectReader given)
    {
        var varied = Varied.Find(name);
        if (varied is null)
            given.Refuse(
                name,
                $"is nothing that can be varied. {Spelling.Suggest(name, Varied.All(_ => 1).Select(each => each.Name))}"
            );
        return varied;
    }

    private sealed class PointColumn(Varied varied, int points)
    {
        private readonly double[] _values = [.. Enumerable.Repeat(double.NaN, points)];

        // All choices, since a point that sets none has the one in force.
        private readonly List<string> _words = [.. varied.Choices ?? []];

        public void Read(int point, ValueReader given)
        {
            if (varied.Choices is null)
                _values[point] = given.Number(varied.Parameter.Range) ?? double.NaN;
            else if (ReadWord(varied, given) is { } word)
            {
                if (!_words.Contains(word))
                    _words.Add(word);
                _values[point] = _words.IndexOf(word);
            }
        }

        public Axis ToAxis() =>
            varied.Choices is null
                ? new(varied.Parameter, _values)
                : varied.Among(_words.ConvertAll(word => new AxisWord(word, word)), _values);
    }
}
