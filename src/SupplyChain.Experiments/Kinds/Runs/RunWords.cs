namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>How a run ended, in sentences for its page and its report.</summary>
public sealed record RunWords(RunFigures Run)
{
    private RunSummary Summary => Run.Summary;

    private Parameters Economy => Run.Plan.Request.Parameters;

    private Units Units => Run.Plan.Request.Units;

    public StakeWords? Stake => StakeWords.Of(Run.Plan.Request);

    public bool Restarted => Summary.FinalStep >= Summary.StepsSimulated;

    /// <summary>Without random shocks, a demand-led run is one story, and statistics of its fluctuations would only mislead.</summary>
    public bool IsScenario => Measure.IsReadByLoss(Economy) && !Economy.HasNoise;

    public string NoShortage =>
        Economy.Model == ModelKind.Perishable
            ? "Firms hold no stocks in this model, so only their losses are given."
            : "No firm ran short of an input.";

    private bool EndedEarly => Summary.StepsSimulated < Economy.Steps;

    public static string Amount(double? loss) => Math.Abs(loss ?? 1) < 1e-9 ? "0" : Format.Number(loss);

    public string Split(double own, double rest)
    {
        double? perStep = Stake is null ? Summary.LostValue / Summary.LostOutput : Summary.LostStakeValue / Summary.LostStake;
        var (scale, unit) = perStep is > 0 and var value
            ? (value, Stake?.ValueUnit ?? Units.Say("the table's money"))
            : (1, Units.Say("steps' worth"));
        return $"Of the {Stake?.Noun ?? "output"} lost{(Economy.Stake?.Firms is null ? "" : $" by {Stake!.Whose}")}, in {unit}, "
            + $"{Amount(own * scale)} fell on the firms that were struck, and {Amount(rest * scale)} on the others.";
    }

    // A small dip keeps the digit that tells it from 100%.
    private static string Share(double share) => $"{Format.Number(Math.Round(100 * share, share > 0.999 ? 4 : 1), 6)}%";

    /// <summary>Null unless a few shocks or outages strike it.</summary>
    public string? Question =>
        Economy.Shocks.Count + Economy.Outages.Count is 0 or > 3
            ? null
            : $"What happens if {Format.List([
            .. Economy.Outages.Select(outage => $"the capacity of {Named(outage.Firms)} is {Format.Percent(outage.Capacity)} of normal {During(outage.From, outage.Steps)}"),
            .. Economy.Shocks.Select(shock => $"a {Json.Word(shock.Kind)} shock{(shock.Sizes is null ? $" of {Format.Percent(shock.Scale * shock.Size)}" : "")} strikes {Named(shock.Firms)} {During(shock.From + shock.Onset, shock.Steps)}"),
        ])}?";

    private string Named(IReadOnlyList<int>? firms) =>
        firms is null ? "all firms"
        : firms.Count <= 3 && Economy.Network is { } network ? Format.List(firms.Select(network.NameOf))
        : Format.Count(firms.Count, "firm");

    private string During(int from, int steps) => $"for {Units.Count(steps)} from {Units.At(from)}";

    public string Headline =>
        Summary switch
        {
            { CrashTimes.Count: > 1 } =>
                $"The economy crashed {Format.Count(Summary.CrashTimes.Count)} times, first at step {Format.Number(Summary.CrashTime)}",
            { Outcome: Outcome.Crashed } => $"The economy crashed at step {Format.Number(Summary.CrashTime)}",
            { Outcome: Outcome.Runaway } => $"Output ran away within {Format.Number(Summary.StepsSimulated)} steps",
            _ when IsScenario => Dip.Of(Run) switch
            {
                null => "Total output never fell below normal",
                { RecoveredBy: { } back } dip =>
                    $"Total output was back to normal by {Units.At(back)}, after a dip to {Share(dip.Lowest)} {Units.When(dip.LowestAt)}",
                var dip =>
                    $"Total output fell to {Share(dip.Lowest)} of normal, and had not recovered: it ended at {Share(dip.Last)}",
            },
            _ when EndedEarly => $"The economy survived, and had settled within {Format.Number(Summary.StepsSimulated)} steps",
            _ => $"The economy survived all {Format.Count(Economy.Steps, "step")}",
        };

    public string Explanation =>
        Summary switch
        {
            _ when Restarted => "After each crash it started again from its first state. The figures describe its first life.",
            { Outcome: Outcome.Crashed } when Economy.EffectiveCrashShare > 0 =>
                $"From that step on, total output stayed below {Format.Percent(Economy.EffectiveCrashShare)} of its level without shocks.",
            { Outcome: Outcome.Crashed } => "Shortages spread from supplier to customer until every firm had stopped producing.",
            { Outcome: Outcome.Runaway } =>
                "Firms kept raising their orders and targets without limit, so the charts of goods have a log scale.",
            { Exploding: true } =>
                "Output averaged over 100 times its level without shocks, so the figures describe that growth, not fluctuations.",
            _ when EndedEarly =>
                $"The run ended there, and not after {Format.Count(Economy.Steps, "step")}, because production had stopped moving.",
            _ when IsScenario =>
                $"Losses are summed over {Format.Count(Economy.Steps, "step")}, against an economy without the shocks.",
            _ => $"Settled figures leave out the first {Format.Count(Economy.EffectiveBurnIn, "step")}.",
        };
}
