using System.Buffers;
using System.Globalization;

namespace SupplyChain.Importing.Reading;

/// <summary>Reads amounts, and learns the file's decimal mark from those that can be read in one way only.</summary>
internal sealed partial class AmountReader(DecimalMark? chosen, ImportLog log)
{
    // Sums and squares of amounts within these bounds neither overflow nor vanish. Less is a solver's dust, and read as 0.
    private const double Smallest = 1e-100,
        Largest = 1e100;
    private const int MaxDigits = 120;

    private static readonly SearchValues<char> Blanks = SearchValues.Create("-–—−.…·:");
    private static readonly NumberFormatInfo CommaFormat = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private int _unavailable;
    private DecimalMark? _mark = chosen;
    private (SheetRow Row, int Column)? _evidence,
        _firstAmbiguous;
    private bool _sawAmbiguousComma;
    private char? _currency;

    /// <summary>The decimal mark, once it is known.</summary>
    public DecimalMark? Mark => _mark;

    /// <summary>Whether the cell is empty, or has the dashes, dots or colon that offices print for nothing.</summary>
    public static bool IsBlank(SheetCell cell) => !cell.Text.AsSpan().ContainsAnyExcept(Blanks);

    public static bool IsNumber(SheetCell cell) => (Parse(cell, DecimalMark.Point) ?? Parse(cell, DecimalMark.Comma)) is not null;

    /// <summary>The cell's number if it has this decimal mark or none; otherwise null.</summary>
    public static double? Parse(SheetCell cell, DecimalMark mark) =>
        cell.Number ?? (Parse(Unwrap(cell.Text, out int sign, out _), mark) is { } amount ? sign * amount : null);

    /// <summary>The mark that most of those cells have that can be read in one way only.</summary>
    public static DecimalMark? MarkOf(IEnumerable<SheetCell> cells) =>
        cells.Sum(cell => Parse(cell, DecimalMark.Point).HasValue.CompareTo(Parse(cell, DecimalMark.Comma).HasValue))
            is not 0
                and var lead
            ? (lead > 0 ? DecimalMark.Point : DecimalMark.Comma)
            : null;

    /// <summary>Whether the cell is one number with a decimal point, and another with a comma.</summary>
    public static bool IsAmbiguous(SheetCell cell) =>
        Parse(cell, DecimalMark.Point) - Parse(cell, DecimalMark.Comma) is not (null or 0);

    /// <summary>The amount in a cell: 0 for a blank or a dash, and null after a fault.</summary>
    public double? Read(SheetRow row, int column)
    {
        var cell = row[column];
        _unavailable += cell.Text is ":" ? 1 : 0;
        if (cell.Text is "0" || IsBlank(cell))
            return 0;
        if (cell.IsError)
            return Refuse(row, column, $"The cell holds {cell.Text}, not a number.");
        double? amount = cell.Number ?? ReadText(row, column);
        return Math.Abs(amount ?? 1) switch
        {
            < Smallest => 0,
            <= Largest => amount,
            _ => Refuse(row, column, $"{Quote(cell.Text)} is out of range: an amount is at most 1e100."),
        };
    }

    /// <summary>At the end of a pass: the mark to read the file again with, if it was learnt too late for some amounts.</summary>
    public DecimalMark? SettleMark(char? separator)
    {
        if (_unavailable > 0)
            log.Warn($"Cells with a colon, for 'not available', were read as 0: {Count(_unavailable, "cell")}.");
        if (_firstAmbiguous is not var (row, column))
            return null;
        if (_mark is not null)
            return _mark == DecimalMark.Comma ? _mark : null;

        string text = Quote(row[column].Text);
        if (separator == ',' && !_sawAmbiguousComma)
        {
            log.Warn(
                $"The point in {text} (row {row.Number}) was read as a decimal mark. If it separates thousands, set the option decimalMark to comma."
            );
            _mark = DecimalMark.Point;
            return null;
        }
        string cause =
            $"The decimal mark is ambiguous: {text} could have decimals or thousands, and no other number in the file settles it.";
        log.Fault(row, column, $"{cause} Set the option decimalMark to point or comma.", "decimalMark");
        return null;
    }

