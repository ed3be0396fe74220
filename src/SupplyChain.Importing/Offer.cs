namespace SupplyChain.Importing;

/// <summary>A way out of a refusal.</summary>
/// <param name="Text">What to say if the file is read with this option.</param>
/// <param name="Otherwise">What to say if it is not.</param>
internal sealed record Offer(string Option, string Value, string Text, string Otherwise = "")
{
    public static Offer To(string option, string value, string condition, string otherwise = "") =>
        new(option, value, $"{condition}, set the option {option} to {value}.", otherwise);

    /// <summary>Narrows the rows that are read by further filters, such as Year=2014.</summary>
    public static Offer Where(ImportOptions given, IEnumerable<string> filters)
    {
        string all = string.Join('|', filters.Prepend(given["where"]).OfType<string>());
        return new("where", all, $"Choose one with the option where, such as {all}.");
    }

    /// <summary>Adds to each fault the offers that work. One that the user has just tried does not.</summary>
    /// <param name="attempt">Reads the file with other options, and gives its faults.</param>
    /// <param name="most">How many offers may be tried.</param>
    public static List<ImportFault> Try(
        IEnumerable<ImportFault> faults,
        ImportOptions options,
        Func<ImportOptions, IReadOnlyList<ImportFault>> attempt,
        int most
    )
    {
        var seen = new HashSet<(string, string)>();
        return [.. faults.Select(Settled)];

        ImportFault Settled(ImportFault fault) =>
            new(fault.Cause + string.Concat(fault.Offers.Select(Words)), fault.Row, fault.Column) { Option = fault.Option };

        string Words(Offer offer)
        {
            if (!seen.Add((offer.Option, offer.Value)) || seen.Count > most)
                return "";
            var changed = options.With(offer.Option, offer.Value);
            var left = attempt(changed);
            // What is left may be no doubt about the layout, but a check that the user can waive.
            Offer[] further = [.. left.SelectMany(fault => fault.Offers).Distinct()];
            bool mayWaive = further.All(next => next.Option is "negativeFlows" or "outputColumn" or "outputRow" or "costRows");
            var waived = further.Aggregate(changed, (all, next) => all.With(next.Option, next.Value));
            if (left.Count == 0 || (further.Length > 0 && mayWaive && attempt(waived).Count == 0))
                return string.Concat(further.Prepend(offer).DistinctBy(each => each.Option).Select(each => " " + each.Text));
            return offer.Otherwise == "" ? "" : " " + offer.Otherwise;
        }
    }
}
