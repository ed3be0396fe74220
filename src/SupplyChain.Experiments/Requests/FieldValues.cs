using System.Collections;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Requests;

/// <summary>The values of declared fields: a double, a bool, a word's position, a list, or whether a group is given. Null if left out.</summary>
internal sealed class FieldValues : Dictionary<RequestField, object?>
{
    public FieldValues() { }

    public FieldValues(FieldValues other)
        : base(other) { }

    public double Number(NumberField field) => (double)this[field]!;

    public int Whole(NumberField field) => (int)Number(field);

    /// <summary>Writes the fields as a request gives them.</summary>
    public JsonObject WriteTo(JsonObject json, IEnumerable<RequestField> fields, SupplyNetwork? network)
    {
        foreach (var field in fields)
        {
            if (this.GetValueOrDefault(field) is not { } value)
                continue;
            json[field.Name] = (field, value) switch
            {
                (GroupField group, _) => WriteTo([], group.Fields, network),
                (ChoiceField choice, int position) => choice.Choices[position],
                (_, FirmsOfGroup group) => group.ToJson(),
                (_, IReadOnlyList<int> firms) => network is null
                    ? Json.ToNode(firms)
                    : Json.ToNode(firms.Select(firm => network.Labels[firm])),
                (_, NumbersByFirm own) => new JsonObject(
                    own.Firms.Zip(own.Numbers, (firm, number) =>
                        KeyValuePair.Create(
                            network?.Labels[firm] ?? firm.ToString(CultureInfo.InvariantCulture),
                            (JsonNode?)number
                        )
                    )
                ),
                (_, GivenAlternatives given) => given.Json.DeepClone(),
                (_, Observations observed) => new JsonArray([
                    .. observed.All.Select(one => new JsonObject
                    {
                        ["step"] = one.Step,
                        ["firm"] = one.Firm is { } firm && network is not null ? network.Labels[firm] : one.Firm,
                        ["output"] = one.Output,
                    }),
                ]),
                (_, double number) => number,
                (_, bool flag) => flag,
                _ => Json.ToNode(value),
            };
        }
        return json;
    }
}

/// <summary>The value of a <see cref="NumberByFirmField"/> that names its firms.</summary>
internal sealed record NumbersByFirm(IReadOnlyList<int> Firms, IReadOnlyList<double> Numbers);

/// <summary>The firms of a sector, a region or both, which remember that they were asked for that way.</summary>
internal sealed class FirmsOfGroup(string? sector, string? region, int[] firms) : IReadOnlyList<int>
{
    public int Count => firms.Length;

    public int this[int index] => firms[index];

    public JsonObject ToJson() =>
        new(
            new[] { (Name: "sector", Value: sector), (Name: "region", Value: region) }
                .Where(part => part.Value is not null)
                .Select(part => KeyValuePair.Create(part.Name, (JsonNode?)part.Value))
        );

    public IEnumerator<int> GetEnumerator() => firms.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