    private double? ReadText(SheetRow row, int column)
    {
        string text = row[column].Text;
        var digits = Unwrap(text, out int sign, out char? currency);
        if (currency is not null && (_currency ??= currency) != currency)
            return Refuse(row, column, $"{Quote(text)} is in another currency than the amounts in {_currency} before it.");

        if (_mark is { } known && Parse(digits, known) is { } amount)
            return sign * amount;
        double? withPoint = Parse(digits, DecimalMark.Point);
        double? withComma = digits.ContainsAny('.', ',') ? Parse(digits, DecimalMark.Comma) : withPoint;
        if ((withPoint ?? withComma) is null)
            return Refuse(row, column, $"{Quote(text)} is not a number.");

        if (_mark is null && (withPoint is null || withComma is null))
        {
            (_mark, _evidence) = (withPoint is null ? DecimalMark.Comma : DecimalMark.Point, (row, column));
        }
        else if (_mark is null && withPoint != withComma)
        {
            _firstAmbiguous ??= (row, column);
            _sawAmbiguousComma |= digits.Contains(',');
        }
        return sign * (_mark == DecimalMark.Comma ? withComma : withPoint) ?? RefuseOtherMark(row, column);
    }

    private double? RefuseOtherMark(SheetRow row, int column)
    {
        string source = _evidence is var (seen, at)
                ? $"{Quote(seen[at].Text)} in row {seen.Number} has"
                : "the file is read with",
            mark = _mark == DecimalMark.Comma ? "comma" : "point";
        string cause = $"{Quote(row[column].Text)} does not fit the decimal {mark} that {source}.";
        return Refuse(row, column, $"{cause} Use one decimal mark throughout.");
    }

    private double? Refuse(SheetRow row, int column, string cause)
    {
        log.Fault(row, column, cause);
        return null;
    }

    /// <summary>Takes off a currency symbol and a sign, which accountants write as brackets.</summary>
    private static ReadOnlySpan<char> Unwrap(ReadOnlySpan<char> text, out int sign, out char? currency)
    {
        sign = text is ['(', .., ')'] or ['-' or '−' or '–' or '△' or '▲', ..] ? -1 : 1;
        text = text is ['(', .., ')'] ? text[1..^1] : text[(sign < 0 || text is ['+', ..] ? 1 : 0)..];
        bool leads = text is ['$' or '€' or '£' or '¥', ..];
        currency = leads || text is [.., '$' or '€' or '£' or '¥'] ? text[leads ? 0 : ^1] : null;
        return (currency is null ? text : text[leads ? 1.. : ..^1]).Trim();
    }

    private static double? Parse(ReadOnlySpan<char> text, DecimalMark mark)
    {
        // Nearly every cell of a large table is this plain.
        const NumberStyles plainStyle = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        var format = mark == DecimalMark.Point ? NumberFormatInfo.InvariantInfo : CommaFormat;
        bool mayBePlain = text is [>= '0' and <= '9', ..] and [.., >= '0' and <= '9'] && text.Length <= MaxDigits;
        if (mayBePlain && double.TryParse(text, plainStyle, format, out double number))
            return number;
        if (text.Length > MaxDigits || !(mark == DecimalMark.Point ? WithPoint() : WithComma()).IsMatch(text))
            return null;
        Span<char> plain = stackalloc char[text.Length];
        int length = 0;
        foreach (char character in text)
        {
            if (character == (mark == DecimalMark.Point ? '.' : ','))
                plain[length++] = '.';
            else if (char.IsAsciiLetterOrDigit(character) || character is '+' or '-')
                plain[length++] = character;
        }
        return double.Parse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    // Thousands come in threes (in India, twos before the last three) behind a first digit that is not 0, and never with an exponent.
    [GeneratedRegex(
        @"^(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
            + @"|[1-9][0-9]{0,2}(?:(?:[,'’\p{Zs}][0-9]{3})+|(?:,[0-9]{2})+,[0-9]{3})(?:\.[0-9]*)?)\z"
    )]
    private static partial Regex WithPoint();

    [GeneratedRegex(
        @"^(?:(?:[0-9]+(?:,[0-9]*)?|,[0-9]+)(?:[eE][+-]?[0-9]+)?|[1-9][0-9]{0,2}(?:[.'’\p{Zs}][0-9]{3})+(?:,[0-9]*)?)\z"
    )]
    private static partial Regex WithComma();
}
