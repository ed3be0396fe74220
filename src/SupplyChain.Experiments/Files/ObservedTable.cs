using System.Text.RegularExpressions;
using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;
using SupplyChain.Importing.Reading;
using SupplyChain.Importing.Sheets;

namespace SupplyChain.Experiments.Files;

internal enum ObservedValues
{
    Guess,
    PercentChange,
    Change,
    Index,
    Share,
    Level,
}

/// <summary>Reads observed output with its times across or down, or with a row for each time and firm.</summary>
internal sealed partial class ObservedTable(Parameters economy, Units units, DateOnly? firstDay, ObservedValues values)
{
    private readonly ImportLog _log = new();

    /// <exception cref="NetworkImportException">It is no such table.</exception>
    public Observations Read(byte[] bytes)
    {
        using var file = new ImportFile(bytes);
        var limits = new ImportLimits { MaxFileBytes = 1 << 24, MaxUnpackedBytes = 1 << 26 };
        var sheets = Book.Open(file, new(), limits).Chosen(new()).SelectMany(part => part.Readings).ToList();
        var tables = sheets
            .Where(sheet => sheet.Separator != ' ' && Entries(sheet.Top()).Any())
            .DistinctBy(sheet => sheet.Name)
            .ToList();
        if (tables is not [var sheet])
            throw tables is []
                ? Sheet.NoHeader(
                    sheets,
                    "It needs dates or steps, across the top with a row for each firm, or down the side with a column for each."
                )
                : Refusal($"The sheets {Wording.List(tables.Select(table => table.Name!))} each hold such a table. Keep one.");

        var filled = Entries([.. sheet.Rows]).Where(entry => !Gap().IsMatch(entry.Value.Text));
        var (entries, firms) = OfKnownFirms(filled.Take(ObservedField.MaxCount + 1));
        int[] steps = ObservedTimes.Steps([.. entries.Select(entry => entry.Time)], firstDay, units);
        Observation[] read =
        [
            .. Numbers(entries, sheet.Separator).Select((number, at) => new Observation(steps[at], firms[at], number)),
        ];
        _log.ThrowIfFaulty();
        if (steps.All(step => step < 0))
            throw Refusal("It has no number from the first day on.");
        if (steps.Count(step => step < 0) is > 0 and var early)
            _log.Warn($"{Format.Count(early, "number")} from before the first day {(early == 1 ? "was" : "were")} not fitted.");

        var share = ShareOfNormal(read, inPercent: entries.Exists(entry => entry.Value.Text.Contains('%')));
        foreach (var (entry, seen) in entries.Zip(read).Where(one => !ObservedField.Output.Contains(share(one.Second))))
            Refuse(
                entry,
                $"would be an output of {Format.Percent(share(seen))} of normal. Say in observed.values what the numbers are."
            );
        _log.ThrowIfFaulty();
        return new(
            [.. read.Where(one => one.Step >= 0).Select(one => one with { Output = Math.Round(share(one), 12) })],
            [.. _log.Warnings.Select(warning => $"In the observations: {warning}")]
        );
    }

    internal static NetworkImportException Refusal(string why) => new(new ImportFault(why));

    /// <summary>Every cell that stands for an observation. Titles and footnotes fill only the first column, and are passed over.</summary>
    private static IEnumerable<Entry> Entries(List<SheetRow> rows)
    {
        rows = rows.FindAll(row => row.FirstFilledFrom(1) >= 0);
        for (int top = 0; top < Math.Min(rows.Count - 1, 10); top++)
        {
            var (header, body) = (rows[top], rows[(top + 1)..]);
            int[] columns = [.. Enumerable.Range(0, header.Cells.Length)];
            int time = Array.FindIndex(columns, column =>
                TimeHeading().IsMatch(header[column].Text)
                    ? ObservedTimes.IsTime(body[0][column].Text)
                    : !ObservedTimes.IsDate(header[column].Text) && ObservedTimes.IsDate(body[0][column].Text)
            );
            int firm = Array.FindIndex(columns, column => FirmHeading().IsMatch(header[column].Text));
            int[] across = [.. columns.Skip(1).Where(column => ObservedTimes.IsTime(header[column].Text))];
            int[] series = [.. columns.Where(column => column != time && column != firm && !header[column].IsEmpty)];
            if (time < 0 && across.Length > 0)
                return body.SelectMany(
                    _ => across,
                    (row, column) => new Entry(row, column, header[column].Text, row, Math.Max(firm, 0))
                );
            if (time >= 0 && firm < 0)
                return body.SelectMany(_ => series, (row, column) => new Entry(row, column, row[time].Text, header, column));
            if (
                time >= 0
                && (series.Length == 1 ? series : Array.FindAll(series, column => WholeEconomy().IsMatch(header[column].Text)))
                    is [var value]
            )
                return body.Select(row => new Entry(row, value, row[time].Text, row, firm, MayLackAFirm: true));
        }
        return [];
    }

