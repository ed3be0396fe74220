using SupplyChain.Model.Networks;

namespace SupplyChain.Importing.Attributes;

/// <summary>The tables that describe a network further.</summary>
public enum AttributeTable
{
    Firms,
    Needs,
}

internal interface IAttributeFile
{
    /// <summary>What the file should look like, for one that does not.</summary>
    string Expected { get; }

    /// <summary>How many of the row's cells fit a header.</summary>
    int RateHeader(SheetRow row);

    SupplyNetwork Read(Sheet sheet, SheetRow header, ImportLog log);
}

/// <summary>Gives a network the attributes in a table of firms or of needs.</summary>
public static class AttributeImporter
{
    /// <summary>The options that apply.</summary>
    public static IReadOnlyList<ImportOption> Options { get; } =
    [.. ImportOptions.All.Where(option => option.Scope == OptionScope.File)];

    /// <param name="earlier">The network, with what was said of it so far.</param>
    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public static ImportedNetwork Add(
        ImportedNetwork earlier,
        AttributeTable table,
        ImportFile file,
        ImportOptions? options = null,
        ImportLimits? limits = null
    )
    {
        options ??= new();
        var network = earlier.Network;
        IAttributeFile reader = table == AttributeTable.Firms ? new FirmFile(network, options) : new NeedsFile(network, options);
        var readings = Book.Open(file, options, limits ?? new()).Chosen(options).SelectMany(part => part.Readings).ToList();
        var headers = (
            from sheet in readings
            let header = sheet.Top(40).MaxBy(reader.RateHeader)
            where header is not null && reader.RateHeader(header) > 0
            orderby reader.RateHeader(header) descending
            select (Sheet: sheet, Header: header)
        ).ToList();
        if (headers is not [var (chosen, found), ..])
            throw Sheet.NoHeader(readings, reader.Expected);
        if (
            headers
                .DistinctBy(each => each.Sheet.Name)
                .Count(each => 2 * reader.RateHeader(each.Header) > reader.RateHeader(found)) > 1
        )
            throw Book.SeveralFit(headers.Select(each => each.Sheet.Name).Distinct(), "such a table");

        var log = new ImportLog();
        var described = reader.Read(chosen.Where(options), found, log);
        log.ThrowIfFaulty();
        chosen.Report(described.FirmAttributes.Names?.OfType<string>() ?? [], log);
        var standing = earlier.Warnings.Where(warning => described.FinalDemand is null || warning != FlowNetwork.NoFinalDemand);
        return earlier with
        {
            Network = described,
            Warnings = [.. standing.Union(log.Warnings)],
            Notes = [.. earlier.Notes, .. log.Notes],
        };
    }
}
