namespace SupplyChain.Importing.Tables;

/// <summary>Reads a table as its layout says, and guesses nothing. A first pass adds up each row; a second takes the links.</summary>
internal sealed class TableReader(Sheet sheet, ImportState state)
{
    // A negative flow of up to this share of its row is rounding, or a small correction.
    private const double Negligible = 0.01;

    // How many rows under the square may be its margins, beside a matrix of imports.
    private const int MaxMargins = 300;
    private const string Remedy = "Give every column a cell, and put quotes round a number that contains the separator.";

    private readonly TableLayout _layout = new(sheet, state.Options);
    private readonly List<Account> _accounts = [];
    private readonly Dictionary<int, SheetRow> _otherRows = [];
    private readonly double[] _purchases = new double[Sheet.MaxColumns];
    private int _negatives;
    private long _links;

    private ImportLog Log => state.Log;

    /// <summary>The first pass, after which the decimal mark is known. It gives the second.</summary>
    public Func<SupplyNetwork> AddUp()
    {
        int count = _layout.Square.Count;
        if (count > state.Limits.MaxFirms)
            throw NetworkBuilder.TooManyFirms(state.Limits);
        if (_layout.Square.LastOrDefault() >= Sheet.MaxColumns)
            throw Refusal("square", "The square reaches past the last column of a sheet.");
        int last = _layout.Margins.Append(_layout.Bottom + count + MaxMargins).Max();
        foreach (var row in sheet.Rows.TakeWhile(row => row.Number <= last))
        {
            if (_layout.IsFirm(row))
                _accounts.Add(_accounts.Count < count ? Read(row) : throw NotSquare("more"));
            else if (row.Number > (_layout.Headers.LastOrDefault()?.Number ?? 0) || _layout.Margins.Contains(row.Number))
                _otherRows[row.Number] = row;
        }
        return _accounts.Count == count && count > 0 ? Build : throw NotSquare(Whole(_accounts.Count));

        NetworkImportException NotSquare(string rows) =>
            Refusal(
                "square",
                $"The square {state.Options["square"]} has {Count(count, "column")} but {rows} rows that are read. Correct the option square, or name what is not a firm in ignoredRows or ignoredColumns."
            );
    }

    private SupplyNetwork Build()
    {
        var firms = new TableFirms([.. _accounts.Select(account => account.Heading)], _layout, state);
        var uses = _layout.FinalDemand;
        string rest = uses.Count == 0 ? "" : $" Final demand is {(uses.Count > 1 ? "the sum of " : "")}{_layout.Describe(uses)}.";
        Log.Note($"A table of {Count(_accounts.Count, "firm")} in {state.Options["square"]}; rows supply columns.{rest}");
        if (_purchases.Max() is > 0 and < 1)
            Log.Warn(
                "Every column of the square adds up to less than 1, as technical coefficients do, but they were read as flows. "
                    + "If they are coefficients, multiply each column by its sector's output."
            );

        double[] importsBelow = [.. Below("importsRow", firms).Select(Math.Abs)];
        bool keepsImports = state.Options["imports"] == "suppliers";
        var home = KeepOutput(firms.Labels, importsBelow, keepsImports);
        CheckBalance(firms, home.Output, importsBelow);
        var margins = Margins(firms);
        var added = margins.ValueAdded([.. firms.Columns.Select(column => _purchases[column])], home.Output);
        var employed = _layout.Jobs is null ? margins.Jobs() : [];
        state.Options = state.Options.Or("valueAddedRows", Ranges.OfRows(added)).Or("jobsRow", Ranges.OfRows(employed));
        var valueAdded = Attribute("valueAddedRows", "Value added", firms);
        var jobs = _layout.Jobs is null
            ? Attribute("jobsRow", "Employment", firms)
            : [.. _accounts.Select(account => (double?)Math.Max(0, account.Jobs))];
        Log.ThrowIfFaulty();

        var rows = sheet.Rows.TakeWhile(row => row.Number <= _layout.Bottom).Where(_layout.IsFirm);
        var flows = rows.Select(row => Array.ConvertAll(firms.Columns, column => Math.Max(0, Amount(row, column))));
        double[] sales = [.. _accounts.Select((account, firm) => account.Sales * home.Scales[firm])];
        var network = keepsImports
            ? new SuppliersAbroad([.. flows], home, firms, state).Build(sheet, _layout, margins)
            : new FlowNetwork(firms.Labels, home.Demand, sales, state).Build(Links(flows, home.Scales), _links);
        return firms.Describe(network, valueAdded, jobs);
    }

