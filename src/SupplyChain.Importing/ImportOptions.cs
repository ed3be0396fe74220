using System.Collections.Immutable;
using System.Globalization;

namespace SupplyChain.Importing;

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What an option is about.</summary>
public enum OptionScope
{
    Network,
    File,
    List,
    Firms,
    Table,
}

/// <param name="Choices">The values that it can take, if they are few.</param>
public sealed record ImportOption(
    string Name,
    string Label,
    string Help,
    OptionScope Scope = OptionScope.Network,
    params string[] Choices
)
{
    /// <summary>The help, with the choices.</summary>
    public string Description => Choices.Length == 0 ? Help : $"{Help} One of {string.Join(", ", Choices)}.";
}

/// <summary>A file's layout, as far as it is stated, and the critical share. What it leaves open is guessed.</summary>
public sealed record ImportOptions
{
    /// <summary>States that a part is absent.</summary>
    public const string None = "none";

    private static readonly Declare OfFile = Within(OptionScope.File),
        OfList = Within(OptionScope.List),
        OfFirms = Within(OptionScope.Firms),
        OfTable = Within(OptionScope.Table);

    private delegate ImportOption Declare(string name, string label, string help, string? choices = null);

    /// <summary>The options as a query string, a form and the command line name and explain them.</summary>
    public static IReadOnlyList<ImportOption> All { get; } =
    [
        new("criticalShare", "Critical share", "Drops links that carry less than this share of the customer's output. Try 0.01."),
        new(
            "imports",
            "Imports",
            "Whether a table's imports are taken out, or become suppliers abroad.",
            OptionScope.Network,
            "remove",
            "suppliers"
        ),
        OfFile("sheet", "Sheet", "The sheet of a workbook, or the file in a zip."),
        OfFile("where", "Rows with", "Reads only rows with a value in a column, such as Year=2014|Origin=Domestic."),
        OfFile("separator", "Separator", "What stands between the fields of a text file.", "comma semicolon tab bar space"),
        OfFile("decimalMark", "Decimal mark", "For a file in which 1.234 could be either.", "point comma"),
        OfFile("encoding", "Encoding", "The code page of a text file, such as windows-1250."),
        new("headerRows", "Header rows", "The rows that name the columns, such as 5:6, or none."),
        new("square", "Square", "A table's flows, such as C5:BN68; none for a list of links."),
        OfList("supplierColumn", "Supplier column", "The header or letter of a list's suppliers."),
        OfList("customerColumn", "Customer column", "The header or letter of a list's customers."),
        OfList("flowColumn", "Flow column", "The header or letter of a list's flows, or none to read the links only."),
        OfList(
            "quantities",
            "Quantities",
            "perUnit reads a bill of materials: the units of a supplier in one unit of its customer.",
            "flows perUnit"
        ),
        OfList("levelColumn", "Level column", "The levels of an indented bill of materials, or none."),
        OfList("shares", "Shares", "Whether a share such as a spare capacity of 20 means 20%.", "fractions percent"),
        .. from kind in AttributeKind.OfLinks
        select OfList($"{kind.Name}Column", $"{kind.Label} column", $"Each link's {kind.Label.ToLowerInvariant()}, or none."),
        OfFirms("firmsSheet", "Firms sheet", "Another sheet, or file in the zip, that describes the firms, or none."),
        OfFirms(FirmColumns.LabelOption, "Firm column", "The labels in rows that describe firms."),
        OfFirms(
            "linkStocks",
            "Links' own stocks",
            "Whether they go before the stock that is given for their customer, or make way for it.",
            "keep replace"
        ),
        // A table has these three options too, and declares them.
        .. from kind in FirmColumns.Kinds
        where kind.Name is not ("name" or "region" or "output")
        let label = kind.Name == "stock" ? "Firm stock" : kind.Label
        select OfFirms(FirmColumns.OptionOf(kind), $"{label} column", $"Each firm's {kind.Label.ToLowerInvariant()}, or none."),
        OfTable("labelColumn", "Label column", "The column of a table's labels; none takes them from the header."),
        OfTable("nameColumn", "Name column", "The column of names beside the labels."),
        OfTable("nameRow", "Name row", "The header row that has the names, if no column does."),
        OfTable("regionColumn", "Region column", "The column of regions; the label column for labels like AUT_C24."),
        OfTable(
            "pairBy",
            "Pair columns by",
            "Whether a column belongs to the row in its position, or with its label.",
            "position label"
        ),
        OfTable("ignoredRows", "Ignored rows", "Rows within the square that are not firms, such as 12|30:31."),
        OfTable("ignoredColumns", "Ignored columns", "Columns within the square that are not firms."),
        OfTable("finalDemandColumns", "Final demand columns", "Headers or letters, such as Households|Exports or BP:BT."),
        OfTable("finalDemandSheet", "Final demand sheet", "Another sheet, or file in the zip, with further columns."),
        OfTable("importsColumns", "Imports columns", "Imports that the uses include, with either sign."),
        OfTable("importsRow", "Imports row", "The same, if they stand under the square, by product."),
        OfTable("outputColumn", "Output column", "Published output, against which the reading is checked."),
        OfTable("outputRow", "Output row", "Published output under the square, for the same check."),
        OfTable("costRows", "Cost rows", "Rows such as value added, which complete a column's output."),
        OfTable("valueAddedRows", "Value added rows", "The rows that add up to each firm's value added."),
        OfTable("jobsRow", "Jobs row", "The row of each firm's jobs."),
        OfTable("importsSquare", "Imports square", "Imported inputs by product and buyer, or one row of them."),
        OfTable("importsSheet", "Imports sheet", "The sheet of that square, if it is another."),
        OfTable(
            "negativeFlows",
            "Negative flows",
            "zero sets them to 0 whatever their size; otherwise only negligible ones are.",
            "negligible zero"
        ),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(option => option.Name)];

