namespace SupplyChain.Experiments.Figures;

/// <summary>How an economy's shocks come and go.</summary>
public static class ShockTimeline
{
    private const int MostShocks = 12,
        PointsInARecovery = 60;

    public static LineFigure Of(IReadOnlyList<Shock> shocks, int steps) =>
        new(
            "Timeline of the shocks",
            new("Step", Min: 0, Max: Math.Max(1, steps - 1)) { Whole = true },
            new("Change from normal, %"),
            [.. shocks.Take(MostShocks).Select((shock, index) => SeriesOf(shock, index, steps))]
        )
        {
            Caption = "Each line is the change in capacity or in final demand for the firm that a shock strikes hardest.",
            Markers = [ChartMarker.AtY(0, colour: ChartColour.Grey)],
        };

    private static ChartSeries SeriesOf(Shock shock, int index, int steps)
    {
        double size = shock.Scale * (shock.Sizes?.MaxBy(Math.Abs) ?? shock.Size) * (shock.Kind == ShockKind.Supply ? -1 : 1);

        // The strength is straight between these steps, except while it recovers.
        long full = (long)shock.From + shock.Onset,
            fades = full + shock.Steps;
        long[] corners = [0, shock.From - 1, shock.From, full, fades - 1, fades + shock.Recovery, steps - 1];
        var drawn = corners
            .Concat(
                Enumerable.Range(0, PointsInARecovery).Select(point => fades + (long)shock.Recovery * point / PointsInARecovery)
            )
            .Where(step => step >= 0 && step < steps)
            .Distinct()
            .Order();
        return new(
            $"Shock {Format.Count(index + 1)}: {(shock.Kind == ShockKind.Supply ? "capacity" : "final demand")}",
            [.. drawn.Select(step => new ChartPoint(step, 100 * Math.Max(-1, size * shock.StrengthAt((int)step)) + 0.0))]
        );
    }
}