    private static IEnumerable<(Link, double)> Links(IEnumerable<double[]> flows, double[] scales)
    {
        foreach (var (supplier, row) in flows.Index())
            for (int customer = 0; customer < row.Length; customer++)
                if (row[customer] * scales[supplier] is > 0 and var flow)
                    yield return (new(supplier, customer), flow);
    }

    /// <summary>The rows that are no firms, up to the next table. A filter for domestic flows may leave none, and is then passed over.</summary>
    private MarginRows Margins(TableFirms firms)
    {
        int count = _accounts.Count;
        if (_otherRows.Count == 0 && _layout.Bottom - _layout.Top < count && sheet.Unfiltered is { } all)
            foreach (var row in all.SkipWhile(row => row.Number <= _layout.Bottom).Take(count + MaxMargins))
                _otherRows[row.Number] = row;
        var codes = _accounts.Select(account => Code(account.Heading[0].Text)).ToHashSet();
        var below = _otherRows.Values.Where(row => row.Number > _layout.Bottom).SkipWhile(IsFirm).TakeWhile(row => !IsFirm(row));
        var before = _otherRows.Values.Where(row => row.Number < _layout.Bottom).Reverse().TakeWhile(row => !IsFirm(row));
        return new(below.Concat(before.Reverse()).Take(MaxMargins), firms.Columns, state.Amounts.Mark ?? DecimalMark.Point);

        bool IsFirm(SheetRow row) => row[_layout.Label ?? -1].Text is not "" and var label && codes.Contains(Code(label));

        static string Code(string label) => label is ['D', 'O', 'M', '_', ..] or ['I', 'M', 'P', '_', ..] ? label[4..] : label;
    }

    private double?[] Attribute(string option, string what, TableFirms firms)
    {
        if (state.Options.IsNone(option))
            return new double?[_accounts.Count];
        double[] amounts = Below(option, firms);
        Log.Note($"{what} is from row {state.Options[option]}, and is {Wording.Amount(amounts.Sum())} in all.");
        var negative = firms.Labels.Where((_, firm) => amounts[firm] < 0 && amounts[firm] < -1e-6 * amounts.Max());
        Log.WarnOf(negative, list => $"{what} is negative for {list}, and was set to 0.");
        return [.. amounts.Select(amount => Math.Max(0, amount))];
    }

    private Account Read(SheetRow row)
    {
        CheckWidth(row);
        double sales = 0;
        List<(int Column, double Flow)> negatives = [];
        foreach (int column in _layout.Square)
        {
            double flow = Amount(row, column);
            _purchases[column] += flow;
            if (flow < 0)
                negatives.Add((column, flow));
            else if (flow > 0)
                (sales, _links) = (sales + flow, _links + 1);
        }
        double demand = _layout.FinalDemand.Sum(column => Amount(row, column));
        _negatives += negatives.Count;
        double most = state.Options["negativeFlows"] == "zero" ? double.MaxValue : Negligible * (sales + Math.Abs(demand));
        foreach (var (column, _) in negatives.Where(cell => -cell.Flow > most))
        {
            string cause =
                $"The flow to {_layout.Describe(column)} is negative ({Quote(row[column].Text)}), and more than 1% of its row.";
            Log.Fault(row, column, cause, "negativeFlows", Offer.To("negativeFlows", "zero", "To read such flows as 0"));
        }
        var heading = new SheetRow(row.Number, [row[_layout.Label ?? -1], row[_layout.Name ?? -1], row[_layout.Region ?? -1]]);
        double[] imports = [.. _layout.Imports.Select(column => Amount(row, column))];
        // A total that is only compared may hold anything.
        double? published = _layout is { FinalDemand: [], Output: { } total } ? Amount(row, total) : IfNumber(_layout.Output);
        return new(heading, sales, negatives.Sum(cell => cell.Flow), demand, imports, published, IfNumber(_layout.Jobs) ?? 0);

        double? IfNumber(int? column) => column is { } at && AmountReader.IsNumber(row[at]) ? Amount(row, at) : null;
    }

