using SupplyChain.Model.Networks;
using static System.FormattableString;

namespace SupplyChain.Importing.Attributes;

/// <summary>A table with a row for each firm, and a column for each attribute.</summary>
internal sealed class FirmFile(SupplyNetwork network, ImportOptions options) : IAttributeFile
{
    private const string Output = "output";

    private readonly NameIndex _firms = new(network);

    public string Expected =>
        $"A table of firms needs a column of their labels, and one headed {string.Join(", ", AttributeKind.OfFirms.Select(kind => kind.Name))} or output.";

    public int RateHeader(SheetRow row) =>
        row.Filled.Count() < 2 ? 0 : row.Filled.Count(text => IsOutput(text) || AttributeUnder(text) is not null);

    public SupplyNetwork Read(Sheet sheet, SheetRow header, ImportLog log)
    {
        var all = Enumerable.Range(0, header.Cells.Length).Where(column => !header[column].IsEmpty || column == 0).ToList();
        var sample = sheet.Below(header).Take(200).ToList();
        int labels = all.MaxBy(column =>
            (
                Vocabulary.Squeezed(header[column].Text) == "firm",
                sample.Select(row => _firms.Find(row[column].Text)).OfType<string>().Distinct().Count()
            )
        );
        var columns = all.FindAll(column =>
            column != labels && (IsOutput(header[column].Text) || AttributeUnder(header[column].Text) is not null)
        );
        // "name" wins over "description", but two of a name are a mistake.
        columns = [.. columns.GroupBy(column => AttributeUnder(header[column].Text)).Select(Choose)];
        if (columns.Count == 0)
            log.Fault(header, null, Expected);
        if (
            all.Except([labels, .. columns]).Select(column => header[column].Text).Where(text => text != "").ToList()
            is [_, ..] unused
        )
            log.Warn($"Columns not used: {Wording.List(unused)}.");

        var numbers = network.Labels.Index().ToDictionary(firm => firm.Item, firm => firm.Index);
        var rows = new Dictionary<int, SheetRow>();
        foreach (var row in sheet.Below(header))
        {
            if (_firms.Find(row[labels].Text) is null && (Vocabulary.IsFootnote(row) || Vocabulary.IsTotal(row[labels].Text)))
                continue;
            if (sheet.Separator is not null && row.FirstFilledFrom(header.Cells.Length) is >= 0 and int beyond)
                log.Fault(
                    row,
                    beyond,
                    "The row has more values than the header has names. Put quotes round one that contains the separator."
                );
            else if (
                _firms.Read(row, labels) is { } label
                && !rows.TryAdd(numbers[label], row)
                && !row.Filled.SequenceEqual(rows[numbers[label]].Filled)
            )
                log.Fault(row, labels, Invariant($"{Wording.Quote(label)} has row {rows[numbers[label]].Number} as well."));
        }
        _firms.Report("firm", log);
        if (rows.Count == 0)
            log.Fault(header, null, "The file has a header, but no firm of the network under it.");
        log.Note(
            Invariant(
                $"A table of firms gave {Wording.List(columns.Select(column => header[column].Text))} for {rows.Count:N0} of {network.Firms:N0} firms."
            )
        );

        var ofDemand = columns.FindAll(column =>
            IsOutput(header[column].Text) || AttributeKind.FinalDemand.Heads(header[column].Text)
        );
        var values = columns.Except(ofDemand).ToDictionary(column => AttributeUnder(header[column].Text)!, ReadColumn);
        var described = network.WithValues(attribute => values.GetValueOrDefault(attribute));
        return ofDemand.Count == 0 ? described : WithFinalDemand(described, rows, header, ofDemand, sheet, log);

        int Choose(IGrouping<AttributeKind?, int> rivals)
        {
            var exact = rivals
                .Where(column =>
                    Vocabulary.Squeezed(header[column].Text).Equals(rivals.Key?.Name, StringComparison.OrdinalIgnoreCase)
                )
                .ToList();
            if ((exact.Count > 0 ? exact : [.. rivals]) is [_, var second, ..])
                log.Fault(header, second, $"Two columns give the firms' {rivals.Key?.Name ?? Output}. Remove or rename one.");
            return exact.Concat(rivals).First();
        }

        Func<int, object?> ReadColumn(int column)
        {
            var attribute = AttributeUnder(header[column].Text)!;
            bool isPercent = attribute.Unit == Unit.Share && header[column].Text.Contains('%');
            object?[] read = new object?[network.Firms];
            foreach (var (firm, row) in rows.Where(entry => !entry.Value[column].IsUnsaid()))
            {
                var cell =
                    isPercent && row[column] is { Number: null or > 1 } plain ? new(plain.Text.TrimEnd('%') + "%") : row[column];
                if ((read[firm] = attribute.Parse(cell, options.DecimalMark)) is null)
                    log.Fault(row, column, attribute.Complaint(row[column]));
            }
            return firm => read[firm];
        }
    }

