namespace SupplyChain.Importing;

/// <param name="Warnings">What was changed or assumed, which the user should check.</param>
/// <param name="Notes">How the file was read: its format, its layout and what was passed over.</param>
public sealed record ImportedNetwork(SupplyNetwork Network, IReadOnlyList<string> Warnings, IReadOnlyList<string> Notes)
{
    /// <summary>The options that read the file this way with no guessing.</summary>
    public ImportOptions Layout { get; init; } = new();

    /// <summary>One line on how well a table's reading meets its own totals; null for a list.</summary>
    public string? Balance { get; init; }

    /// <summary>The firms' output together, if the network fixes it.</summary>
    public double? TotalOutput => Network.FinalDemand?.Sum() + Network.Flows?.Sum();

    /// <summary>A changed network, with what still holds of all that was said, and more.</summary>
    internal ImportedNetwork With(SupplyNetwork changed, IEnumerable<string> warnings, IEnumerable<string> notes)
    {
        var standing = Warnings.Where(warning =>
            warning == FlowNetwork.NoFinalDemand ? changed.FinalDemand is null : !OverriddenStocks.IsWarning(warning)
        );
        return this with { Network = changed, Warnings = [.. standing.Union(warnings)], Notes = [.. Notes, .. notes] };
    }
}

/// <summary>How far the reading of a file is.</summary>
/// <param name="Share">From 0 to 1, over all stages.</param>
public sealed record ImportProgress(string Stage, double Share);

/// <summary>What one pass over a sheet reads with, and into.</summary>
internal sealed class ImportState(ImportOptions options, ImportLimits limits, ImportLog log)
{
    /// <summary>The file's sheets, as a table's imports may be on another.</summary>
    public Book Book { get; init; } = new([]);

    public ImportOptions Options { get; set; } = options;

    public ImportLimits Limits => limits;

    public ImportLog Log => log;

    public AmountReader Amounts { get; } = new(options.DecimalMark, log);

    public string? Balance { get; set; }
}

