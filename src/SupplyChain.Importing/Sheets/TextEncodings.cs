using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace SupplyChain.Importing.Sheets;

/// <summary>Tells a text file's encoding.</summary>
internal static class TextEncodings
{
    // UTF-32's mark starts like UTF-16's, so it is tried first.
    private static readonly string[] Marked = ["utf-32", "utf-8", "utf-16", "utf-16BE"];

    static TextEncodings() => RegisterCodePages();

    public static void RegisterCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static (Encoding Encoding, int MarkLength) Detect(ReadOnlySpan<byte> file, string? chosen)
    {
        foreach (var encoding in Marked.Select(Strict))
            if (file.StartsWith(encoding.Preamble))
                return (encoding, encoding.Preamble.Length);
        if (chosen is not null)
            return (Strict(chosen), 0);

        var start = file[..Math.Min(file.Length, 1024)];
        if (start.Count((byte)0) > start.Length / 4 && start is [0, not 0, ..] or [not 0, 0, ..])
            return (Strict(start[0] == 0 ? "utf-16BE" : "utf-16"), 0);
        if (Utf8.IsValid(file))
            return (Strict("utf-8"), 0);
        if (start.IndexOfAnyInRange((byte)0, (byte)8) >= 0 || start.StartsWith("%PDF"u8))
            throw new NetworkImportException(new ImportFault("The file is neither text (CSV, TSV) nor an xlsx workbook."));

        CheckIsWestern(file);
        return (Strict("windows-1252"), 0);
    }

    /// <summary>Quotes the label most likely to show that the file is in another code page, if any would show it.</summary>
    public static void WarnOfAssumption(IEnumerable<string> labels, ImportLog log)
    {
        if (
            labels.Where(label => !Ascii.IsValid(label)).MaxBy(label => label.Count(letter => !char.IsAscii(letter))) is
            { } sample
        )
            log.Warn(
                $"The text is not Unicode, and was read as Windows-1252. If {Wording.Quote(sample)} looks wrong, "
                    + "set the option encoding, such as windows-1250 or macintosh."
            );
    }

    // Western words have an accent here and there. Other scripts give runs of high bytes, and so does UTF-8 with a stray byte.
    private static void CheckIsWestern(ReadOnlySpan<byte> file)
    {
        int wellFormed = 0,
            stray = 0,
            firstStray = -1,
            run = 0,
            longestRun = 0;
        for (int at = 0, length; at < file.Length; at += length)
        {
            bool valid = Rune.DecodeFromUtf8(file[at..], out _, out length) == OperationStatus.Done;
            if (!valid && stray++ == 0)
                firstStray = at;
            if (valid && length > 1)
                wellFormed++;
            run = file[at] < 0x80 ? 0 : run + length;
            longestRun = Math.Max(longestRun, run);
        }
        if (longestRun < 4 && wellFormed * 20 <= stray)
            return;

        throw new NetworkImportException(
            new ImportFault(
                "The text is not UTF-8 here, and the file does not look like Windows-1252 either. "
                    + "Save it as UTF-8, or name its code page with the option encoding, such as windows-1251 or gbk.",
                file[..firstStray].Count((byte)'\n') + 1
            )
            {
                Option = "encoding",
            }
        );
    }

    private static Encoding Strict(string name)
    {
        try
        {
            return Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception cause) when (cause is ArgumentException or NotSupportedException)
        {
            string why = $"{Wording.Quote(name)} is not a known encoding. Try utf-8 or windows-1252.";
            throw new NetworkImportException(new ImportFault(why) { Option = "encoding" });
        }
    }
}
