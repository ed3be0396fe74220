using Keys = (string[] Rows, string[] Columns);

namespace SupplyChain.Importing.Guessing;

/// <summary>Finds squares where a column of labels and a row of headers run alike, even with other prefixes.</summary>
internal static partial class LabelMatches
{
    private const int MaxHeaderRow = 40;

    /// <summary>The longest matches, the exact ones first.</summary>
    public static List<SquareCandidate> In(NumberGrid grid)
    {
        var labelColumns = Enumerable.Range(0, Math.Min(NumberGrid.LabelColumns, grid.Width)).Union([grid.Width - 1]);
        var rows = Enumerable.Range(0, grid.Count);
        var labels = labelColumns.ToDictionary(at => at, at => Spellings.Of(rows.Select(row => grid.Text(row, at))));
        var found = new List<SquareCandidate>();
        bool isBelowAmounts = false;
        for (int row = 0; row < Math.Min(MaxHeaderRow, grid.Count - 1); row++)
        {
            var cells = Enumerable.Range(0, grid.Length(row));
            bool hasWords = 2 * cells.Count(column => grid.IsText(row, column)) > grid.Length(row);
            // Numbers are a header only above the first row of amounts, and with no number in the corner.
            if (!hasWords && isBelowAmounts)
                continue;
            double[] amounts = grid.Across(row, [.. cells.Skip(1).Where(column => grid.IsNumber(row, column))]);
            isBelowAmounts |= !hasWords && 2 * amounts.Length > grid.Length(row) && !NumberGrid.MayBeCodes(amounts);
            var header = Spellings.Of(grid.Row(row).Cells.Select(cell => cell.Text));
            foreach (int column in labelColumns.Where(column => hasWords || !grid.IsNumber(row, column)))
            {
                var (spelt, corner) = (labels[column], (row, column));
                var exact = Pair(grid, corner, (spelt.Exact, header.Exact), spelt.Plain);
                found.Add(exact with { IsExact = true });
                var loose = LooseKeys(spelt, header, corner).Select(keys => Pair(grid, corner, keys, spelt.Plain));
                found.AddRange(loose.Where(match => (hasWords || !isBelowAmounts) && match.Count > Math.Max(1, exact.Count)));
            }
            found.RemoveAll(match => match.Count == 0 || IsChance(grid, match));
        }
        int most = found.Select(match => match.Count).DefaultIfEmpty().Max();
        var longest = found.Where(match => 3 * match.Count >= most).OrderBy(match => match.Misspelt.Length - match.Count).Take(6);
        var ranked = longest.OrderBy(match => (!match.IsExact, match.IsInOrder));
        return [.. ranked.SelectMany(match => new[] { Fill(grid, match), match }).Distinct()];
    }

    /// <summary>Whether two labels are one code under two prefixes, as DOM_01 and IMP_01 are.</summary>
    public static bool DifferInPrefix(string one, string other) =>
        one != other && TableFirms.Split(one) is ({ Length: < 5 }, var code) && code == TableFirms.Split(other)?.Sector;

    /// <summary>Pairs the rows and columns that stand alike between labels that match, if there are enough to vouch for them.</summary>
    private static SquareCandidate Fill(NumberGrid grid, SquareCandidate match)
    {
        if (match is not { Count: > 3, IsInOrder: true, Match: var (header, labels), Rows: var rows, Columns: var columns })
            return match;
        var gaps = (
            from line in Enumerable.Range(1, match.Count - 1)
            let step = rows[line] - rows[line - 1]
            from back in Enumerable.Range(1, step == columns[line] - columns[line - 1] ? step - 1 : 0)
            let gap = (Row: rows[line] - back, Column: columns[line] - back)
            where grid.Text(gap.Row, labels) != "" && grid.Text(header, gap.Column) != ""
            where columns.Any(column => grid.IsNumber(gap.Row, column))
            // Nothing vouches for the margins between the square and a last total that matches.
            where line < match.Count - 1 || (step == 2 && grid[gap.Row, gap.Column] != 0)
            select gap
        ).ToList();
        int[] unmatched = [.. gaps.Select(gap => gap.Row)];
        (rows, columns) = ([.. rows.Concat(unmatched).Order()], [.. columns.Concat(gaps.Select(gap => gap.Column)).Order()]);
        bool fills = gaps.Count > 0 && gaps.Count <= match.Count;
        return fills ? match with { Rows = rows, Columns = columns, Unmatched = unmatched } : match;
    }