/// <summary>Makes a network of a list of links or an input-output table: opens the file, completes the layout, and reads by it.</summary>
public sealed class NetworkImporter(
    ImportFile file,
    ImportOptions options,
    ImportLimits limits,
    Action<ImportProgress>? report = null,
    CancellationToken cancellation = default
)
{
    private (string Name, double From, double To) _stage = ("Opening the file", 0, 0);
    private double _done;

    internal Book? Book { get; private set; }

    /// <summary>The sheet that was chosen, or the one most worth showing, before any filter.</summary>
    internal Sheet? Source { get; private set; }

    internal Proposal? Proposal { get; private set; }

    /// <summary>The sheets that hold a network, if there are several and none was chosen.</summary>
    internal List<Sheet> Choices { get; private set; } = [];

    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public static ImportedNetwork Import(byte[] file, ImportOptions? options = null, ImportLimits? limits = null) =>
        new NetworkImporter(new(file), options ?? new(), limits ?? new()).Import();

    /// <exception cref="NetworkImportException">The file is wrong, ambiguous or too large.</exception>
    public ImportedNetwork Import()
    {
        try
        {
            return ImportAsGiven();
        }
        catch (NetworkImportException refusal) when (refusal.Faults.Any(fault => fault.Offers.Length > 0))
        {
            report?.Invoke(new("Trying other layouts", _done));
            int most = file.Length < 8 << 20 ? 16 : 2;
            throw new NetworkImportException(Offer.Try(refusal.Faults, options, FaultsWith, most));
        }
    }

    private IReadOnlyList<ImportFault> FaultsWith(ImportOptions others) =>
        NetworkImportException
            .Try(new NetworkImporter(file, others, limits, null, cancellation) { Book = Book }.ImportAsGiven)
            .Faults;

    private ImportedNetwork ImportAsGiven()
    {
        if (options.CriticalShare is not (>= 0 and <= 1))
            throw Refusal("criticalShare", "criticalShare must be from 0 to 1.");
        report?.Invoke(new(_stage.Name, 0));
        var proposal = Proposal = Choose(Book ??= Book.Open(file, options, limits));
        proposal.Log.ThrowIfFaulty();
        var sheet = proposal.Sheet;

        var (state, build) = Read(proposal, proposal.TableLayout.DecimalMark);
        // A number such as 1.234 can come before the one that shows which mark the file uses.
        if (state.Amounts.SettleMark(sheet.Separator) is { } mark)
            (state, build) = Read(proposal, mark);
        state.Log.ThrowIfFaulty();
        _stage = ("Taking the links", 0.65, 1);
        var network = build();

        sheet.Report(network.Labels.Concat(network.FirmAttributes.Names?.OfType<string>() ?? []), state.Log);
        string format = sheet.Description + (state.Amounts.Mark == DecimalMark.Comma ? " Numbers have a decimal comma." : "");
        var layout = proposal.List is null ? proposal.Layout.Over(state.Options) : state.Options;
        string[] warnings = [.. proposal.Log.Warnings, .. state.Log.Warnings.Distinct()];
        return new(network, warnings, [format, .. state.Log.Notes, .. proposal.Log.Notes])
        {
            Layout = layout with { CriticalShare = state.Options.CriticalShare, DecimalMark = state.Amounts.Mark },
            Balance = state.Balance,
        };
    }

    private (ImportState, Func<SupplyNetwork>) Read(Proposal proposal, DecimalMark? mark)
    {
        _stage = proposal.List is null ? ("Adding up the rows", 0.35, 0.65) : ("Reading the links", 0, 0.9);
        var layout = proposal.List is null ? proposal.TableLayout : proposal.Layout;
        var state = new ImportState(layout with { DecimalMark = mark }, limits, new()) { Book = Book! };
        if (proposal.List is not { } header)
            return (state, new TableReader(proposal.Sheet, state).AddUp());
        if (options["imports"] == "suppliers")
            state.Log.Warn("This is a list of links, so the option imports changes nothing.");
        return (state, new LinkList(proposal.Sheet, header, state).Read(Book!.Chosen(options)));
    }

    private Proposal Choose(Book book)
    {
        _stage = ("Finding the layout", 0, 0.35);
        var parts = book.Chosen(options);
        if (options["firmsSheet"] is { } firms && parts.Count > 1)
            parts.Remove(book.Find(firms)!);
        var found = new List<(Sheet Source, Proposal Proposal)>();
        var refusals = new List<NetworkImportException>();
        foreach (var part in parts)
        {
            try
            {
                var source = LayoutGuesser.ChooseSeparator(part.Readings, options);
                Source = Source?.Lines >= source.Lines ? Source : source;
                if (LayoutGuesser.Propose(Prepare(source, book), options, limits) is { } proposal)
                    found.Add((source, proposal));
            }
            catch (NetworkImportException refusal) when (parts.Count > 1 && !refusal.TooLarge)
            {
                // An option that does not fit a sheet of notes may fit another.
                refusals.Add(refusal);
            }
        }

        // A sheet that only might be a table does not stand in the way of one that plainly is.
        var sure = found.FindAll(each => each.Proposal.IsPlain || !each.Proposal.Log.IsFaulty);
        var fitting =
            sure.FindAll(each => each.Proposal.IsPlain) is [_] plain ? plain
            : sure.Count > 0 ? sure
            : found;
        if (fitting.Count == 0)
            throw refusals.LastOrDefault() ?? NoLayout(parts);
        Source = fitting[0].Source;
        var readable = fitting.FindAll(each => !each.Proposal.Log.IsFaulty);
        Choices = fitting.Count > 1 ? [.. (readable.Count > 1 ? readable : fitting).Select(each => each.Source)] : [];
        if (Choices.Count > 0)
            throw Book.SeveralFit(Choices.Select(sheet => sheet.Name), "a network");
        var (chosen, others) = (fitting[0].Proposal, sure.Except(fitting).Select(each => each.Source.Name!));
        chosen.Log.WarnOf(others, list => $"The sheets {list} may hold tables too. To read one, set the option sheet.");
        return chosen;
    }

    private Sheet Prepare(Sheet source, Book book)
    {
        var sheet = (source with { Rows = Watched(source) }).WithCorner().Where(options);
        if (FinalDemandOf(source, book) is not { } demand)
            return sheet;
        var layout = sheet.Layout.With("finalDemandSheet", file.FinalDemand is null ? demand.Name : null);
        return (sheet with { Layout = layout }).Beside(LayoutGuesser.ChooseSeparator(demand.Readings, new()));
    }

    // pymrio keeps Y beside Z.
    private BookPart? FinalDemandOf(Sheet source, Book book)
    {
        if (file.FinalDemand is { } second)
            return Book.Open(second, new(), limits).Chosen(new()) is [var only]
                ? only
                : throw Refusal("finalDemandSheet", "The file of final demand must have one sheet.");
        if (options["finalDemandSheet"] is not null)
            return book.Named(options, "finalDemandSheet");
        return source.Name?.Split('/')[^1] is ['Z', '.', .. var type]
            ? book.Find($"{source.Name[..^(type.Length + 2)]}Y.{type}")
            : null;
    }

    private IEnumerable<SheetRow> Watched(Sheet sheet)
    {
        foreach (var row in sheet.Rows)
        {
            cancellation.ThrowIfCancellationRequested();
            double done = _stage.From + (_stage.To - _stage.From) * Math.Min(1, row.Number / (sheet.Lines + 1.0));
            if (done >= _done + 0.005)
                report?.Invoke(new(_stage.Name, _done = done));
            yield return row;
        }
    }

    private NetworkImportException NoLayout(List<BookPart> parts)
    {
        const string ofTable =
            "A table needs the same labels on its rows as on its columns, or totals that balance; otherwise state its flows with the option square, such as C5:BN68.";
        var numeric = Source?.Top().Where(row => row.Cells.Count(AmountReader.IsNumber) > Math.Max(7, row.Cells.Length / 2));
        if (numeric?.Count() > 7 && !options.States(OptionScope.List))
            return Refusal("square", $"Neither labels nor totals show which of these numbers are the flows. {ofTable}");
        string ends = $"{Quote(options["supplierColumn"] ?? "supplier")} and {Quote(options["customerColumn"] ?? "customer")}",
            ofList =
                $"A list of links needs columns named {ends}: add or rename them, or name yours with the options supplierColumn and "
                + "customerColumn, which in a bill of materials are its parts and their parents; an indented one has a levelColumn for the latter.";
        return Sheet.NoHeader(
            [.. parts.SelectMany(part => part.Readings)],
            $"{ofList} {ofTable}",
            [.. IndentedBill.Outlines(Source?.Top() ?? [])]
        );
    }
}
