using System.Globalization;

namespace SupplyChain.Importing;

public enum DecimalMark
{
    Point,
    Comma,
}

public sealed record ImportOption(string Name, string Label, string Help);

/// <summary>Choices for one import. All but the critical share settle what a file leaves open, and are rarely needed.</summary>
public sealed record ImportOptions
{
    /// <summary>The options as a query string, a form and the command line name and explain them.</summary>
    public static IReadOnlyList<ImportOption> All { get; } =
    [
        new("criticalShare", "Critical share", "Drops links that carry less than this share of the customer's output. Try 0.01."),
        new("decimalMark", "Decimal mark", "point or comma, for a file in which 1.234 could be either."),
        new("encoding", "Encoding", "The code page of a text file, such as windows-1250."),
        new("sheet", "Sheet", "The sheet to read, if several hold a network."),
        new("supplierColumn", "Supplier column", "The header of a list's suppliers."),
        new("customerColumn", "Customer column", "The header of a list's customers."),
        new("flowColumn", "Flow column", "The header of a list's flows, or none to read the links only."),
        new("finalDemandColumns", "Final demand columns", "The headers of a table's final demand, such as Households|Exports."),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(option => option.Name)];

    public double CriticalShare { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public string? Encoding { get; init; }

    public string? Sheet { get; init; }

    public string? SupplierColumn { get; init; }

    public string? CustomerColumn { get; init; }

    public string? FlowColumn { get; init; }

    public string? FinalDemandColumns { get; init; }

    /// <param name="given">An option's text by its name. Null or blank asks for the default.</param>
    /// <exception cref="NetworkImportException">An option has a value that it cannot take.</exception>
    public static ImportOptions Parse(Func<string, string?> given)
    {
        var faults = new List<ImportFault>();
        string number = Text("criticalShare") ?? "0";
        bool isNumber = double.TryParse(
            number.Replace(',', '.'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double share
        );
        if (!isNumber || share is not (>= 0 and <= 1))
            faults.Add(
                new($"criticalShare must be a number from 0 to 1, but is {Wording.Quote(number)}.") { Option = "criticalShare" }
            );

        string? word = Text("decimalMark")?.ToLowerInvariant();
        DecimalMark? mark =
            word is "point" or "." ? Importing.DecimalMark.Point
            : word is "comma" or "," ? Importing.DecimalMark.Comma
            : null;
        if (word is not null && mark is null)
            faults.Add(new("decimalMark must be point or comma.") { Option = "decimalMark" });
        if (faults.Count > 0)
            throw new NetworkImportException(faults);

        return new()
        {
            CriticalShare = share,
            DecimalMark = mark,
            Encoding = Text("encoding"),
            Sheet = Text("sheet"),
            SupplierColumn = Text("supplierColumn"),
            CustomerColumn = Text("customerColumn"),
            FlowColumn = Text("flowColumn"),
            FinalDemandColumns = Text("finalDemandColumns"),
        };

        string? Text(string name) => given(name)?.Trim() is { Length: > 0 } text ? text : null;
    }
}

/// <summary>The largest network that is imported. Each is a setting in the section "Limits:Import".</summary>
public sealed record ImportLimits
{
    public int MaxFileBytes { get; init; } = 100 << 20;

    /// <summary>What the parts of a workbook may unpack to, together.</summary>
    public long MaxUnpackedBytes { get; init; } = 256 << 20;

    public int MaxFirms { get; init; } = 1_000_000;

    public int MaxLinks { get; init; } = 2_000_000;
}
