using SupplyChain.Model.Networks;

namespace SupplyChain.Importing;

/// <param name="Warnings">What was changed or assumed, which the user should check.</param>
/// <param name="Notes">How the file was read: its format, its layout and what was passed over.</param>
public sealed record ImportedNetwork(SupplyNetwork Network, IReadOnlyList<string> Warnings, IReadOnlyList<string> Notes);

/// <summary>Reads a link list or an input-output table from CSV, TSV or xlsx. The format is told from the content.</summary>
public static class NetworkImporter
{
    private const int HeaderSearchRows = 80;

    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public static async Task<ImportedNetwork> ImportAsync(
        Stream file,
        ImportOptions? options = null,
        ImportLimits? limits = null,
        CancellationToken cancellation = default
    )
    {
        limits ??= new();
        using var content = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        while (await file.ReadAsync(buffer, cancellation) is > 0 and int read)
        {
            CheckSize(content.Length + read, limits);
            content.Write(buffer, 0, read);
        }
        var bytes = new ArraySegment<byte>(content.GetBuffer(), 0, (int)content.Length);
        return await Task.Run(() => Import(bytes, options, limits, cancellation), cancellation);
    }

    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public static ImportedNetwork Import(
        ArraySegment<byte> file,
        ImportOptions? options = null,
        ImportLimits? limits = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        limits ??= new();
        CheckSize(file.Count, limits);
        if (options.CriticalShare is not (>= 0 and <= 1))
            throw new NetworkImportException(new ImportFault("criticalShare must be from 0 to 1.") { Option = "criticalShare" });

        var (sheet, layout) = WorkbookSheets.IsWorkbook(file)
            ? ChooseSheet(WorkbookSheets.Open(file, options.Sheet, limits), options)
            : ChooseSeparator(TextSheets.Open(file, options.Encoding), options);
        sheet = sheet with { Rows = sheet.Rows.Select(row => UnlessCancelled(row, cancellation)) };

        var reading = Read(options.DecimalMark);
        // A number such as 1.234 can come before the one that shows which mark the file uses.
        if (reading.Amounts.SettleMark(sheet.Separator) is { } mark)
            reading = Read(mark);
        reading.Log.ThrowIfFaulty();
        var network = reading.Builder.Build(options.CriticalShare);
        if (sheet.IsEncodingAssumed)
            TextEncodings.WarnOfAssumption(network.Labels, reading.Log);
        if (sheet.HiddenRows.Count > 0)
            reading.Log.Warn($"Hidden rows were read like the others: {sheet.HiddenRows}. To leave them out, delete them.");
        return new(network, reading.Log.Warnings, [sheet.Description, .. reading.Log.Notes, .. reading.Amounts.Notes]);

        ImportState Read(DecimalMark? decimalMark)
        {
            var log = new ImportLog();
            var state = new ImportState(options, log, new AmountReader(decimalMark, log), new NetworkBuilder(limits, log));
            layout.Read(sheet, state);
            return state;
        }
    }

    /// <summary>Refuses a file by its size alone, before any of it is read.</summary>
    public static void CheckSize(long bytes, ImportLimits limits)
    {
        if (bytes > limits.MaxFileBytes)
            throw NetworkImportException.OverLimit(
                $"The file is larger than the limit of {limits.MaxFileBytes:N0} bytes",
                nameof(limits.MaxFileBytes)
            );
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
        {
            string names = Wording.List(found.Select(each => each.Sheet.Name));
            string cause = $"The sheets {names} each hold a network. Choose one with the option sheet.";
            throw new NetworkImportException(new ImportFault(cause) { Option = "sheet" });
        }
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
        var widest = sheets
            .SelectMany(sheet => sheet.Top(10))
            .MaxBy(row => row.Cells.Count(cell => !cell.IsEmpty && !AmountReader.IsNumber(cell)));
        if (widest is null)
        {
            // Reading on reports a first row that cannot be parsed.
            _ = sheets.Any(sheet => sheet.Rows.Any());
            return new(new ImportFault("The file is empty."));
        }
        string supplier = Wording.Quote(options.SupplierColumn ?? "supplier");
        string customer = Wording.Quote(options.CustomerColumn ?? "customer");
        return new(
            new ImportFault(
                $"No header was found; this row has {Wording.List(widest.Filled)}. A list of links needs columns named {supplier} and "
                    + $"{customer}: add or rename them, or name yours with the options supplierColumn and customerColumn. "
                    + "A table needs the same labels on its rows as on its columns.",
                widest.Number
            )
        );
    }
}
