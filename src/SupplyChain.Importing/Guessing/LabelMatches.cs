using System.Text.RegularExpressions;

namespace SupplyChain.Importing.Guessing;

/// <summary>Finds squares where a column of labels and a row of headers run alike, even with other prefixes.</summary>
internal static partial class LabelMatches
{
    private const int MaxHeaderRow = 40;

    /// <summary>The longest matches, the exact ones first.</summary>
    public static List<SquareCandidate> In(NumberGrid grid)
    {
        int[] labelColumns =
        [
            .. Enumerable.Range(0, Math.Min(NumberGrid.LabelColumns, grid.Width)).Append(grid.Width - 1).Distinct(),
        ];
        var labels = labelColumns.ToDictionary(
            column => column,
            column => new Spellings(Enumerable.Range(0, grid.Count).Select(row => grid.Text(row, column)))
        );
        var found = new List<SquareCandidate>();
        bool isBelowAmounts = false;
        for (int row = 0; row < Math.Min(MaxHeaderRow, grid.Count - 1); row++)
        {
            // A number in the corner and numbers beside it are a row of data.
            bool hasWords =
                Enumerable.Range(0, grid.Length(row)).Count(column => grid.IsText(row, column)) * 2 > grid.Length(row);
            // Numbers are a header only above the first row of amounts.
            if (!hasWords && isBelowAmounts)
                continue;
            double[] amounts = grid.Across(
                row,
                [.. Enumerable.Range(1, grid.Length(row) - 1).Where(column => grid.IsNumber(row, column))]
            );
            isBelowAmounts |= !hasWords && 2 * amounts.Length > grid.Length(row) && !NumberGrid.MayBeCodes(amounts);
            var header = new Spellings(grid.Row(row).Cells.Select(cell => cell.Text));
            foreach (int column in labelColumns.Where(column => hasWords || !grid.IsNumber(row, column)))
            {
                var spelt = labels[column];
                var exact = Pair(grid, (row, column), spelt.Exact, header.Exact, spelt.Plain);
                var loose = LooseKeys(spelt, header, row, column)
                    .Select(keys => Pair(grid, (row, column), keys.Rows, keys.Columns, spelt.Plain));
                found.AddRange([
                    exact with
                    {
                        IsExact = true,
                    },
                    .. loose.Where(match => (hasWords || !isBelowAmounts) && match.Count > Math.Max(1, exact.Count)),
                ]);
            }
            found.RemoveAll(match => match.Count == 0 || IsChance(grid, match));
        }
        int most = found.Select(match => match.Count).DefaultIfEmpty().Max();
        var longest = found.Where(match => 3 * match.Count >= most).OrderByDescending(match => match.Count).Take(6);
        return
        [
            .. longest
                .OrderBy(match => (!match.IsExact, match.IsInOrder))
                .SelectMany(match => new[] { Fill(grid, match), match }.Distinct()),
        ];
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
        int[] unmatched = [.. gaps.Select(gap => gap.Row)],
            more = [.. columns.Concat(gaps.Select(gap => gap.Column)).Order()];
        return gaps.Count == 0 || gaps.Count > match.Count
            ? match
            : match with
            {
                Rows = [.. rows.Concat(unmatched).Order()],
                Columns = more,
                Unmatched = unmatched,
            };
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
    private static IEnumerable<(string[] Rows, string[] Columns)> LooseKeys(
        Spellings labels,
        Spellings header,
        int row,
        int column
    )
    {
        var prefixes = (
            from label in labels.Plain.Skip(row + 1).Where(text => text != "").Take(8)
            from name in header.Plain.Skip(column + 1).Where(text => text != "").Take(6)
            let shared = label.Reverse().Zip(name.Reverse()).TakeWhile(pair => pair.First == pair.Second).Count()
            let pair = (Rows: label[..^shared], Columns: name[..^shared])
            where
                shared > 0
                && !(pair.Rows + pair.Columns).Any(char.IsDigit)
                && (shared > 2 || char.IsDigit(label[^1]) || pair.Columns == "")
            select pair
        )
            .Distinct()
            .Take(4);
        return prefixes
            .Select(prefix => (Without(prefix.Rows, labels.Plain), Without(prefix.Columns, header.Plain)))
            .Append((labels.FirstWord, header.FirstWord));

        static string[] Without(string prefix, string[] keys) =>
            Array.ConvertAll(keys, key => key.StartsWith(prefix, StringComparison.Ordinal) ? key[prefix.Length..] : "");
    }

    // A label that recurs, as a sector does in each region, is paired in the order of its occurrences.
    private static SquareCandidate Pair(
        NumberGrid grid,
        (int Row, int Column) corner,
        string[] labels,
        string[] header,
        string[] plain
    )
    {
        var waiting = header
            .Index()
            .Where(cell =>
                cell.Item != "" && (cell.Index > corner.Column || (cell.Index < corner.Column && corner.Column == grid.Width - 1))
            )
            .GroupBy(cell => cell.Item, cell => cell.Index)
            .ToDictionary(same => same.Key, same => new Queue<int>(same));
        var pairs = new List<(int Row, int Column)>();
        for (int row = corner.Row + 1; row < labels.Length; row++)
            if (waiting.TryGetValue(labels[row], out var columns) && columns.TryDequeue(out int column))
                pairs.Add((row, column));
        // A column of names may be headed like the row that titles it.
        var sample = pairs.TakeLast(9).ToList();
        pairs.RemoveAll(pair =>
            2 * sample.Count(other => grid.IsText(other.Row, pair.Column)) > sample.Count && grid.IsText(pair.Row, pair.Column)
        );

        var numbers = pairs.Select(pair => LineNumber().Match(plain[pair.Row])).Where(number => number.Success).ToList();
        int under = pairs.LastOrDefault().Row + 1,
            beside = pairs.Select(pair => pair.Column).DefaultIfEmpty().Max() + 1;
        bool stops =
            Stops(grid.Text(corner.Row, beside))
            || (under < grid.Count && grid.Length(under) > 2 && Stops(grid.Text(under, corner.Column)));
        bool counts = NumberGrid.IsNumbering([.. numbers.Select(number => double.Parse(number.Groups[1].Value, provider: null))]);
        return new([.. pairs.Select(pair => pair.Row)], [.. pairs.Select(pair => pair.Column)])
        {
            Match = corner,
            IsNumbered = counts && !stops && 4 * numbers.Count >= 3 * pairs.Count,
        };
    }

    // Where margins have names, the numbers are the firms' alone.
    private static bool Stops(string next) => next != "" && !next.Any(char.IsDigit) && !Vocabulary.IsTotal(next);

    [GeneratedRegex(@"^\p{L}{0,8}([0-9]{1,5})$")]
    private static partial Regex LineNumber();

    // Punctuation, leading zeros, and the T in 10T12.
    [GeneratedRegex(@"[^\p{L}\p{N}]+|(?<![0-9])0+(?=[0-9])|(?<=[0-9])T(?=[0-9])")]
    private static partial Regex Noise();

    private sealed class Spellings
    {
        public Spellings(IEnumerable<string> cells)
        {
            string[] texts = [.. cells.Select(text => text.Length > 400 || AmountReader.IsBlank(new(text)) ? "" : text)];
            Exact = Array.ConvertAll(texts, Labels.Key);
            // "3=1+2" numbers a line, and says what it adds up.
            Plain = Array.ConvertAll(Exact, key => Noise().Replace(key.Split('=')[0], ""));
            FirstWord = Array.ConvertAll(texts, text =>
                text.Split(' ')[0] is var word && word.Any(char.IsDigit) ? Noise().Replace(word.ToUpperInvariant(), "") : ""
            );
        }

        public string[] Exact { get; }

        public string[] Plain { get; }

        public string[] FirstWord { get; }
    }
}
