using System.Text.RegularExpressions;
using Sylvan.Data.Csv;

namespace SupplyChain.Experiments.Files;

/// <summary>A sweep's points as a CSV file: a header of parameters' names, and a row for each point.</summary>
/// <param name="Rows">The row of each point, counted from 1 as a spreadsheet does.</param>
public sealed partial record PointsFile(JsonArray Points, IReadOnlyList<int> Rows)
{
    /// <summary>What is no number stays text, so that the request's own checks take it as a word or refuse it by name.</summary>
    /// <exception cref="InvalidRequestException">It is no such table.</exception>
    public static PointsFile Read(ReadOnlySpan<byte> bytes)
    {
        string text = RequestText.Decode(bytes);
        var hint = SeparatorHint().Match(text);
        text = text[hint.Length..];
        string firstLine = text.TrimStart().Split('\n', '\r')[0];
        char separator = hint.Success ? hint.Groups[1].Value[0] : "\t;,".FirstOrDefault(firstLine.Contains, ',');
        if (Split(text, separator, firstRow: hint.Success ? 2 : 1) is not [var header, _, ..] table)
            throw Refusal("It needs a header of parameters' names, such as kappa,sigma, and a row for each point.");

        // pandas and R number the rows in a first column without a name, and our own exports in one called point.
        var columns = header
            .Cells.Index()
            .Select(column => (column.Index, Item: Spelled(column.Item)))
            .Where(column => column is not (0, "") && column.Item != Varied.Point.Name)
            .ToList();
        if (columns.Count > 0 && columns.TrueForAll(column => Format.TryParse(column.Item.Split(' ')[0], out _)))
            throw Refusal("Its first row has numbers. Put the parameters' names above them, such as kappa,sigma.");
        if (columns.CountBy(column => column.Item).FirstOrDefault(count => count is { Value: > 1, Key: not "" }).Key is { } twice)
            throw Refusal($"It has two columns named {Spelling.Shorten(twice, 60)}.");

        var rows = table[1..];
        bool commas = separator != ',' && rows.Any(row => row.Cells.Any(DecimalComma().IsMatch));
        var points = new JsonArray();
        foreach (var (number, cells) in rows)
        {
            if (
                cells.Length < header.Cells.Length
                || cells
                    .Index()
                    .Any(cell =>
                        cell is { Index: > 0, Item: not "" } && header.Cells.ElementAtOrDefault(cell.Index) is null or ""
                    )
            )
                throw Refusal(Invariant($"The cells of row {number} do not match the header, which is row {header.Number}."));
            var point = new JsonObject();
            foreach (var (column, name) in columns.Where(column => cells[column.Index] != ""))
                point[name] = Value(cells[column], commas);
            points.Add(point);
        }
        return new(points, rows.ConvertAll(row => row.Number));
    }

    /// <summary>The row that a fault in a field such as <c>points[3].kappa</c> is about.</summary>
    public int? RowOf(string field) =>
        PointField().Match(field) is { Success: true } match
            ? Rows[int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)]
            : null;

    private static List<(int Number, string[] Cells)> Split(string text, char separator, int firstRow)
    {
        var rows = new List<(int, string[])>();
        foreach (
            var (index, line) in text.ReplaceLineEndings("\n")
                .Split('\n')
                .Index()
                .Where(line => line.Item.Trim(' ', separator) != "")
        )
        {
            // No name, word or number holds a line break, so each line is a row.
            try
            {
                using var csv = CsvDataReader.Create(
                    new StringReader(line),
                    new()
                    {
                        HasHeaders = false,
                        Delimiter = separator,
                        BufferSize = 2 * line.Length + 128,
                    }
                );
                csv.Read();
                rows.Add(
                    (index + firstRow, [.. Enumerable.Range(0, csv.RowFieldCount).Select(cell => csv.GetString(cell).Trim())])
                );
            }
            catch (FormatException)
            {
                throw Refusal(Invariant($"Row {index + firstRow} has a quotation mark out of place."));
            }
        }
        return rows;
    }

    private static string Spelled(string heading) =>
        Varied.All(_ => 0).FirstOrDefault(varied => varied.Name.Equals(heading, StringComparison.OrdinalIgnoreCase))?.Name
        ?? heading;

    private static JsonNode Value(string cell, bool decimalCommas) =>
        !(decimalCommas && cell.Contains('.'))
        && double.TryParse(
            decimalCommas ? cell.Replace(',', '.') : cell,
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double number
        )
        && double.IsFinite(number)
            ? (JsonNode)number
            : (JsonNode)cell;

    private static InvalidRequestException Refusal(string why) => new("points", why);

    // Not the likes of 1,000, whose comma may group thousands.
    [GeneratedRegex(@"^-?(?![1-9]\d{0,2},\d{3}$)\d+,\d+([eE][-+]?\d+)?$")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"\Asep=([,;\t|])\r?\n")]
    private static partial Regex SeparatorHint();

    [GeneratedRegex(@"^points\[(\d+)\]")]
    private static partial Regex PointField();
}
