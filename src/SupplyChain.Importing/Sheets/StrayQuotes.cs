namespace SupplyChain.Importing.Sheets;

/// <summary>Tells a cell of several lines from rows that two stray quotation marks have made into one cell.</summary>
internal static class StrayQuotes
{
    private const int ShortestRow = 3;
    private const string Cause =
        "A quotation mark opens here and closes on a later line, so whole rows would be read as one cell. Remove the marks, or write each twice and put quotes round its cell.";

    /// <param name="fields">A row's fields as parsed, with their spaces.</param>
    public static void Check(string[] fields, char separator, int row)
    {
        // In prose a space follows each comma; between fields it does so only if the whole file is written that way.
        bool spaced = separator == '\t' || fields.Skip(1).Any(field => field.StartsWith(' ') && !field.Contains('\n'));
        for (int column = 0; column < fields.Length && fields.Length > 1; column++)
        {
            int[] widths = [.. fields[column].Split('\n').Select(Width)];
            if (widths.Length == 1 || widths.Max() == 1)
                continue;
            // Without the quotes, the first line would go on from the fields before, and the last into those after.
            bool firstIsRow = column + widths[0] >= (column == 0 ? fields.Length : Math.Min(fields.Length, ShortestRow));
            bool lastIsRow = widths[^1] > column;
            if ((firstIsRow && lastIsRow) || widths[1..^1].Any(width => width >= fields.Length))
                throw new NetworkImportException(Cause, row, column + 1);
        }

        int Width(string line) => 1 + line.Split(separator).Skip(1).Count(part => spaced || !part.StartsWith(' '));
    }
}
