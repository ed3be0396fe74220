using SupplyChain.Importing;

namespace SupplyChain.Experiments.Requests;

/// <summary>Help with mistyped names.</summary>
public static class Spelling
{
    private const int MaxComparedLength = 40;

    /// <summary>A sentence that offers the nearest known name, and lists them all if none is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        string[] names = [.. known.Distinct()];
        return Nearest(typed, names) ?? $"The known names are {string.Join(", ", names)}.";
    }

    /// <summary>A sentence that offers the nearest known name, or null if none is near.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names)
    {
        string compared = Shorten(typed, MaxComparedLength).ToUpperInvariant();
        var (nearest, distance) = names
            .Select(name => (name, EditDistance.Between(compared, name.ToUpperInvariant())))
            .MinBy(entry => entry.Item2);
        return distance <= Math.Max(2, nearest.Length / 2) && distance < compared.Length ? $"Did you mean {nearest}?" : null;
    }

    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : $"{text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)]}…";
}
