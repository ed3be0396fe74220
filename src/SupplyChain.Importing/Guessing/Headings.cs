namespace SupplyChain.Importing.Guessing;

/// <summary>The rows above a square and the columns before it that say who its firms are. What is stated stands.</summary>
internal sealed class Headings
{
    private readonly NumberGrid _grid;
    private readonly SquareCandidate _square;

    public Headings(NumberGrid grid, SquareCandidate square, ImportOptions options)
    {
        (_grid, _square) = (grid, square);
        var stated = options.Rows("headerRows");
        var rows = options["headerRows"] is null
            ? HeaderRows()
            : [.. Enumerable.Range(0, square.Rows[0]).Where(row => stated.Contains(grid.Row(row).Number))];
        (Rows, FirstBelow) = (rows.ConvertAll(grid.Row), rows.LastOrDefault(-1) + 1);

        int left = square.Columns.Min();
        var before = Enumerable.Range(0, Math.Min(NumberGrid.LabelColumns, left)).ToList();
        if (grid.IsText(square.Rows[0], grid.Width - 1) && !square.Columns.Contains(grid.Width - 1))
            before.Add(grid.Width - 1);
        var filled = before.FindAll(column => !Texts(column).Contains(""));
        (Label, Region) = ChooseLabels(filled, before);
        (Label, Region) = (Stated("labelColumn", Label), Stated("regionColumn", Region));
        var names = filled.Where(column => column != Label && column != Region && AreNames(Texts(column)));
        Name = Stated("nameColumn", names.Cast<int?>().MaxBy(column => Length(Texts(column))));
        NameRow = Rows.FindLast(row =>
            (Name, Label) is (null, not null)
            && Array.ConvertAll(square.Columns, column => row[column].Text) is var texts
            && AreNames(texts)
            && Length(texts) > 1.5 * Length(Texts(Label))
        );

        int? Stated(string option, int? guessed) =>
            options[option] is null
                ? guessed
                : options.Columns(option, Rows, column => !square.Columns.Contains(column)).Cast<int?>().FirstOrDefault();
    }

    public List<SheetRow> Rows { get; }
    public int FirstBelow { get; }
    public int? Label { get; }
    public int? Region { get; }
    public int? Name { get; }
    public SheetRow? NameRow { get; }

    /// <summary>Each firm's label, and its region if that has a column of its own.</summary>
    public IEnumerable<(string Label, string? Region)> Firms =>
        Texts(Label).Zip(FilledDown(Region), (label, region) => (label, Region == Label || Region is null ? null : region));

    public string[] Texts(int? column) => [.. _square.Rows.Select(row => _grid.Text(row, column ?? -1))];

    private static int Length(string[] texts) => texts.Sum(text => text.Length);

    // How many regions there are, if each has its rows together.
    private static int? Blocks(string[] texts) =>
        texts.Distinct().Count() is > 1 and var count
        && texts.Zip(texts.Skip(1)).Count(pair => pair.First != pair.Second) == count - 1
            ? count
            : null;

    private string[] FilledDown(int? column) => TableFirms.FillDown(Texts(column));

    // The nearest rows above that are not amounts, from the highest that names most of the square's columns or one beside it.
    private List<int> HeaderRows()
    {
        var (left, right) = (_square.Columns.Min(), _square.Columns.Max());
        var above = Enumerable.Range(0, _square.Rows[0]).Reverse().Where(row => _grid.Row(row).FirstFilledFrom(left) >= 0);
        var near = above.SkipWhile(IsAmounts).TakeWhile(row => !IsAmounts(row)).Take(10).Reverse().ToList();
        var rows = near.SkipWhile(row => 2 * _square.Columns.Count(column => _grid.Text(row, column) != "") <= _square.Count)
            .ToList();
        if (_square.Match is var (header, _))
            rows.Add(header);
        var beside = Enumerable.Range(0, _grid.Width).Where(column => column > right && _grid.IsNumber(_square.Rows[0], column));
        foreach (int column in beside.Where(column => rows.Count > 0 && rows.TrueForAll(row => _grid.Text(row, column) == "")))
            rows.AddRange(near.Where(row => _grid.IsText(row, column)).TakeLast(1));
        return [.. rows.Distinct().Order()];

        bool IsAmounts(int row)
        {
            var (amounts, isBare) = (_grid.Across(row, [.. _square.Columns.Order()]), _square.Match is null);
            bool mayHead = _grid.Text(row, 0) == "" || (isBare && amounts[^1] > 0 && (amounts.Length > 4 || left == 0));
            return !(row <= _square.Match?.Row)
                && 2 * _square.Columns.Count(column => _grid.IsText(row, column)) < _square.Count
                && _square.Columns.Any(column => _grid.IsNumber(row, column))
                && !(NumberGrid.IsNumbering(amounts) && (amounts.Length > 4 || isBare))
                && !(NumberGrid.MayBeCodes(amounts) && mayHead);
        }
    }

    private (int? Label, int? Region) ChooseLabels(List<int> filled, List<int> before)
    {
        // Line numbers label a firm only if nothing else does, or if they are all that the header has.
        var (first, matched) = (_square.Rows[0], _square.Match?.Column ?? -1);
        int next = Math.Min(_square.Rows[^1] + 1, _grid.Count - 1);
        bool countsTotal =
            Vocabulary.IsTotal(_grid.NameOf(next, _square.Columns.Min())) && _grid.Text(next, matched) is [>= '0' and <= '9', ..];
        int? preferred =
            _square.IsNumbered && _grid.IsNumber(first, matched) && (countsTotal || !_square.IsExact) ? null : matched;
        var ranked = filled.OrderBy(at => (at != preferred, NumberGrid.IsNumbering(_grid.Down(at, _square.Rows)))).ToList();
        var regions = ranked.Union(before).Where(at => FilledDown(at) is [not "", ..] texts && Blocks(texts) < _square.Count);
        foreach (int column in ranked)
        {
            string[] texts = Texts(column);
            if (texts.Distinct().Count() == _square.Count)
                return (column, HaveRegions([.. texts.Select(TableFirms.Split)]) ? column : null);
            foreach (int region in regions.Where(region => texts.Zip(FilledDown(region)).Distinct().Count() == _square.Count))
                return (column, region);
        }
        return (_square.Match?.Column ?? ranked.Cast<int?>().FirstOrDefault(at => _grid.IsText(first, at!.Value)), null);

        bool HaveRegions(List<(string Region, string Sector)?> parts) =>
            !parts.Contains(null)
            && 2 * Blocks([.. parts.Select(part => part!.Value.Region)]) <= _square.Count
            && parts.DistinctBy(part => part!.Value.Sector).Count() is > 1 and var sectors
            && 2 * sectors <= _square.Count + 1;
    }

    private bool AreNames(string[] texts) =>
        texts.All(text => text.Count(char.IsLetter) > text.Count(char.IsDigit))
        && ((Region ?? -1) == Label || 10 * texts.Zip(FilledDown(Region)).Distinct().Count() >= 9 * _square.Count)
        && texts.Distinct().Count() > 1
        && Length(texts) >= 0.7 * Length(Texts(Label))
        && !texts.Select(Labels.Key).SequenceEqual(Texts(Label).Select(Labels.Key));
}
