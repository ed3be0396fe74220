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
        new("sheet", "Sheet", "The sheet of a workbook, or the file in a zip.", OptionScope.File),
        new(
            "where",
            "Rows with",
            "Reads only rows with a value in a column, such as Year=2014|Origin=Domestic.",
            OptionScope.File
        ),
        new(
            "separator",
            "Separator",
            "What stands between the fields of a text file.",
            OptionScope.File,
            "comma",
            "semicolon",
            "tab",
            "bar",
            "space"
        ),
        new("decimalMark", "Decimal mark", "For a file in which 1.234 could be either.", OptionScope.File, "point", "comma"),
        new("encoding", "Encoding", "The code page of a text file, such as windows-1250.", OptionScope.File),
        new("headerRows", "Header rows", "The rows that name the columns, such as 5:6, or none."),
        new("square", "Square", "A table's flows, such as C5:BN68; none for a list of links."),
        new("supplierColumn", "Supplier column", "The header or letter of a list's suppliers.", OptionScope.List),
        new("customerColumn", "Customer column", "The header or letter of a list's customers.", OptionScope.List),
        new(
            "flowColumn",
            "Flow column",
            "The header or letter of a list's flows, or none to read the links only.",
            OptionScope.List
        ),
        new(
            "quantities",
            "Quantities",
            "perUnit reads a bill of materials: the units of a supplier in one unit of its customer.",
            OptionScope.List,
            "flows",
            "perUnit"
        ),
        new("levelColumn", "Level column", "The levels of an indented bill of materials, or none.", OptionScope.List),
        new(
            "shares",
            "Shares",
            "Whether a share such as a spare capacity of 20 means 20%.",
            OptionScope.List,
            "fractions",
            "percent"
        ),
        .. AttributeKind.OfLinks.Select(kind => new ImportOption(
            $"{kind.Name}Column",
            $"{kind.Label} column",
            $"Each link's {kind.Label.ToLowerInvariant()}, or none.",
            OptionScope.List
        )),
        new(
            "firmsSheet",
            "Firms sheet",
            "Another sheet, or file in the zip, that describes the firms, or none.",
            OptionScope.Firms
        ),
        new(FirmColumns.LabelOption, "Firm column", "The labels in rows that describe firms.", OptionScope.Firms),
        new(
            "linkStocks",
            "Links' own stocks",
            "Whether they go before the stock that is given for their customer, or make way for it.",
            OptionScope.Firms,
            "keep",
            "replace"
        ),
        // A table has these three options too, and declares them.
        .. from kind in FirmColumns.Kinds
        where kind.Name is not ("name" or "region" or "output")
        let label = kind.Name == "stock" ? "Firm stock" : kind.Label
        select new ImportOption(
            FirmColumns.OptionOf(kind),
            $"{label} column",
            $"Each firm's {kind.Label.ToLowerInvariant()}, or none.",
            OptionScope.Firms
        ),
        new("labelColumn", "Label column", "The column of a table's labels; none takes them from the header.", OptionScope.Table),
        new("nameColumn", "Name column", "The column of names beside the labels.", OptionScope.Table),
        new("nameRow", "Name row", "The header row that has the names, if no column does.", OptionScope.Table),
        new(
            "regionColumn",
            "Region column",
            "The column of regions; the label column for labels like AUT_C24.",
            OptionScope.Table
        ),
        new(
            "pairBy",
            "Pair columns by",
            "Whether a column belongs to the row in its position, or with its label.",
            OptionScope.Table,
            "position",
            "label"
        ),
        new("ignoredRows", "Ignored rows", "Rows within the square that are not firms, such as 12|30:31.", OptionScope.Table),
        new("ignoredColumns", "Ignored columns", "Columns within the square that are not firms.", OptionScope.Table),
        new(
            "finalDemandColumns",
            "Final demand columns",
            "Headers or letters, such as Households|Exports or BP:BT.",
            OptionScope.Table
        ),
        new(
            "finalDemandSheet",
            "Final demand sheet",
            "Another sheet, or file in the zip, with further columns.",
            OptionScope.Table
        ),
        new("importsColumns", "Imports columns", "Imports that the uses include, with either sign.", OptionScope.Table),
        new("importsRow", "Imports row", "The same, if they stand under the square, by product.", OptionScope.Table),
        new("outputColumn", "Output column", "Published output, against which the reading is checked.", OptionScope.Table),
        new("outputRow", "Output row", "Published output under the square, for the same check.", OptionScope.Table),
        new("costRows", "Cost rows", "Rows such as value added, which complete a column's output.", OptionScope.Table),
        new("valueAddedRows", "Value added rows", "The rows that add up to each firm's value added.", OptionScope.Table),
        new("jobsRow", "Jobs row", "The row of each firm's jobs.", OptionScope.Table),
        new("importsSquare", "Imports square", "Imported inputs by product and buyer, or one row of them.", OptionScope.Table),
        new("importsSheet", "Imports sheet", "The sheet of that square, if it is another.", OptionScope.Table),
        new(
            "negativeFlows",
            "Negative flows",
            "zero sets them to 0 whatever their size; otherwise only negligible ones are.",
            OptionScope.Table,
            "negligible",
            "zero"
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
        new OrderedDictionary<string, string>(
            Names.Where(Values.ContainsKey).Select(name => KeyValuePair.Create(name, Values[name]))
        );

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
            string? value =
                name == "criticalShare" ? Share(text)
                : choices.Length > 0
                    ? Array.Find(choices, choice => choice.Equals(Spelt(text), StringComparison.OrdinalIgnoreCase))
                : text.Length > 4000 || text.Contains('\0') ? null
                : text;
            string allowed =
                name == "criticalShare" ? "a number from 0 to 1"
                : choices.Length > 0 ? string.Join(" or ", choices)
                : "a short text";
            if (value is null)
                faults.Add(new($"{name} must be {allowed}, but is {Wording.Quote(text)}.") { Option = name });
            options = options.With(name, value);
        }
        return faults.Count == 0 ? options : throw new NetworkImportException(faults);

        static string Spelt(string text) =>
            text switch
            {
                "." => "point",
                "," => "comma",
                ";" => "semicolon",
                "|" => "bar",
                "\\t" => "tab",
                _ => text,
            };

        static string? Share(string text) =>
            double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double share)
            && share is >= 0 and <= 1
                ? share.ToString(CultureInfo.InvariantCulture)
                : null;
    }

    /// <summary>These options with one stated, or left open if the value is null.</summary>
    public ImportOptions With(string name, string? value) =>
        this with
        {
            Values = value is null ? Values.Remove(name) : Values.SetItem(name, value),
        };

    /// <summary>These options with those that they leave open taken from the others.</summary>
    public ImportOptions Over(ImportOptions others) => this with { Values = others.Values.SetItems(Values) };

    internal bool IsNone(string name) => None.Equals(this[name], StringComparison.OrdinalIgnoreCase);

    internal bool States(OptionScope scope) =>
        All.Any(option => option.Scope == scope && this[option.Name] is not null && !IsNone(option.Name));

    /// <summary>Fills in an option, unless it is stated.</summary>
    internal ImportOptions Or(string name, string? value) => With(name, this[name] ?? value);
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
