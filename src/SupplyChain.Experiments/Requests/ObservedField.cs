using System.Text;
using System.Text.Json;
using SupplyChain.Experiments.Files;
using SupplyChain.Importing;

namespace SupplyChain.Experiments.Requests;

/// <param name="Firm">Null for the whole economy.</param>
/// <param name="Output">As a share of normal.</param>
public sealed record Observation(int Step, int? Firm, double Output);

/// <summary>The value of an <see cref="ObservedField"/>, and what there is to say of the table that it came from.</summary>
internal sealed record Observations(IReadOnlyList<Observation> All, IReadOnlyList<string> Warnings);

/// <summary>A list of {step, firm, output}, or a table as people keep one. A request is stored with the list.</summary>
public sealed record ObservedField()
    : RequestField("observed", "Observed output", "Output as a share of normal, of a firm or, without one, of the whole economy.")
{
    /// <summary>So many still fit a request's body, so that a stored request can be posted again.</summary>
    public const int MaxCount = 15_000;

    public static ObservedField Instance { get; } = new();

    public static ValueRange Output { get; } = new(0, 1000);

    public static ValueRange Step { get; } = new(0, 10_000_000, Whole: true);

    public static NameField FirstDay { get; } =
        new("firstDay", "First day", "The date of step 0, such as 2020-03-15, if the file has dates.");

    public static ChoiceField Values { get; } =
        new(
            "values",
            "The numbers are",
            "Levels are set against those before the first day, or else against the first.",
            [.. Enum.GetValues<ObservedValues>().Select(kind => Json.Word(kind))]
        )
        {
            Shown =
            [
                "to be guessed",
                "changes from normal, in %",
                "changes from normal, as shares",
                "an index, with normal at 100",
                "shares of normal",
                "levels",
            ],
        };

    internal static Observations Read(ValueReader? given, Parameters economy, FirmReader firms, Units units)
    {
        const string Shape = "{step, firm, output}";
        if (given?.Element.ValueKind == JsonValueKind.Object)
            return ReadTable(given, economy, units) ?? new([], []);
        var items = given?.Items($"a list of {Shape}", MaxCount);
        if (items is [])
            given!.Refuse("must have at least one observation.");

        List<Observation> all = [];
        foreach (var fields in (items ?? []).Select(item => item.Fields(Shape)).OfType<ObjectReader>())
        {
            double? Number(string name, ValueRange range) => fields.Required(name, range.ToString())?.Number(range);
            var one = new Observation(
                (int)(Number("step", Step) ?? 0),
                fields["firm"] is { } firm ? firms.Firm(firm) : null,
                Number("output", Output) ?? 1
            );
            if (one.Firm >= economy.FirmCount)
                fields.Refuse("firm", Invariant($"must be a firm from 0 to {economy.FirmCount - 1}."));
            all.Add(one);
            fields.RefuseUnknown();
        }
        return new(all, []);
    }

    private static Observations? ReadTable(ValueReader given, Parameters economy, Units units)
    {
        var fields = given.Fields()!;
        var (table, file, firstDay) = (fields["table"], fields["file"], fields[FirstDay.Name]);
        var values = (ObservedValues)(fields[Values.Name]?.Choice(Values.Choices) ?? 0);
        fields.RefuseUnknown();
        byte[]? bytes = table?.Text(int.MaxValue, lines: true) is { } text ? Encoding.UTF8.GetBytes(text) : null;
        bool hasDay = DateOnly.TryParseExact(firstDay?.Element.ToString().Trim(), "yyyy-M-d", out var day);
        if (firstDay is not null && !hasDay)
            firstDay.RefuseAsNot("a date such as 2020-03-15");
        else if (
            bytes is null
            && !(file?.Element.ValueKind == JsonValueKind.String && file.Element.TryGetBytesFromBase64(out bytes))
        )
            given.Refuse("needs a table as text, or a file in Base64.");
        else
        {
            try
            {
                return new ObservedTable(economy, units, hasDay ? day : null, values).Read(bytes!);
            }
            catch (NetworkImportException refusal)
            {
                given.Refuse($"cannot be read. {string.Join(' ', refusal.Faults)}");
            }
        }
        return null;
    }
}
