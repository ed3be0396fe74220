using SupplyChain.Importing.Reading;

namespace SupplyChain.Experiments.Files;

/// <summary>Turns the dates of a table of observations into steps.</summary>
internal static class ObservedTimes
{
    // All dates of a table must fit one of these. A month stands for its middle.
    private static readonly (string[] Formats, int Days)[] Styles =
    [
        (
            [
                "yyyy-M-d",
                "yyyy/M/d",
                "yyyy-M-d 00:00:00",
                "yyyy-M-dT00:00:00",
                "d.M.yyyy",
                "d MMM yyyy",
                "d MMMM yyyy",
                "d-MMM-yy",
                "d-MMM-yyyy",
                "MMM d, yyyy",
            ],
            0
        ),
        (["d/M/yyyy", "d/M/yy", "d-M-yyyy"], 0),
        (["M/d/yyyy", "M/d/yy", "M-d-yyyy"], 0),
        (["yyyy-MM", "yyyy'M'MM", "MMM yyyy", "MMMM yyyy", "MMM-yy"], 14),
    ];

    public static bool IsDate(string text) => Styles.Any(style => DateOf(text, style) is not null);

    public static bool IsTime(string text) => StepOf(text) is not null || IsDate(text);

    public static int[] Steps(string[] times, DateOnly? firstDay, Units units)
    {
        if (times.All(time => StepOf(time) is not null))
            return Array.ConvertAll(times, time => StepOf(time)!.Value);
        var readings = Styles
            .Select(style => Array.ConvertAll(times, time => DateOf(time, style)))
            .OrderBy(dates => dates.Count(date => date is null))
            .ToList();
        if (Array.IndexOf(readings[0], null) is >= 0 and var odd)
            throw ObservedTable.Refusal($"{Wording.Quote(times[odd])} is no date like the others.");
        if (!readings[1].Contains(null) && !readings[1].SequenceEqual(readings[0]))
            throw ObservedTable.Refusal("Its dates could have the day or the month first. Write them like 2020-03-15.");
        return firstDay is { } first
            ? Array.ConvertAll(readings[0], date => units.StepsBetween(first, date!.Value))
            : throw ObservedTable.Refusal("It has dates, so give firstDay, the date of step 0.");
    }

    private static int? StepOf(string text) =>
        int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int step)
        && step <= ObservedField.Step.Max
            ? step
            : null;

    private static DateOnly? DateOf(string text, (string[] Formats, int Days) style) =>
        DateTime.TryParseExact(text, style.Formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? DateOnly.FromDateTime(date).AddDays(style.Days)
            : null;
}
