using System.Text;
using Sylvan.Data.Csv;

namespace SupplyChain.Importing.Sheets;

/// <summary>Reads a text file as a grid.</summary>
internal static class TextSheets
{
    private const int MaxRowCharacters = 1 << 20,
        MostBytesKept = 1 << 14;

    private static readonly (char Mark, string Name)[] Separators =
    [
        ('\t', "tab"),
        (';', "semicolon"),
        (',', "comma"),
        ('|', "bar"),
        (' ', "space"),
    ];

    /// <summary>The file as it reads under the stated separator, or else under each.</summary>
    public static IReadOnlyList<Sheet> Open(string? name, Func<Stream> open, ImportOptions options, ImportLimits limits)
    {
        var (encoding, markLength, lines, size) = WorkbookSheets.Guarded(() =>
        {
            using var stream = open();
            return TextEncodings.Detect(stream, options["encoding"], limits);
        });
        return [.. Separators.Where(separator => separator.Name == (options["separator"] ?? separator.Name)).Select(Under)];

        Sheet Under((char Mark, string Name) separator)
        {
            string what = name is null ? "Text" : $"The file {Quote(name)} is text",
                description = $"{what} in {encoding.WebName.ToUpperInvariant()}, separated by {separator.Name}s.";
            var rows = Rows(open, markLength, encoding, separator.Mark);
            return new(name, description, separator.Mark, size <= MostBytesKept ? Kept(rows) : rows)
            {
                Lines = lines,
                Layout = new ImportOptions()
                    .With("sheet", name)
                    .With("separator", separator.Name)
                    .With("encoding", encoding.WebName),
                IsEncodingAssumed = options["encoding"] is null && encoding.IsSingleByte,
            };
        }
    }

    /// <summary>Rows that are parsed once, and that end in the same fault each time if they have one.</summary>
    private static IEnumerable<SheetRow> Kept(IEnumerable<SheetRow> rows)
    {
        var kept = new List<SheetRow>();
        try
        {
            kept.AddRange(rows);
            return kept;
        }
        catch (NetworkImportException refusal)
        {
            return kept.Concat(Enumerable.Repeat(refusal, 1).Select(SheetRow (fault) => throw fault));
        }
    }

    private static IEnumerable<SheetRow> Rows(Func<Stream> open, int markLength, Encoding encoding, char separator)
    {
        using var bytes = open();
        bytes.ReadExactly(new byte[markLength]);
        var decoded = new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: false, 1 << 12);
        using var text = new LineFeedReader(decoded, tabIsSpace: separator == ' ');
        var options = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = separator,
            MaxBufferSize = MaxRowCharacters,
            Comment = '\0',
        };

        int number = 1;
        using var csv = Parse(() => CsvDataReader.Create(text, options));
        for (Func<bool> next = csv.Read; Parse(next); number++)
        {
            if (csv.RowFieldCount > Sheet.MaxColumns && separator != ' ')
                throw Refusal($"It has more than {Whole(Sheet.MaxColumns)} columns.");
            var cells = new SheetCell[csv.RowFieldCount];
            bool spansLines = false;
            for (int column = 0; column < cells.Length; column++)
            {
                var field = csv.GetFieldSpan(column);
                spansLines |= field.Contains('\n');
                cells[column] = new SheetCell(Clean(field));
            }
            if (spansLines)
                StrayQuotes.Check([.. cells.Select((_, column) => csv.GetFieldSpan(column).ToString())], separator, number);
            if (separator == ' ')
                cells = [.. cells.Where(cell => !cell.IsEmpty)];
            // "# from to weight" is a header, whose mark is no column.
            if (separator == ' ' && cells is [{ Text: "#" or "%" }, var name, .. var rest])
                cells = [new($"#{name.Text}"), .. rest];
            if (Array.Exists(cells, cell => !cell.IsEmpty))
                yield return new SheetRow(number, cells);
        }

        T Parse<T>(Func<T> step)
        {
            try
            {
                return step();
            }
            catch (CsvRecordTooLargeException)
            {
                throw Refusal("The row is over a million characters long. Is a quotation mark left open?");
            }
            catch (CsvFormatException)
            {
                throw Refusal(
                    "A quotation mark is left open, or text follows the closing one. Inside quotes, write a quotation mark twice."
                );
            }
            catch (DecoderFallbackException)
            {
                throw Wording.Refusal("encoding", $"The file is not valid {encoding.WebName}. Save it again as UTF-8.");
            }
        }

        NetworkImportException Refusal(string cause) => new(cause, number);
    }

    // After a separator and a space, the parser takes quotes for part of the text.
    private static string Clean(ReadOnlySpan<char> field) =>
        field is "0" ? "0" : (field is [' ', ..] && field.Trim() is ['"', .. var quoted, '"'] ? quoted : field).Trim().ToString();

    /// <summary>Ends every line with a line feed, as a file edited on two systems may mix three kinds of line end.</summary>
    private sealed class LineFeedReader(TextReader inner, bool tabIsSpace) : TextReader
    {
        private bool _afterReturn;

        public override int Read(char[] buffer, int index, int count)
        {
            int end = index;
            while (end < index + count && inner.Read(buffer, end, index + count - end) is > 0 and int read)
            {
                if (tabIsSpace)
                    buffer.AsSpan(end, read).Replace('\t', ' ');
                if (!_afterReturn && !buffer.AsSpan(end, read).Contains('\r'))
                {
                    end += read;
                    continue;
                }
                foreach (char character in buffer.AsSpan(end, read))
                {
                    if (character != '\n' || !_afterReturn)
                        buffer[end++] = character == '\r' ? '\n' : character;
                    _afterReturn = character == '\r';
                }
            }
            return end - index;
        }
    }
}
