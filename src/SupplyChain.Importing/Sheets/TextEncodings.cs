using System.Buffers;
using System.Text;

namespace SupplyChain.Importing.Sheets;

/// <summary>Tells a text file's encoding.</summary>
internal static class TextEncodings
{
    // UTF-32's mark starts like UTF-16's, so it is tried first.
    private static readonly string[] Marked = ["utf-32", "utf-8", "utf-16", "utf-16BE"];

    static TextEncodings() => RegisterCodePages();

    public static void RegisterCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>Reads the whole file once, which also counts its lines and bounds what a packed one unpacks to.</summary>
    public static (Encoding, int MarkLength, int Lines, long Size) Detect(Stream file, string? chosen, ImportLimits limits)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(1 << 18),
            start = [];
        var survey = new ByteSurvey();
        long size = 0;
        int kept = 0;
        while (
            file.ReadAtLeast(buffer.AsSpan(kept), buffer.Length - kept, throwOnEndOfStream: false) is var read && read + kept > 0
        )
        {
            var chunk = buffer.AsSpan(0, kept + read);
            if (size == 0)
                start = [.. chunk[..Math.Min(chunk.Length, 1024)]];
            ImportFile.CheckSize(size += read, limits);
            // A chunk ends after an ASCII byte, so that no character is cut in two.
            int end = read > 0 && chunk.LastIndexOfAnyInRange((byte)0, (byte)0x7F) is >= 0 and int last ? last + 1 : chunk.Length;
            survey.Add(chunk[..end]);
            chunk[end..].CopyTo(buffer);
            kept = chunk.Length - end;
        }
        ArrayPool<byte>.Shared.Return(buffer);

        var marked = Marked.Select(Strict).FirstOrDefault(encoding => start.AsSpan().StartsWith(encoding.Preamble));
        return (marked ?? Strict(chosen ?? Unmarked(start, survey)), marked?.Preamble.Length ?? 0, survey.Lines, size);
    }

    /// <summary>Quotes the label most likely to show that the file is in another code page, if any would show it.</summary>
    public static void WarnOfAssumption(IEnumerable<string> labels, ImportLog log)
    {
        var foreign = labels.Where(label => !Ascii.IsValid(label));
        log.WarnOf(foreign.OrderByDescending(label => label.Count(letter => !char.IsAscii(letter))).Take(1), sample =>
            $"The text is not Unicode, and was read as Windows-1252. If {sample} looks wrong, set the option encoding, such as windows-1250 or macintosh."
        );
    }

    private static string Unmarked(ReadOnlySpan<byte> start, ByteSurvey survey)
    {
        if (start.Count((byte)0) > start.Length / 4 && start is [0, not 0, ..] or [not 0, 0, ..])
            return start[0] == 0 ? "utf-16BE" : "utf-16";
        if (survey.Stray == 0)
            return "utf-8";
        if (start.IndexOfAnyInRange((byte)0, (byte)8) >= 0 || start.StartsWith("%PDF"u8))
            throw new NetworkImportException("The file is neither text (CSV, TSV), a workbook nor a zip.");
        // Western words have an accent here and there. Other scripts give runs of high bytes, and so does UTF-8 with a stray byte.
        if (survey.LongestRun < 4 && survey.WellFormed * 20 <= survey.Stray)
            return "windows-1252";
        const string cause =
            "The text is not UTF-8 here, and the file does not look like Windows-1252 either. "
            + "Save it as UTF-8, or name its code page with the option encoding, such as windows-1251 or gbk.";
        throw new NetworkImportException(cause, survey.FirstStrayLine, option: "encoding");
    }

    private static Encoding Strict(string name)
    {
        try
        {
            return Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception cause) when (cause is ArgumentException or NotSupportedException)
        {
            throw Refusal("encoding", $"{Quote(name)} is not a known encoding. Try utf-8 or windows-1252.");
        }
    }

    /// <summary>Counts lines, and the bytes beyond ASCII that do and do not form UTF-8.</summary>
    private sealed class ByteSurvey
    {
        public int Lines,
            FirstStrayLine;
        public long WellFormed,
            Stray,
            LongestRun;

        public void Add(ReadOnlySpan<byte> chunk)
        {
            for (
                int at = 0, run = 0, length;
                chunk[at..].IndexOfAnyInRange((byte)0x80, byte.MaxValue) is >= 0 and int ascii;
                at += length
            )
            {
                at += ascii;
                if (Rune.DecodeFromUtf8(chunk[at..], out _, out length) == OperationStatus.Done)
                    WellFormed++;
                else if (Stray++ == 0)
                    FirstStrayLine = Lines + chunk[..at].Count((byte)'\n') + 1;
                run = (ascii == 0 ? run : 0) + length;
                LongestRun = Math.Max(LongestRun, run);
            }
            Lines += chunk.Count((byte)'\n');
        }
    }
}
