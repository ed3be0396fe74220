using System.Text.Json;

namespace SupplyChain.Experiments.Requests;

/// <summary>Reads declared fields. A refused one takes its default, or else a value within its range, so that checking can go on.</summary>
/// <param name="firmsAreKnown">False if the network was refused, when no label can be judged.</param>
internal sealed class FieldReader(Parameters economy, bool firmsAreKnown, Units? units = null)
{
    private readonly FirmReader _firms = new(economy.Network, economy.FirmCount);

    public FieldValues Read(IEnumerable<RequestField> declared, ObjectReader given, FieldValues? values = null)
    {
        values ??= [];
        foreach (var field in declared)
        {
            values[field] = field switch
            {
                NumberField { OrWord: { } word } when given[field.Name]?.Element.ToString() == word => word,
                NumberField number => Given(number.Range.ToString())?.Number(number.Range)
                    ?? number.DefaultIn(economy)
                    ?? StandIn(number, number.Range),
                NameField => given[field.Name]?.Text(NameField.MaxLength)?.Trim() is [_, ..] name ? name : null,
                FlagField flag => given[field.Name]?.Flag() ?? flag.Default,
                ChoiceField choice => Given(string.Join(" or ", choice.Choices.Select(word => $"\"{word}\"")))
                    ?.Choice(choice.Choices)
                    ?? choice.DefaultFor(economy),
                WordsField list => Words(list, given[field.Name]) ?? list.DefaultFor(economy),
                NumbersField list => Numbers(list, Given("a list of numbers"))
                    ?? list.Default
                    ?? (StandIn(list, list.Range) is { } only ? [only] : null),
                FirmsField => Given("a list of firms") is { } firms && firmsAreKnown ? _firms.Selection(firms)
                : field.IsRequired ? []
                : null,
                NumberByFirmField byFirm => ByFirm(byFirm, Given("a number, or a number for each firm")) ?? 0.0,
                AlternativesField => AlternativesField.Read(given[field.Name], economy),
                ObservedField => ObservedField.Read(
                    Given("a list of {step, firm, output}, or a file") is var observed && firmsAreKnown ? observed : null,
                    economy,
                    _firms,
                    units ?? Units.None
                ),
                _ => Group((GroupField)field, given, values),
            };

            ValueReader? Given(string expected) => field.IsRequired ? given.Required(field.Name, expected) : given[field.Name];
        }
        return values;
    }

    private static double? StandIn(RequestField field, ValueRange range) =>
        !field.IsRequired ? null
        : range.Contains(1) ? 1
        : range.Contains(range.Min) ? range.Min
        : (range.Min + range.Max) / 2;

    private static string[]? Words(WordsField field, ValueReader? given)
    {
        var items = given?.Items("a list of words", field.Choices.Count);
        if (items is [])
            given!.Refuse("must have at least one word.");
        return
            items?.Select(item => item.Choice(field.Choices)).OfType<int>().Distinct().Select(at => field.Choices[at]).ToArray()
                is { Length: > 0 } words
            ? words
            : null;
    }

    private static double[]? Numbers(NumbersField field, ValueReader? given)
    {
        var items = given?.Items("a list of numbers", field.MaxCount);
        if (items is [])
            given!.Refuse("must have at least one number.");
        return items?.Select(item => item.Number(field.Range)).OfType<double>().ToArray() is { Length: > 0 } numbers
            ? numbers
            : null;
    }

    private object? ByFirm(NumberByFirmField field, ValueReader? given) =>
        given?.Element.ValueKind != JsonValueKind.Object ? given?.Number(field.Range)
        : firmsAreKnown ? _firms.Numbers(given, field.Range)
        : null;

    private bool? Group(GroupField group, ObjectReader given, FieldValues values)
    {
        if (group.IsOptional && given[group.Name] is null)
            return null;
        var child = given.Child(group.Name);
        Read(group.Fields, child, values);
        child.RefuseUnknown();
        return true;
    }
}
