using System.Text;
using Sylvan.Data.Csv;

namespace SupplyChain.Importing.Sheets;

/// <summary>Reads a text file as a grid.</summary>
internal static class TextSheets
{
    private const int MaxRowCharacters = 1 << 20;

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
        var (encoding, markLength, lines) = WorkbookSheets.Guarded(() =>
        {
            using var stream = open();
            return TextEncodings.Detect(stream, options["encoding"], limits);
        });
        return
        [
            .. from separator in Separators
            where separator.Name == (options["separator"] ?? separator.Name)
            let text = $"in {encoding.WebName.ToUpperInvariant()}, separated by {separator.Name}s."
            select new Sheet(
                name,
                name is null ? $"Text {text}" : $"The file {Wording.Quote(name)} is text {text}",
                separator.Mark,
                Rows(open, markLength, encoding, separator.Mark)
            )
            {
                Lines = lines,
                Layout = new ImportOptions()
                    .With("sheet", name)
                    .With("separator", separator.Name)
                    .With("encoding", encoding.WebName),
                IsEncodingAssumed = options["encoding"] is null && encoding.IsSingleByte,
            },
        ];
    }

    private static IEnumerable<SheetRow> Rows(Func<Stream> open, int markLength, Encoding encoding, char separator)
    {
        using var bytes = open();
        bytes.ReadExactly(new byte[markLength]);
        using var text = new LineFeedReader(
            new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: false, 1 << 14),
            tabIsSpace: separator == ' '
        );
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
                throw Refusal(Invariant($"It has more than {Sheet.MaxColumns:N0} columns."));
            var cells = new SheetCell[csv.RowFieldCount];
            bool spansLines = false;
            for (int column = 0; column < cells.Length; column++)
            {
                var field = csv.GetFieldSpan(column);
                spansLines |= field.Contains('\n');
                cells[column] = new SheetCell(Clean(field));
            }
            if (spansLines)
                CheckQuotes(csv, separator, number);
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
                    "A quotation mark is left open, or text follows the closing one. Inside quotes, "
                        + "write a quotation mark twice."
                );
            }
            catch (DecoderFallbackException)
            {
                throw new NetworkImportException(
                    new ImportFault($"The file is not valid {encoding.WebName}. Save it again as UTF-8.") { Option = "encoding" }
                );
            }
        }

        NetworkImportException Refusal(string cause) => new(new ImportFault(cause, number));
    }

    private static void CheckQuotes(CsvDataReader csv, char separator, int row)
    {
        string[] fields = [.. Enumerable.Range(0, csv.RowFieldCount).Select(column => csv.GetFieldSpan(column).ToString())];
        if (StrayQuotes.FindSwallowedRows(fields, separator) is >= 0 and int swallowing)
        {
            const string cause =
                "A quotation mark opens here and closes on a later line, so whole rows would be read as one cell. "
                + "Remove the marks, or write each twice and put quotes round its cell.";
            throw new NetworkImportException(new ImportFault(cause, row, swallowing + 1));
        }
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

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }
    }
}