    public double CriticalShare
    {
        get => double.Parse(this["criticalShare"] ?? "0", CultureInfo.InvariantCulture);
        init => Values = With("criticalShare", value == 0 ? null : value.ToString(CultureInfo.InvariantCulture)).Values;
    }

    public DecimalMark? DecimalMark
    {
        get => this["decimalMark"] is { } mark ? Enum.Parse<DecimalMark>(mark, ignoreCase: true) : null;
        init => Values = With("decimalMark", value?.ToString().ToLowerInvariant()).Values;
    }

    /// <summary>The options that are stated, in the order of <see cref="All"/>.</summary>
    public IReadOnlyDictionary<string, string> Stated =>
        Names.Where(Values.ContainsKey).ToDictionary(name => name, name => Values[name]);

    internal bool IsBill => this["quantities"] == "perUnit";

    private ImmutableDictionary<string, string> Values { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>An option's text, or null if it is left open.</summary>
    public string? this[string name] => Values.GetValueOrDefault(name);

    /// <param name="given">An option's text by its name. Null or blank leaves it open.</param>
    /// <exception cref="NetworkImportException">An option has a value that it cannot take.</exception>
    public static ImportOptions Parse(Func<string, string?> given)
    {
        var (options, faults) = (new ImportOptions(), new List<ImportFault>());
        foreach (var (name, _, _, _, choices) in All)
        {
            if ((given(name) is "\t" && name == "separator" ? "tab" : given(name)?.Trim()) is not { Length: > 0 } text)
                continue;
            (string? value, string allowed) =
                name == "criticalShare" ? (Share(text), "a number from 0 to 1")
                : choices.Length > 0 ? (Array.Find(choices, Spells(text)), string.Join(" or ", choices))
                : (text.Length > 4000 || text.Contains('\0') ? null : text, "a short text");
            if (value is null)
                faults.Add(new($"{name} must be {allowed}, but is {Quote(text)}.") { Option = name });
            options = options.With(name, value);
        }
        return faults.Count == 0 ? options : throw new NetworkImportException(faults);

        static Predicate<string> Spells(string text) =>
            choice =>
                choice.Equals(text, StringComparison.OrdinalIgnoreCase)
                || (choice, text) is ("point", ".") or ("comma", ",") or ("semicolon", ";") or ("bar", "|") or ("tab", "\\t");

        static string? Share(string text) =>
            double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double share)
            && share is >= 0 and <= 1
                ? share.ToString(CultureInfo.InvariantCulture)
                : null;
    }

    /// <summary>These options with one stated, or left open if the value is null.</summary>
    public ImportOptions With(string name, string? value) =>
        new() { Values = value is null ? Values.Remove(name) : Values.SetItem(name, value) };

    /// <summary>These options with those that they leave open taken from the others.</summary>
    public ImportOptions Over(ImportOptions others) => this with { Values = others.Values.SetItems(Values) };

    internal bool IsNone(string name) => None.Equals(this[name], StringComparison.OrdinalIgnoreCase);

    internal bool States(OptionScope scope) => All.Any(option => option.Scope == scope && Has(option.Name));

    /// <summary>Fills in an option, unless it is stated.</summary>
    internal ImportOptions Or(string name, string? value) => With(name, this[name] ?? value);

    /// <summary>Whether an option is stated, and not as absent.</summary>
    internal bool Has(string name) => this[name] is not null && !IsNone(name);

    private static Declare Within(OptionScope scope) =>
        (name, label, help, choices) => new(name, label, help, scope, choices?.Split(' ') ?? []);
}

/// <summary>The largest network that is imported. Each is a setting in the section "Limits:Import".</summary>
public sealed record ImportLimits
{
    /// <summary>The size of a file, and of each file in a zip.</summary>
    public long MaxFileBytes { get; init; } = 2L << 30;

    /// <summary>What the parts of a workbook may unpack to, together.</summary>
    public long MaxUnpackedBytes { get; init; } = 512 << 20;

    /// <summary>The size of a graph in XML or JSON, which is held in memory.</summary>
    public long MaxGraphBytes { get; init; } = 128 << 20;

    public int MaxFirms { get; init; } = 1_000_000;

    public int MaxLinks { get; init; } = 20_000_000;
}
