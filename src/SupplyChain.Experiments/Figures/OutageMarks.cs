using SupplyChain.Model;

namespace SupplyChain.Experiments.Figures;

/// <summary>An economy's outages, on a chart over time or in a caption.</summary>
public static class OutageMarks
{
    public static ChartSpan[] OutageSpans(this Parameters economy) =>
        [
            .. economy.Outages.Select(outage => new ChartSpan(
                outage.From,
                outage.From + outage.Steps,
                "Outage",
                ChartColour.Purple
            )),
        ];

    /// <summary>A sentence, or nothing if there is no outage.</summary>
    public static string DescribeOutages(this Parameters economy) =>
        economy.Outages switch
        {
            [] => "",
            [var only] =>
                $"Every economy has an outage: {Format.Count(only.Firms.Count, "firm")} at {Format.Percent(only.Capacity)} of "
                    + $"normal output for {Format.Count(only.Steps, "step")}, from step {Format.Count(only.From)}.",
            var all =>
                $"Every economy has {Format.Count(all.Count, "outage")}, the first at step {Format.Count(all.Min(o => o.From))}.",
        };
}
