using SupplyChain.Model.Outages;

namespace SupplyChain.Model.Buffers;

/// <summary>What an economy's own outages and shocks do to each firm in any one step, so that steps can be visited backwards.</summary>
internal sealed class ShockPath(FlatEconomy economy)
{
    private readonly Shock[] _shocks =
    [
        .. economy.Parameters.Shocks,
        .. economy.Parameters.Outages.Select(outage => new Shock(ShockKind.Supply, outage.Steps)
        {
            Firms = outage.Firms,
            From = outage.From,
            Size = 1 - outage.Capacity,
        }),
    ];

    private double[]? _strengths;

    /// <summary>By position; infinite for a firm that has lost no capacity.</summary>
    public double[] Ceilings { get; } = new double[economy.Firms];

    public double[] DemandChanges { get; } = new double[economy.Firms];

    /// <summary>The longest that any of them lasts.</summary>
    public double Longest =>
        Math.Min(
            economy.Parameters.Steps,
            _shocks.Select(shock => shock.Onset / 2.0 + shock.Steps + shock.Recovery / 2.0).DefaultIfEmpty().Max()
        );

    /// <summary>Returns whether anything has changed.</summary>
    public bool MoveTo(int step)
    {
        double[] strengths = Array.ConvertAll(_shocks, shock => shock.StrengthAt(step));
        if (_strengths is not null && strengths.AsSpan().SequenceEqual(_strengths))
            return false;

        _strengths = strengths;
        Array.Fill(Ceilings, double.PositiveInfinity);
        Array.Clear(DemandChanges);
        foreach (var (shock, strength) in _shocks.Zip(strengths))
        {
            for (int index = 0; strength > 0 && index < (shock.Firms?.Count ?? economy.Firms); index++)
            {
                int firm = shock.Firms is null ? index : economy.Graph.PositionOf(shock.Firms[index]);
                double effect = (shock.Sizes?[index] ?? shock.Size) * shock.Scale * strength;
                if (shock.Kind == ShockKind.Demand)
                    DemandChanges[firm] += effect;
                else if (effect > 0)
                    Ceilings[firm] = Math.Clamp(1 - effect, 0, Ceilings[firm]);
            }
        }
        return true;
    }
}
