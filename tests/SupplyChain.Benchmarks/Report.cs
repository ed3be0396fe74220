namespace SupplyChain.Benchmarks;

/// <summary>Prints figures as they are measured, and counts those that miss their targets.</summary>
internal sealed class Report
{
    public int Missed { get; private set; }

    /// <summary>A figure without a target.</summary>
    public void Figure(string what, double value, string unit) => Print(what, value, unit, "", met: true);

    public void AtLeast(string what, double value, string unit, double target) =>
        Print(what, value, unit, $"at least {target}", value >= target);

    public void AtMost(string what, double value, string unit, double target) =>
        Print(what, value, unit, $"at most {target}", value <= target);

    private void Print(string what, double value, string unit, string target, bool met)
    {
        if (!met)
            Missed++;
        string number =
            Math.Abs(value) >= 100 || value == 0 ? $"{value:N0}"
            : Math.Abs(value) >= 0.1 ? $"{value:F2}"
            : $"{value:G2}";
        Console.WriteLine($"  {what,-62} {number,8} {unit,-6} {target}{(met ? "" : "  MISSED")}".TrimEnd());
    }
}