    // In a text file, a value too many or too few moves all that follow it to the wrong columns.
    private void CheckWidth(SheetRow row)
    {
        if (sheet.Separator is null || _layout.Headers.Count == 0)
            return;
        int named = _layout.Headers.Max(header => Array.FindLastIndex(header.Cells, cell => !cell.IsEmpty)) + 1;
        if (row.Cells.Length < named || row.FirstFilledFrom(_layout.Headers.Max(header => header.Cells.Length)) >= 0)
            Log.Fault(
                row,
                Math.Min(row.Cells.Length, named),
                $"The row has {row.Cells.Length} cells and the header has {named}. {Remedy}"
            );
    }

    /// <summary>For each firm, the sum of some rows under the square.</summary>
    private double[] Below(string option, TableFirms firms)
    {
        var rows = state.Options.Rows(option).ConvertAll(Row);
        return [.. firms.Columns.Select(column => rows.Sum(row => Amount(row, column)))];

        SheetRow Row(int number) =>
            _otherRows.GetValueOrDefault(number)
            ?? sheet.Unfiltered?.FirstOrDefault(row => row.Number == number)
            ?? throw Refusal(option, $"{option} names row {number}, which is empty or in the square.");
    }

    /// <summary>Makes each row's sales and final demand add up to its output, with neither below 0.</summary>
    private DomesticUses KeepOutput(List<string> labels, double[] importsBelow, bool keepsImports)
    {
        int count = labels.Count;
        var (scales, demand, output) = (new double[count], new double[count], new double[count]);
        int[] signs = [.. _layout.Imports.Select((_, column) => _accounts.Sum(account => account.Imports[column]) > 0 ? -1 : 1)];
        var (imported, overdrawn, byProduct) = (new double[count], new double[count], new double[count]);
        foreach (var (firm, (_, sales, negative, finalUse, imports, published, _)) in _accounts.Index())
        {
            double net = imports.Zip(signs, (amount, sign) => amount * sign).Sum() - importsBelow[firm];
            double rest =
                _layout.FinalDemand.Count > 0 ? finalUse + negative + net : published - sales - importsBelow[firm] ?? net;
            (output[firm], byProduct[firm]) = (sales + rest, Math.Max(0, -net));
            double made = Math.Max(0, output[firm]);
            scales[firm] = net < 0 ? made / (made - net) : 1;
            imported[firm] = sales * (1 - scales[firm]);
            demand[firm] = rest + imported[firm];
            if (demand[firm] < 0 || made == 0)
            {
                overdrawn[firm] = Math.Max(0, sales * scales[firm] - made);
                (scales[firm], demand[firm]) = (sales > 0 ? made / sales : 0, 0);
            }
        }

        if (_layout is { FinalDemand: [], Output: { } total })
            Log.Warn($"The table has no final demand, so it is what {_layout.Describe(total)} leaves after sales to firms.");
        double[] negatives = [.. _accounts.Select(account => -account.Negative)];
        Moved(negatives, Invariant($"{Count(_negatives, "negative flow")} set to 0, together {-negatives.Sum():G4}"));
        string source = _layout.ImportsRows.Count > 0 ? $"row {state.Options["importsRow"]}" : _layout.Describe(_layout.Imports);
        if (!keepsImports)
            Took(imported, $"Uses include the imports in {source}, so each row's were scaled to its domestic share.");
        string overdrawing = Count(overdrawn.Count(amount => amount > 0), "firm");
        Took(overdrawn, $"Final demand is negative for {overdrawing}, whose sales were scaled down to their output.");
        return new(scales, demand, output, byProduct);

        void Took(double[] amounts, string why) => Moved(amounts, $"{why} That took {Wording.Amount(amounts.Sum())} out");

        void Moved(double[] amounts, string what)
        {
            string share = Percent(amounts.Sum() / _accounts.Sum(account => account.Sales));
            if (amounts.Sum() > 0)
                Log.Warn(
                    $"{what}: {share} of the flows between firms, most from {Quote(labels[amounts.IndexOf(amounts.Max())])}."
                );
        }
    }

