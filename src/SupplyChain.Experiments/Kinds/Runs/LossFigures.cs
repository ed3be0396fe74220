namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>Figures of who was hit in a run.</summary>
public static class LossFigures
{
    public const int MostCurves = 8;

    private const int MostBars = 15;

    /// <summary>Those that lost anything to speak of, the largest loss first.</summary>
    public static IEnumerable<Loss> HardestHit(IEnumerable<Loss> losses) =>
        losses
            .Where(loss => loss.LostStake is { } stake ? stake > 1e-9 : loss.LostOutput > 1e-6)
            .OrderByDescending(loss => loss.Counted);

    /// <param name="what">"firm", "sector" or "region".</param>
    public static BarFigure Largest(IReadOnlyList<Loss> losses, string what, StakeWords? stake)
    {
        var nameOf = ChartPoints.DistinctNames(losses, loss => loss.Name, loss => loss.Label);
        return new(
            $"The largest losses, by {what}",
            char.ToUpperInvariant(what[0]) + what[1..],
            CountedIn(losses[0], stake),
            [
                .. HardestHit(losses)
                    .Take(MostBars)
                    .Select(loss => new ChartBar(
                        nameOf(loss),
                        loss.Counted,
                        loss.IsStruck ? ChartColour.Orange : ChartColour.Blue,
                        loss.IsStruck ? "Struck" : "Not struck"
                    )
                    {
                        Key = loss.Number,
                    }),
            ]
        )
        {
            Caption = "Output that is made up later, above the normal level, is taken off the loss.",
        };
    }

    /// <summary>The label of <see cref="Loss.Counted"/>.</summary>
    public static string CountedIn(Loss any, StakeWords? stake) =>
        (stake, any.LostValue) switch
        {
            (null, null) => "Output lost, in steps of the whole economy's output",
            (null, _) => "Output lost, in the table's money",
            (_, null) => $"{stake.Lost}, in steps of the whole stake",
            _ => $"{stake.Lost}, in {stake.ValueUnit}",
        };

    /// <param name="shares">Each one's output as a share of normal, under the name to show.</param>
    public static LineFigure OverTime(RunFigures run, string title, IEnumerable<ThinnedSeries> shares) =>
        new(
            title,
            run.Time,
            new("Output, % of normal"),
            [
                .. shares.Select(line => new ChartSeries(
                    line.Name,
                    [.. line.Steps.Zip(line.Values, (step, share) => new ChartPoint(step, 100 * share))]
                )),
            ]
        )
        {
            Spans = run.Plan.Request.Parameters.OutageSpans(),
        };

    /// <summary>Some firms' output as a share of normal: from their series if the run kept them, or else those that its picture has.</summary>
    public static async Task<IReadOnlyList<ThinnedSeries>> SharesAsync(
        RunPlan plan,
        IResults results,
        IReadOnlyList<Loss> firms,
        CancellationToken cancellation
    )
    {
        if (plan.Request.Flag(RunKind.FirmSeries))
        {
            SeriesThinner[] thinners = [.. firms.Select(firm => new SeriesThinner(firm.Name))];
            await foreach (var (step, output) in FirmSeriesPage.ReadAllAsync(results, cancellation))
            {
                foreach (var (firm, thinner) in firms.Zip(thinners).Where(entry => entry.First.NormalOutput > 0))
                    thinner.Add(step, output[firm.Number] / firm.NormalOutput);
            }
            return [.. thinners.Select(thinner => thinner.ToSeries())];
        }

        if ((await results.AttachmentAsync(FirmPicture.AttachmentName, cancellation))?.Read<FirmPicture>() is not { } picture)
            return [];
        return
        [
            .. from firm in firms
            let place = picture.Firms.ToList().IndexOf(firm.Label)
            where place >= 0
            select new ThinnedSeries(
                firm.Name,
                picture.Steps,
                [.. picture.Production.Select(column => Math.Round(column[place], 3))]
            ),
        ];
    }
}
