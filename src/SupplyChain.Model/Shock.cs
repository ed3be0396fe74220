namespace SupplyChain.Model;

/// <summary>What a shock strikes.</summary>
public enum ShockKind
{
    /// <summary>Firms lose a share of their capacity.</summary>
    Supply,

    /// <summary>Final demand changes by a share of its normal level.</summary>
    Demand,
}

/// <summary>How a shock fades.</summary>
public enum RecoveryCurve
{
    /// <summary>At an even pace.</summary>
    Linear,

    /// <summary>Mostly at the start of the recovery.</summary>
    Early,

    /// <summary>Mostly at its end.</summary>
    Late,
}

/// <summary>A shock of the demand-led model, which sets in, lasts and fades. Its effect is size × scale × strength.</summary>
/// <param name="Kind">What it strikes.</param>
/// <param name="Steps">How long it lasts at full strength.</param>
public sealed record Shock(ShockKind Kind, int Steps)
{
    /// <summary>The firms, by number from 0 and none twice, or null for all.</summary>
    public IReadOnlyList<int>? Firms { get; init; }

    /// <summary>The share of capacity that is lost, or the share by which final demand rises; negative where it falls.</summary>
    public double Size { get; init; }

    /// <summary>A size for each of <see cref="Firms"/>, in place of <see cref="Size"/>.</summary>
    public IReadOnlyList<double>? Sizes { get; init; }

    /// <summary>Multiplies every size, so that a sweep can vary them all.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>Its first step.</summary>
    public int From { get; init; }

    /// <summary>The steps over which it grows to full strength.</summary>
    public int Onset { get; init; }

    /// <summary>The steps over which it fades.</summary>
    public int Recovery { get; init; }

    /// <summary>How it fades.</summary>
    public RecoveryCurve Curve { get; init; }

    /// <summary>The strength that stays for good.</summary>
    public double Remains { get; init; }

    /// <summary>Its strength in a step, from 0 to 1.</summary>
    public double StrengthAt(int step)
    {
        long age = (long)step - From,
            recovered = age - Onset - Steps;
        if (age < 0)
            return 0;
        if (age < Onset)
            return (age + 1.0) / (Onset + 1.0);
        if (recovered < 0)
            return 1;
        if (recovered >= Recovery)
            return Remains;

        double done = (recovered + 1.0) / (Recovery + 1.0);
        double left = Curve switch
        {
            RecoveryCurve.Early => (1 - done) * (1 - done),
            RecoveryCurve.Late => 1 - done * done,
            _ => 1 - done,
        };
        return Remains + (1 - Remains) * left;
    }
}
