namespace SupplyChain.Experiments.Figures;

/// <summary>An economy's outages and shocks, on a chart over time or in a caption.</summary>
public static class OutageMarks
{
    /// <summary>A shock is shaded while it is at full strength.</summary>
    public static ChartSpan[] OutageSpans(this Parameters economy) =>
        [
            .. economy.Outages.Select(outage => new ChartSpan(
                outage.From,
                outage.From + outage.Steps,
                "Outage",
                ChartColour.Purple
            )),
            .. economy
                .Shocks.Where(shock => shock.Steps > 0)
                .Select(shock => new ChartSpan(
                    shock.From + shock.Onset,
                    shock.From + shock.Onset + shock.Steps,
                    "Shock at full strength",
                    ChartColour.Purple
                ))
                .Distinct(),
        ];

    /// <summary>A sentence or two, or nothing if there is no outage and no shock.</summary>
    public static string DescribeOutages(this Parameters economy)
    {
        string outages = economy.Outages switch
        {
            [] => "",
            [var only] =>
                $"Every economy has an outage: {Format.Count(only.Firms.Count, "firm")} at {Format.Percent(only.Capacity)} of "
                    + $"normal output for {Format.Count(only.Steps, "step")}, from step {Format.Count(only.From)}.",
            var all =>
                $"Every economy has {Format.Count(all.Count, "outage")}, the first at step {Format.Count(all.Min(o => o.From))}.",
        };
        return economy.Shocks.Count == 0
            ? outages
            : $"{outages} Every economy has {Format.Count(economy.Shocks.Count, "shock")} to supply or demand.".TrimStart();
    }
}