    private void Refuse(Entry entry, string why) =>
        _log.Fault(entry.Row, entry.Column, $"{Wording.Quote(entry.Value.Text)} {why}");

    /// <summary>Those whose labels match a firm, or stand for the whole economy, and those firms.</summary>
    private (List<Entry> Entries, List<int?> Firms) OfKnownFirms(IEnumerable<Entry> entries)
    {
        var labels = economy.Network?.Labels ?? [.. Enumerable.Range(0, economy.FirmCount).Select(firm => Invariant($"{firm}"))];
        var index = economy.Network is { } network ? new NameIndex(network) : new(labels);
        var numbers = labels.Index().ToLookup(one => one.Item, one => one.Index);
        (List<Entry> Entries, List<int?> Firms) known = ([], []);
        foreach (var (count, entry) in entries.Index())
        {
            if (count == ObservedField.MaxCount)
                throw Refusal($"It has more than {Format.Count(count)} numbers.");
            bool isTotal =
                entry.Label == "" ? entry.MayLackAFirm : index.Find(entry.Label) is null && WholeEconomy().IsMatch(entry.Label);
            string? label = isTotal ? null : index.Read(entry.LabelRow, entry.LabelColumn);
            if (label is null && !isTotal)
                continue;
            known.Entries.Add(entry);
            known.Firms.Add(label is null ? null : numbers[label].First());
        }
        index.Report("firm", _log);
        return known;
    }

    // Output is rarely written with thousands apart, so a mark that could be either is a decimal one.
    private List<double> Numbers(List<Entry> entries, char? separator)
    {
        var cells = entries.ConvertAll(entry => entry.Value with { Text = entry.Value.Text.TrimEnd('%', ' ', '\u00a0') });
        var mark = AmountReader.MarkOf(cells)
            ?? (separator != ',' && cells.Exists(cell => cell.Text.Contains(',')) ? DecimalMark.Comma : DecimalMark.Point);
        foreach (var (entry, _) in entries.Zip(cells).Where(one => AmountReader.Parse(one.Second, mark) is null))
            Refuse(entry, "is no number.");
        return cells.ConvertAll(cell => AmountReader.Parse(cell, mark) ?? 0);
    }

    private Func<Observation, double> ShareOfNormal(Observation[] numbers, bool inPercent)
    {
        double[] sizes = [.. numbers.Select(one => Math.Abs(one.Output)).Order()];
        var kind =
            values != ObservedValues.Guess ? values
            : numbers.Any(one => one.Output < 0)
                ? (inPercent || sizes[^1] > 2 ? ObservedValues.PercentChange : ObservedValues.Change)
            : numbers.Any(one => one.Step < 0) || sizes[sizes.Length / 2] > 150 ? ObservedValues.Level
            : inPercent || sizes[sizes.Length / 2] > 2 ? ObservedValues.Index
            : ObservedValues.Share;
        if (values == ObservedValues.Guess)
            _log.Warn(
                $"The numbers were taken for {ObservedField.Values.Shown![(int)kind]}. If they are not, say so in observed.values."
            );

        var normal = numbers
            .GroupBy(one => one.Firm ?? -1)
            .ToDictionary(
                series => series.Key,
                series =>
                    series.Where(one => one.Step < 0).DefaultIfEmpty(series.MinBy(one => one.Step)!).Average(one => one.Output)
            );
        return one =>
            kind switch
            {
                ObservedValues.PercentChange => 1 + one.Output / 100,
                ObservedValues.Change => 1 + one.Output,
                ObservedValues.Index => one.Output / 100,
                ObservedValues.Level => one.Output / normal[one.Firm ?? -1],
                _ => one.Output,
            };
    }

    [GeneratedRegex(@"\A(dates?|steps?|days?|weeks?|months?|time|period|t|time_period)\z", RegexOptions.IgnoreCase)]
    private static partial Regex TimeHeading();

    [GeneratedRegex(@"\A(firms?|sectors?|industry|code|label|company|plant|nace(_r2)?)\z", RegexOptions.IgnoreCase)]
    private static partial Regex FirmHeading();

    [GeneratedRegex(
        @"\A(all|total( output| economy)?|(whole )?economy|output|(obs_)?value|index|change|observed)\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WholeEconomy();

    [GeneratedRegex(@"\A([-–—.…:]*|#?n[/.]?a\.?|nan|null)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Gap();

    private sealed record Entry(
        SheetRow Row,
        int Column,
        string Time,
        SheetRow LabelRow,
        int LabelColumn,
        bool MayLackAFirm = false
    )
    {
        public SheetCell Value => Row[Column];

        public string Label => LabelRow[LabelColumn].Text;
    }
}