    private void CheckBalance(TableFirms firms, double[] output, double[] importsBelow)
    {
        var checks = new List<string>();
        if (_layout is { Output: { } total, FinalDemand: [_, ..] })
            Check("outputColumn", $"column {_layout.Describe(total)}", firm =>
                _accounts[firm].Published - importsBelow[firm] ?? output[firm]
            );
        if (_layout.OutputRow is { } row)
            Check("outputRow", $"the output in row {row}", firm => At(row, firm));
        else if (_layout.Costs.Count > 0)
            Check("costRows", "their columns' costs", firm =>
                _purchases[firms.Columns[firm]] + _layout.Costs.Sum(cost => At(cost, firm))
            );
        Log.ThrowIfFaulty();
        state.Balance =
            checks.Count == 0
                ? "The table has no totals to check the reading against."
                : $"The rows' uses match {string.Join(", and ", checks)}.";
        Log.Note(state.Balance);

        double At(int number, int firm) =>
            _otherRows.TryGetValue(number, out var below)
                ? AmountReader.Parse(below[firms.Columns[firm]], state.Amounts.Mark ?? DecimalMark.Point) ?? 0
                : 0;

        void Check(string option, string what, Func<int, double> publishedBy)
        {
            double[] published = [.. Enumerable.Range(0, output.Length).Select(publishedBy)];
            double miss = Sums.Miss(published, output);
            int worst = Enumerable.Range(0, output.Length).MaxBy(firm => Math.Abs(published[firm] - output[firm]));
            string example =
                $"{Quote(firms.Labels[worst])} has uses of {Wording.Amount(output[worst])} against {Wording.Amount(published[worst])}";
            checks.Add(miss < 1e-9 ? $"{what} exactly" : $"{what} to {Percent(miss)}");
            string read =
                    $"The flows were read from {state.Options["square"]}, and final demand from {state.Options["finalDemandColumns"]}.",
                cause = $"The table does not balance: the rows' uses miss {what} by {Percent(miss)}, and {example}. {read}";
            bool isOff =
                Math.Abs(published[worst] - output[worst]) > Math.Max(0.05 * Math.Abs(published[worst]), 0.5 * output.Length);
            if (miss > Sums.Loose && !Sums.Agree(published, output))
                Log.Fault(_accounts[worst].Heading, null, cause, option, Offer.To(option, "none", "To go without this check"));
            else if (isOff || !Sums.Agree(published, output))
                Log.Warn($"The rows' uses miss {what} by {Percent(miss)}: {example}.");
        }
    }

    private double Amount(SheetRow row, int column) => state.Amounts.Read(row, column) ?? 0;

    /// <summary>What one row adds up to.</summary>
    /// <param name="Sales">Its positive flows.</param>
    private sealed record Account(
        SheetRow Heading,
        double Sales,
        double Negative,
        double FinalUse,
        double[] Imports,
        double? Published,
        double Jobs
    );
}
