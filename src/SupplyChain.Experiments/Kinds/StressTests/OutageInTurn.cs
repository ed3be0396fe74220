using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>The outage that a stress test or a plan gives to each of some firms in turn.</summary>
public sealed class OutageInTurn
{
    private readonly ExperimentRequest _request;
    private readonly int _median;

    public OutageInTurn(ExperimentRequest request)
    {
        _request = request;
        if (request.OptionalNumber(StressTestKind.OutageSteps) is { } steps)
        {
            Steps = (int)steps;
            return;
        }
        int?[] given = [.. Enumerable.Range(0, request.Parameters.FirmCount).Select(firm => TimeToRecover([firm]))];
        int[] known = [.. given.OfType<int>().Order()];
        _median = known.Length == 0 ? 1 : known[known.Length / 2];
        OwnSteps = Array.ConvertAll(given, own => own ?? _median);
        Steps = Firms.Select(firm => OwnSteps.ElementAtOrDefault(firm)).DefaultIfEmpty(1).Max();
    }

    public IReadOnlyList<int> Firms =>
        _request.Firms(StressTestKind.Firms) ?? [.. Enumerable.Range(0, _request.Parameters.FirmCount)];

    /// <summary>The longest, if each firm has its own.</summary>
    public int Steps { get; }

    /// <summary>By firm, if each is out for its own time to recover.</summary>
    public IReadOnlyList<int>? OwnSteps { get; }

    public double Capacity => _request.Number(OutageFields.Capacity);

    /// <summary>"45 days", or "up to 120 days".</summary>
    public string Length => (OwnSteps is null ? "" : "up to ") + _request.Units.Count(Steps);

    public string Detail =>
        $"{(OwnSteps is null ? "" : "each for its time to recover, ")}at {Format.Percent(Capacity)} of capacity";

    /// <summary>The longest that the network gives for any of these firms, in whole steps from 1.</summary>
    internal int? TimeToRecover(int[] firms) =>
        firms.Max(firm => _request.Parameters.Network?.FirmAttributes.TimeToRecover?[firm]) is { } steps
            ? (int)Math.Clamp(Math.Round(steps, MidpointRounding.AwayFromZero), 1, OutageFields.Steps.Range.Max)
            : null;

    internal OutageStudy Study(Parameters economy, int longestTried = 0, bool findsShortages = false) =>
        new(economy, _request.Seed, Steps, Capacity)
        {
            OwnSteps = OwnSteps,
            LongestOutage = longestTried,
            FindsShortages = findsShortages,
        };

    internal void Check(Faults faults)
    {
        if (OwnSteps is not null && _request.Parameters.Network?.FirmAttributes.TimeToRecover is null)
            faults.Refuse(
                "outage.steps",
                "is timeToRecover, but the network gives no firm one. Add a table of firms with a column \"timeToRecover\" to an imported network."
            );
    }

    internal IEnumerable<string> Warnings() =>
        OwnSteps is not null && Firms.Count(firm => TimeToRecover([firm]) is null) is > 0 and var lacking
            ?
            [
                $"The network gives no timeToRecover for {Format.Count(lacking, "firm")}. The median of the others, {_request.Units.Count(_median)}, was assumed.",
            ]
            : [];
}