    // Amounts in a row and a column are alike here and there. Codes that are numbers stand together under their header,
    // and a long list has a few texts twice.
    private static bool IsChance(NumberGrid grid, SquareCandidate match)
    {
        var (header, labels) = match.Match!.Value;
        int span = 1 + Math.Max(match.Rows[^1] - match.Rows[0], match.Columns.Max() - match.Columns.Min());
        bool areNumbers = match.Rows.All(row => grid.IsNumber(row, labels)),
            isSparse = 3 * match.Count < 2 * span;
        return match.Count > 3
            ? areNumbers && isSparse
            : grid.Count > 15 * (match.Count + 2)
                || (isSparse && !match.IsExact)
                || (areNumbers && (isSparse || match.Count == 1 || match.Rows[0] > header + 6));
    }

    /// <summary>Keys without punctuation, without the prefixes in TTL_01 and D01, and of the first word alone.</summary>
    private static IEnumerable<Keys> LooseKeys(Spellings labels, Spellings header, (int, int) corner)
    {
        var (row, column) = corner;
        // Rows of imports under one prefix may stand above the domestic ones.
        var alike = labels.Plain.Skip(row + 1).Where(text => text != "").GroupBy(text => text[0]);
        var prefixes =
            from label in alike.SelectMany(same => same.Take(8)).Take(16)
            from name in header.Plain.Skip(column + 1).Where(text => text != "").Take(6)
            let shared = label.Reverse().Zip(name.Reverse()).TakeWhile(pair => pair.First == pair.Second).Count()
            let pair = (Rows: label[..^shared], Columns: name[..^shared])
            where shared > 0 && !(pair.Rows + pair.Columns).Any(char.IsDigit)
            where shared > 2 || char.IsDigit(label[^1]) || pair.Columns == ""
            select pair;
        var keys = prefixes.Distinct().Take(4).Select(of => (Without(of.Rows, labels.Plain), Without(of.Columns, header.Plain)));
        return keys.Append((labels.FirstWord, header.FirstWord));

        static string[] Without(string prefix, string[] keys) =>
            Array.ConvertAll(keys, key => key.StartsWith(prefix, StringComparison.Ordinal) ? key[prefix.Length..] : "");
    }

