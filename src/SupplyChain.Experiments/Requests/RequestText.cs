using System.Text;
using System.Text.Json;

namespace SupplyChain.Experiments.Requests;

/// <summary>Reads a request's bytes as editors save them: with a byte-order mark, in UTF-16, with comments or trailing commas.</summary>
public static class RequestText
{
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        // A request starts with an ASCII character, so a zero byte beside it gives away UTF-16 without a mark.
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => StrictUtf8,
        };
        try
        {
            return encoding.GetString(bytes).TrimStart('\uFEFF');
        }
        catch (DecoderFallbackException exception)
        {
            int line = bytes[..Math.Clamp(exception.Index, 0, bytes.Length)].Count((byte)'\n') + 1;
            throw new InvalidRequestException(
                "body",
                Invariant($"Line {line} is neither UTF-8 nor UTF-16. Save the request as UTF-8.")
            );
        }
    }

    public static JsonElement ParseJson(string text, int maxDepth)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new InvalidRequestException("body", "The request is empty. It must be a JSON object.");

        byte[] utf8 = Encoding.UTF8.GetBytes(text);
        var reader = new Utf8JsonReader(utf8, Lenient(maxDepth + 1));
        string? field = null;
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray && reader.CurrentDepth >= maxDepth)
                    throw new InvalidRequestException(
                        "body",
                        Invariant(
                            $"The request is nested more than {maxDepth} deep (setting Limits:{nameof(Limits.MaxJsonDepth)})."
                        )
                    );

                // Reading each string now finds a broken \u escape here, rather than wherever the string is used.
                if (reader.TokenType == JsonTokenType.PropertyName)
                    field = reader.GetString();
                else if (reader.TokenType == JsonTokenType.String)
                    _ = reader.GetString();
            }
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            long line =
                ((exception as JsonException)?.LineNumber ?? utf8.AsSpan(0, (int)reader.TokenStartIndex).Count((byte)'\n')) + 1;
            string near = field is null ? "" : $", near {Spelling.Shorten(field, 60)}";
            throw new InvalidRequestException(
                "body",
                Invariant($"The request is not valid JSON at line {line}{near}: {exception.Message.Split(" LineNumber:")[0]}")
            );
        }

        reader = new Utf8JsonReader(utf8, Lenient(maxDepth + 1));
        return JsonElement.ParseValue(ref reader);
    }

    internal static JsonReaderOptions Lenient(int maxDepth) =>
        new()
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = maxDepth,
        };
}