    private static bool IsOutput(string header) => Vocabulary.Squeezed(header) is Output or "totaloutput";

    private static AttributeKind? AttributeUnder(string header) =>
        AttributeKind.OfFirms.FirstOrDefault(attribute => attribute.Heads(header) || attribute.Heads(header, "firm"));

    private SupplyNetwork WithFinalDemand(
        SupplyNetwork described,
        Dictionary<int, SheetRow> rows,
        SheetRow header,
        List<int> columns,
        Sheet sheet,
        ImportLog log
    )
    {
        if (network.Flows is not { } flows)
        {
            log.Warn("Final demand and output were left out, since the network has no flows.");
            return described;
        }
        double[] sales = new double[network.Firms];
        for (int link = 0; link < flows.Count; link++)
            sales[network.Links[link].Supplier] += flows[link];

        // A firm with both gets its final demand, which is read last.
        columns = [.. columns.OrderByDescending(column => IsOutput(header[column].Text))];
        var cells = rows.SelectMany(entry => columns.Select(column => (Firm: entry.Key, Row: entry.Value, Column: column)))
            .Where(cell => !cell.Row[cell.Column].IsUnsaid())
            .ToList();
        var amounts = new AmountReader(
            options.DecimalMark ?? AmountReader.MarkOf(rows.Values.SelectMany(row => columns.Select(column => row[column]))),
            log
        );
        double?[] demand =
        [
            .. Enumerable
                .Range(0, network.Firms)
                .Select(firm => network.FinalDemand?[firm] ?? network.FirmAttributes.FinalDemand?[firm]),
        ];
        foreach (var (firm, row, column) in cells)
        {
            bool isOutput = IsOutput(header[column].Text);
            if (amounts.Read(row, column) - (isOutput ? sales[firm] : 0) is not { } amount)
                continue;
            if (amount < (isOutput ? -0.001 * sales[firm] : 0))
                log.Fault(
                    row,
                    column,
                    isOutput
                        ? Invariant($"The output is less than the firm's sales to other firms, {sales[firm]:G6}.")
                        : "Final demand must be 0 or more."
                );
            else if (amount <= 0 && sales[firm] == 0)
                log.Fault(row, column, "The firm sells to no other, so this leaves it without output.");
            demand[firm] = Math.Max(0, amount);
        }
        amounts.SettleMark(sheet.Separator);

        if (
            network.FinalDemand is { } own
            && Enumerable
                .Range(0, own.Count)
                .Count(firm => Math.Abs(own[firm] - demand[firm]!.Value) > 1e-9 * (own[firm] + sales[firm]))
                is > 0
                    and int changed
        )
            log.Warn($"The network's own final demand was replaced for {Wording.Count(changed, "firm")}.");
        if (!demand.Contains(null))
            return new SupplyNetwork(network.Labels, network.Links, flows, demand.Select(amount => amount!.Value)).With(
                described.FirmAttributes with
                {
                    FinalDemand = null,
                },
                described.LinkAttributes
            );
        log.Note(
            $"{Wording.Count(demand.Count(amount => amount is null), "firm")} without final demand will get it from the parameter inputShare."
        );
        return described.With(described.FirmAttributes with { FinalDemand = demand });
    }
}