    // A label that recurs, as a sector does in each region, is paired in the order of its occurrences.
    private static SquareCandidate Pair(NumberGrid grid, (int Row, int Column) corner, Keys keys, string[] plain)
    {
        // Where the labels come last, the headers stand before them.
        var ((labels, header), last) = (keys, corner.Column == grid.Width - 1 ? corner.Column : 0);
        var heads = header.Index().Where(cell => cell.Item != "" && (cell.Index > corner.Column || cell.Index < last));
        var waiting = heads
            .GroupBy(cell => cell.Item, cell => cell.Index)
            .ToDictionary(same => same.Key, same => new Queue<int>(same));
        var pairs = new List<(int Row, int Column)>();
        for (int row = corner.Row + 1; row < labels.Length; row++)
            if (waiting.TryGetValue(labels[row], out var columns) && columns.TryDequeue(out int column))
                pairs.Add((row, column));
        if (pairs.Count == 0)
            return new([], []);
        // A column of names may be headed like the row that titles it.
        var sample = pairs.TakeLast(9).ToList();
        var texts = pairs.FindAll(pair => grid.IsText(pair.Row, pair.Column));
        pairs = [.. pairs.Except(texts.Where(pair => 2 * sample.Count(at => grid.IsText(at.Row, pair.Column)) > sample.Count))];

        // Next to labels that match, a slip of the pen matches too.
        var (rows, paired) = (pairs.Select(pair => pair.Row), pairs.Select(pair => pair.Column).Append(corner.Column));
        var near = pairs.SelectMany(pair =>
            new (int Row, int Column)[] { (pair.Row - 1, pair.Column - 1), (pair.Row + 1, pair.Column + 1) }
        );
        var slips = near.ExceptBy(rows, next => next.Row).ExceptBy(paired, next => next.Column).Where(IsMisspelt).ToList();
        pairs = [.. pairs.Concat(slips).Order()];

        var numbers = pairs.Select(pair => LineNumber().Match(plain[pair.Row])).Where(number => number.Success).ToList();
        var (under, beside) = (pairs.LastOrDefault().Row + 1, pairs.Select(pair => pair.Column).DefaultIfEmpty().Max() + 1);
        bool stopsBelow = under < grid.Count && grid.Length(under) > 2 && Stops(grid.Text(under, corner.Column)),
            stops = stopsBelow || Stops(grid.Text(corner.Row, beside));
        bool counts = NumberGrid.IsNumbering([.. numbers.Select(number => double.Parse(number.Groups[1].Value, provider: null))]);
        return new([.. pairs.Select(pair => pair.Row)], [.. pairs.Select(pair => pair.Column)])
        {
            Match = corner,
            Misspelt = [.. slips.Select(slip => slip.Row)],
            IsNumbered = counts && !stops && 4 * numbers.Count >= 3 * pairs.Count,
        };

        bool IsMisspelt((int Row, int Column) at) =>
            pairs.Count > 3
            && at.Row > corner.Row
            && IsSlip(labels.ElementAtOrDefault(at.Row), header.ElementAtOrDefault(at.Column));
    }

    // Imports and exports are two letters apart in many languages, and one where the words are short. So are the codes D1 and P1.
    private static bool IsSlip(string? one, string? other) =>
        one is [_, ..]
        && other is [_, ..]
        && one.Where(char.IsDigit).SequenceEqual(other.Where(char.IsDigit))
        && (Math.Max(one.Length, other.Length) > 5 || (one.Any(char.IsDigit) && one.Length != other.Length))
        && EditDistance.Between(one, other) <= (one.Order().SequenceEqual(other.Order()) ? 2 : 1);

    // Where margins have names, the numbers are the firms' alone.
    private static bool Stops(string next) => next != "" && !next.Any(char.IsDigit) && !Vocabulary.IsTotal(next);

    [GeneratedRegex(@"^\p{L}{0,8}([0-9]{1,5})$")]
    private static partial Regex LineNumber();

    // Punctuation, leading zeros, and the T in 10T12.
    [GeneratedRegex(@"[^\p{L}\p{N}]+|(?<![0-9])0+(?=[0-9])|(?<=[0-9])T(?=[0-9])")]
    private static partial Regex Noise();

    private sealed record Spellings(string[] Exact, string[] Plain, string[] FirstWord)
    {
        public static Spellings Of(IEnumerable<string> cells)
        {
            string[] texts = [.. cells.Select(text => text.Length > 400 || AmountReader.IsBlank(new(text)) ? "" : text)];
            string[] exact = Array.ConvertAll(texts, Labels.Key);
            var codes = texts.Select(text => text.Split(' ')[0]).Select(word => word.Any(char.IsDigit) ? word : "");
            // "3=1+2" numbers a line, and says what it adds up.
            return new(exact, [.. exact.Select(key => Bare(key.Split('=')[0]))], [.. codes.Select(Bare)]);

            static string Bare(string text) => Noise().Replace(text.ToUpperInvariant(), "");
        }
    }
}
