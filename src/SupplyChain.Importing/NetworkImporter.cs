using SupplyChain.Model.Networks;

namespace SupplyChain.Importing;

/// <param name="Warnings">What was changed or assumed, which the user should check.</param>
/// <param name="Notes">How the file was read: its format, its layout and what was passed over.</param>
public sealed record ImportedNetwork(SupplyNetwork Network, IReadOnlyList<string> Warnings, IReadOnlyList<string> Notes)
{
    /// <summary>The options that read the file this way with no guessing.</summary>
    public ImportOptions Layout { get; init; } = new();
}

/// <summary>How far the reading of a file is.</summary>
/// <param name="Share">From 0 to 1, over all stages.</param>
public sealed record ImportProgress(string Stage, double Share);

internal interface ILayout
{
    void Read(Sheet sheet, ImportState state);
}

/// <summary>What one pass over a sheet reads with, and into.</summary>
internal sealed record ImportState(ImportOptions Options, ImportLog Log, AmountReader Amounts, NetworkBuilder Builder);

/// <summary>Reads a link list or an input-output table. The format is told from the content.</summary>
public static class NetworkImporter
{
    private const int HeaderSearchRows = 80;

    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public static ImportedNetwork Import(byte[] file, ImportOptions? options = null, ImportLimits? limits = null) =>
        Import(new ImportFile(file), options ?? new(), limits ?? new());

    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public static ImportedNetwork Import(
        ImportFile file,
        ImportOptions options,
        ImportLimits limits,
        Action<ImportProgress>? report = null,
        CancellationToken cancellation = default
    )
    {
        if (options.CriticalShare is not (>= 0 and <= 1))
            throw new NetworkImportException(new ImportFault("criticalShare must be from 0 to 1.") { Option = "criticalShare" });

        List<Sheet> readings = [.. Book.Open(file, options, limits).Chosen(options).SelectMany(part => part.Readings)];
        var (sheet, layout) = readings is [{ Separator: null }, ..]
            ? ChooseSheet(readings, options)
            : ChooseSeparator(readings, options);
        sheet = sheet with { Rows = sheet.Rows.Select(row => UnlessCancelled(row, cancellation)) };
        report?.Invoke(new("Reading", 0));

        var reading = Read(options.DecimalMark);
        // A number such as 1.234 can come before the one that shows which mark the file uses.
        if (reading.Amounts.SettleMark(sheet.Separator) is { } mark)
            reading = Read(mark);
        reading.Log.ThrowIfFaulty();
        var network = reading.Builder.Build(options.CriticalShare);
        network = reading.Builder.Attributes?.AddTo(network) ?? network;
        sheet.Report(network.Labels, reading.Log);
        return new(network, reading.Log.Warnings, [sheet.Description, .. reading.Log.Notes]) { Layout = options };

        ImportState Read(DecimalMark? decimalMark)
        {
            var log = new ImportLog();
            var state = new ImportState(options, log, new AmountReader(decimalMark, log), new NetworkBuilder(limits, log));
            layout.Read(sheet, state);
            return state;
        }
    }

    private static SheetRow UnlessCancelled(SheetRow row, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return row;
    }

    private static (Sheet, ILayout) ChooseSheet(IReadOnlyList<Sheet> sheets, ImportOptions options)
    {
        var found = sheets
            .Select(sheet => (Sheet: sheet, Layout: FindLayout(sheet, options)))
            .Where(s => s.Layout is not null)
            .ToList();
        if (found.Count > 1)
            throw Book.SeveralFit(found.Select(each => each.Sheet.Name), "a network");
        return found is [var only] ? (only.Sheet, only.Layout!) : throw NoLayout(sheets, options);
    }

    // The separator is the one under which a header appears: counting characters is misled by titles and decimal commas.
    private static (Sheet, ILayout) ChooseSeparator(IReadOnlyList<Sheet> readings, ImportOptions options)
    {
        foreach (var sheet in readings)
            if (FindLayout(sheet, options) is { } layout)
                return (sheet, layout);
        throw NoLayout(readings, options);
    }

    private static ILayout? FindLayout(Sheet sheet, ImportOptions options)
    {
        var top = sheet.Top(HeaderSearchRows);
        var list = LinkList.Find(top, options);
        var table = SquareTable.Find(top);
        if (list is null || (table is not null && list.IsTitleOf(table, top)))
            return table;
        // A table may have sectors called Supplier and Customer.
        return table is { Matches: > 1 } && table.Header.Number <= list.Header.Number && !list.IsComplete ? table : list;
    }

    private static NetworkImportException NoLayout(IReadOnlyList<Sheet> sheets, ImportOptions options)
    {
        string supplier = Wording.Quote(options["supplierColumn"] ?? "supplier");
        string customer = Wording.Quote(options["customerColumn"] ?? "customer");
        return Sheet.NoHeader(
            sheets,
            $"A list of links needs columns named {supplier} and {customer}: add or rename them, or name yours with the options supplierColumn and customerColumn. A table needs the same labels on its rows as on its columns."
        );
    }
}
