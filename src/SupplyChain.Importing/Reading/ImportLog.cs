using System.Text;

namespace SupplyChain.Importing.Reading;

/// <summary>Collects what an import has to tell the user.</summary>
internal sealed class ImportLog
{
    public const int MaxFaults = 20;

    private readonly List<ImportFault> _faults = [];
    private readonly Dictionary<string, (int Place, int First, int Count, string After)> _tallies = [];

    public List<string> Warnings { get; } = [];

    public List<string> Notes { get; } = [];

    public bool IsFaulty => _faults.Count > 0;

    public void Warn(string text) => Warnings.Add(text);

    public void Note(string text) => Notes.Add(text);

    /// <summary>Counts a row in the one warning that starts so, and goes on as "row 5" or "3 rows, from row 5".</summary>
    public void WarnOf(int row, string before, string after = ".") => Tally(Warnings, row, before, after);

    public void NoteOf(int row, string before) => Tally(Notes, row, before, ".");

    /// <summary>Warns with a list of these names, if there are any.</summary>
    public void WarnOf(IEnumerable<string> names, Func<string, string> about) =>
        Warnings.AddRange(List(names) is not "" and var list ? [about(list)] : []);

    /// <param name="column">The column's index, from 0.</param>
    public void Fault(SheetRow row, int? column, string cause, string? option = null, params Offer[] offers)
    {
        if (_faults.Count == MaxFaults)
            throw new NetworkImportException([.. _faults, new("There are more faults; reading stopped here.", row.Number)]);
        _faults.Add(new ImportFault(cause, row.Number, column + 1) { Option = option, Offers = offers });
    }

    /// <summary>Notes a fault of a reading that is only being weighed, and so never throws.</summary>
    public void Doubt(SheetRow row, int? column, string cause, string? option, params Offer[] offers)
    {
        if (_faults.Count < MaxFaults)
            Fault(row, column, cause, option, offers);
    }

    public void ThrowIfFaulty()
    {
        if (_faults.Count > 0)
            throw new NetworkImportException([.. _faults.OrderBy(fault => (fault.Row, fault.Column))]);
    }

    private void Tally(List<string> said, int row, string before, string after)
    {
        var (place, first, count, end) = _tallies.GetValueOrDefault(before, (said.Count, row, 0, after));
        _tallies[before] = (place, first = Math.Min(first, row), ++count, end);
        if (count == 1)
            said.Add("");
        said[place] = $"{before}{(count == 1 ? "" : $"{Whole(count)} rows, from ")}row {first}{end}";
    }
}

/// <summary>Keeps messages short, whatever the file holds.</summary>
internal static class Wording
{
    private const int MaxQuoted = 60,
        MaxListed = 8;

    public static string Quote(string text)
    {
        string shown = text.Length <= MaxQuoted ? text : text[..MaxQuoted] + "…";
        return $"'{string.Concat(shown.EnumerateRunes().Select(rune => Rune.IsControl(rune) ? "\uFFFD" : rune.ToString()))}'";
    }

    public static string List(IEnumerable<string> texts, int most = MaxListed)
    {
        var all = texts.ToList();
        string first = string.Join(", ", all.Take(most).Select(Quote));
        return all.Count <= most ? first : Invariant($"{first} and {all.Count - most:N0} more");
    }

    public static string Whole(double amount) => Invariant($"{amount:N0}");

    public static string Amount(double amount) => Math.Abs(amount) >= 1000 ? Whole(amount) : Invariant($"{amount:G4}");

    public static string Percent(double share) =>
        !double.IsFinite(share) ? "100%"
        : share < 1e-5 ? "under 0.001%"
        : share >= 0.1 ? Invariant($"{100 * share:0}%")
        : Invariant($"{100 * share:G2}%");

    public static string Count(int count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static NetworkImportException Refusal(string option, string cause) => new(cause, option: option);
}
