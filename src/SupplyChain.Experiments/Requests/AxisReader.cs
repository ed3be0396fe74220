using System.Text.Json;

namespace SupplyChain.Experiments.Requests;

/// <summary>Reads one axis: a list, <c>{from, to, step}</c> or <c>{from, to, count, scale}</c>.</summary>
internal static class AxisReader
{
    private const string Forms = "a list of numbers, {from, to, step} or {from, to, count, scale}";

    // A range's ends are taken into decimal arithmetic, which holds nothing much larger.
    private const double LargestEnd = 1e27;

    private static readonly string[] Scales = ["linear", "log"];

    /// <summary>The axis and its complete JSON, or null after a fault.</summary>
    public static (Axis Axis, JsonNode Json)? Read(NumberParameter parameter, ValueReader given, Limits limits)
    {
        var read =
            given.Element.ValueKind == JsonValueKind.Array
                ? ReadList(parameter, given, limits)
                : ReadRange(parameter, given, limits);
        if (read is not var (axis, _))
            return null;

        if (!axis.Values.All(parameter.Range.Contains))
        {
            given.Refuse("spans too many orders of magnitude to be computed. Give its values as a list.");
            return null;
        }

        var seen = new HashSet<double>();
        foreach (double value in axis.Values.Where(value => !seen.Add(value)))
        {
            given.Refuse(Invariant($"has the value {value} more than once; its values must differ."));
            return null;
        }
        return read;
    }

    private static (Axis, JsonNode)? ReadList(NumberParameter parameter, ValueReader given, Limits limits)
    {
        if (given.Items(Forms, limits.MaxCells) is not { } items)
            return null;
        if (items.Count == 0)
            given.Refuse("must have at least one value.");

        double[] values = [.. items.Select(item => item.Number(parameter.Range)).OfType<double>()];
        return values.Length == 0 || values.Length < items.Count ? null : (new Axis(parameter, values), Json.ToNode(values)!);
    }

    private static (Axis, JsonNode)? ReadRange(NumberParameter parameter, ValueReader given, Limits limits)
    {
        if (given.Fields(Forms) is not { } fields)
            return null;

        var ends = parameter.Range with { Max = Math.Min(parameter.Range.Max, LargestEnd) };
        double? from = fields.Required("from", ends.ToString())?.Number(ends),
            to = fields.Required("to", ends.ToString())?.Number(ends);
        ValueReader? step = fields["step"],
            count = fields["count"],
            scale = fields["scale"];
        fields.RefuseUnknown();

        var json = new JsonObject { ["from"] = from, ["to"] = to };
        if (step is not null && count is null)
        {
            if (scale?.Choice(Scales) == 1)
                scale.Refuse("log goes with count, not with step.");
            double? size = step.Number(new(-LargestEnd, LargestEnd, parameter.Range.Whole));
            json["step"] = size;
            if (size == 0)
                step.Refuse("must not be 0.");
            else if ((from, to, size) is ({ } a, { } b, { } by) && Stepped(a, b, by, step, limits) is { } values)
                return (new(parameter, values), json);
        }
        else if (count is not null && step is null)
        {
            double? length = count.Number(new(1, int.MaxValue, Whole: true));
            bool log = scale?.Choice(Scales) == 1;
            (json["count"], json["scale"]) = (length, Scales[log ? 1 : 0]);
            if (length > limits.MaxCells)
                count.Refuse($"gives {Limits.Exceeded(length.Value, "cells", limits.MaxCells)}");
            else if (length == 1 && from != to)
                count.Refuse("must be at least 2, unless from equals to.");
            else if (log && (from == 0 || to == 0))
                scale!.Refuse("log needs from and to above 0.");
            else if ((from, to, length) is ({ } a, { } b, { } n))
                return (new(parameter, Counted(a, b, (int)n, log, parameter.Range.Whole), log), json);
        }
        else
        {
            given.Refuse("needs either step or count, and not both.");
        }
        return null;
    }

    private static double[]? Stepped(double from, double to, double size, ValueReader step, Limits limits)
    {
        double roughCount = (to - from) / size + 1;
        if (to != from && Math.Sign(to - from) != Math.Sign(size))
            step.Refuse(Invariant($"must be {(to > from ? "above" : "below")} 0 to get from {from} to {to}, but is {size}."));
        else if (roughCount >= limits.MaxCells + 1.0)
            step.Refuse(
                $"is too small: it gives {Limits.Exceeded(Math.Min(Math.Floor(roughCount), double.MaxValue), "cells", limits.MaxCells)}"
            );
        else if (ToDecimal(size) == 0)
            step.Refuse("is too small: it must be at least 1e-28.");
        else
        {
            decimal start = ToDecimal(from),
                by = ToDecimal(size);
            int count = (int)decimal.Floor((ToDecimal(to) - start) / by) + 1;
            return [.. Enumerable.Range(0, count).Select(i => i == 0 ? from : ToDouble(start + i * by))];
        }
        return null;
    }

    private static double[] Counted(double from, double to, int count, bool log, bool whole)
    {
        decimal start = ToDecimal(from),
            span = ToDecimal(to) - start;

        // Twelve digits give 10 rather than 10.000000000000002, and hide that Math.Pow differs between platforms.
        double Between(int i) =>
            log ? Format.Rounded(from * Math.Pow(to / from, i / (count - 1.0)), 12) : ToDouble(start + span / (count - 1) * i);

        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                    i == 0 ? from
                    : i == count - 1 ? to
                    : whole ? Math.Round(Between(i))
                    : Between(i)
                ),
        ];
    }

    // Through text in both directions: the casts keep only 15 digits one way, and are not correctly rounded the other.
    private static decimal ToDecimal(double value) =>
        decimal.Parse(value.ToString("R", CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture);

    private static double ToDouble(decimal value) =>
        double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;
}
