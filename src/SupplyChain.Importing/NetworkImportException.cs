namespace SupplyChain.Importing;

/// <summary>One reason why a file was refused. Rows and columns count from 1, as in a spreadsheet.</summary>
public sealed record ImportFault(string Cause, int? Row = null, int? Column = null)
{
    /// <summary>The import option that is at fault, or that settles the question.</summary>
    public string? Option { get; init; }

    /// <summary>Options that may settle it. The importer tries each before it names it.</summary>
    internal Offer[] Offers { get; init; } = [];

    public override string ToString() =>
        Row is null ? Cause : $"Row {Row}{(Column is null ? "" : $", column {Column}")}: {Cause}";
}

/// <summary>A file is wrong, ambiguous or too large, so no network was made from it.</summary>
public sealed class NetworkImportException(IReadOnlyList<ImportFault> faults) : Exception(string.Join('\n', faults))
{
    public NetworkImportException(ImportFault fault)
        : this([fault]) { }

    internal NetworkImportException(string cause, int? row = null, int? column = null, string? option = null)
        : this(new ImportFault(cause, row, column) { Option = option }) { }

    public IReadOnlyList<ImportFault> Faults { get; } = faults;

    /// <summary>Whether the file passed one of the <see cref="ImportLimits"/>.</summary>
    public bool TooLarge { get; private init; }

    internal static NetworkImportException OverLimit(string cause, string? setting = null, string advice = "") =>
        new($"{cause}{(setting is null ? "" : $" (setting Limits:Import:{setting})")}.{advice}") { TooLarge = true };

    /// <summary>The network, or else why there is none.</summary>
    internal static (ImportedNetwork? Network, IReadOnlyList<ImportFault> Faults) Try(Func<ImportedNetwork> import)
    {
        try
        {
            return (import(), []);
        }
        catch (NetworkImportException refusal)
        {
            return (null, refusal.Faults);
        }
    }
}
