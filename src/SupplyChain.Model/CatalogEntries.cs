using System.Globalization;
using System.Reflection;

namespace SupplyChain.Model;

/// <summary>Makes a catalog's entry for the property of <see cref="Parameters"/> that has its name.</summary>
internal static class CatalogEntries
{
    /// <summary>Its words are the names of its enumeration.</summary>
    public static ChoiceParameter Choice(string name, string label, string help, Func<Parameters, string?>? whyUnused = null)
    {
        var property = Property(name)!;
        string[] words = Array.ConvertAll(Enum.GetNames(property.PropertyType), word =>
            char.ToLowerInvariant(word[0]) + word[1..]
        );
        return new(
            name,
            label,
            help,
            words,
            p => (int)property.GetValue(p)!,
            (p, place) => With(p, property, Enum.ToObject(property.PropertyType, place))
        )
        {
            WhyUnused = whyUnused ?? (_ => null),
        };
    }

    /// <summary>Where its default depends on the others, a second property gives the effective value.</summary>
    public static NumberParameter Number(
        string name,
        string? symbol,
        string label,
        string help,
        ValueRange range,
        Func<Parameters, string?>? whyUnused = null
    )
    {
        var (given, inForce) = (Property(name)!, Property($"Effective{name}") ?? Property(name)!);
        double? Get(Parameters p) =>
            inForce.GetValue(p) is { } value ? Convert.ToDouble(value, CultureInfo.InvariantCulture) : null;
        return new(name, symbol, label, help, range, Get, (p, value) => With(p, given, range.Whole ? (int)value : (object)value))
        {
            WhyUnused = whyUnused ?? (_ => null),
        };
    }

    private static PropertyInfo? Property(string name) =>
        typeof(Parameters).GetProperty(name, BindingFlags.Public | BindingFlags.Instance | BindingFlags.IgnoreCase);

    private static Parameters With(Parameters p, PropertyInfo property, object value)
    {
        property.SetValue(p = p with { }, value);
        return p;
    }
}
