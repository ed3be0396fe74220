namespace SupplyChain.Dashboard.Networks;

/// <summary>How a firm stands out in a drawing of its network.</summary>
/// <param name="Risk">From 0 to 1, or null where it is not known yet.</param>
/// <param name="Detail">Shown on hover.</param>
public sealed record FirmMark(double? Risk, bool Crashed, string Detail);
