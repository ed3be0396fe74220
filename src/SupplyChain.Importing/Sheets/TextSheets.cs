using System.Text;
using Sylvan.Data.Csv;

namespace SupplyChain.Importing.Sheets;

/// <summary>Reads a text file as a grid.</summary>
internal static class TextSheets
{
    private const int MaxRowCharacters = 1 << 20;

    private static readonly (char Mark, string Name)[] Separators =
    [
        ('\t', "tabs"),
        (';', "semicolons"),
        (',', "commas"),
        ('|', "bars"),
    ];

    /// <summary>The file as it reads under each separator.</summary>
    public static IReadOnlyList<Sheet> Open(ArraySegment<byte> file, string? encodingName)
    {
        var (encoding, markLength) = TextEncodings.Detect(file, encodingName);
        int lines = file.AsSpan().Count((byte)'\n');
        return
        [
            .. Separators.Select(separator => new Sheet(
                separator.Name,
                $"Text in {encoding.WebName.ToUpperInvariant()}, separated by {separator.Name}.",
                separator.Mark,
                Rows(file[markLength..], encoding, separator.Mark)
            )
            {
                Lines = lines,
                IsEncodingAssumed = encodingName is null && encoding.IsSingleByte,
            }),
        ];
    }

    private static IEnumerable<SheetRow> Rows(ArraySegment<byte> file, Encoding encoding, char separator)
    {
        var bytes = new MemoryStream(file.Array!, file.Offset, file.Count);
        using var text = new LineFeedReader(new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: false));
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
            if (csv.RowFieldCount > Sheet.MaxColumns)
                throw Refusal(FormattableString.Invariant($"It has more than {Sheet.MaxColumns:N0} columns."));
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
        (field is [' ', ..] && field.Trim() is ['"', .. var quoted, '"'] ? quoted : field).Trim().ToString();

    /// <summary>Ends every line with a line feed, as a file edited on two systems may mix three kinds of line end.</summary>
    private sealed class LineFeedReader(TextReader inner) : TextReader
    {
        private bool _afterReturn;

        public override int Read(char[] buffer, int index, int count)
        {
            int end = index;
            while (end < index + count && inner.Read(buffer, end, index + count - end) is > 0 and int read)
            {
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
