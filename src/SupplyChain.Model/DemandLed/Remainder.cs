namespace SupplyChain.Model.DemandLed;

/// <summary>Adds up what a demand-led economy has still to make good after an outage, to tell when its loss is known.</summary>
/// <remarks>
/// Once no firm is short or near it, all that can still move the loss is the output that brings stocks and demands back to
/// normal. Each method adds that of one firm or input, whatever its sign, and says whether the run may still end here.
/// </remarks>
internal struct Remainder(LinearResponse response, double loss, double directLoss)
{
    /// <summary>A loss is still growing if the last step lost more than this share of output.</summary>
    public const double GoingOnAbove = 1e-3;

    private const double Rounding = 1e-6;

    private double _allowed = 2e-4 * ScaleOf(loss, directLoss);

    /// <summary>What an error is measured against. A firm that catches up in full loses nothing, and no share of that is in reach.</summary>
    public static double ScaleOf(double loss, double directLoss) => Math.Max(Math.Abs(loss), directLoss / 10);

    public bool AllowsFirm(int firm, in FirmState<Unfused> state)
    {
        double unsettled = Math.Abs(state.Demand.Value - 1);
        _allowed -=
            response.Multiplier[firm]
            * (
                unsettled
                + (1 - state.Standing.Value) * response.Flat.Parameters.ResourcingSteps
                + (state.GoodsGap + state.Waiting).Value
            );
        return _allowed >= 0
            && state.Fill.Value > 1 - Rounding
            && unsettled + (1 - state.Workforce.Value) <= response.Flat.Spare[firm] / 4 + Rounding;
    }

    /// <param name="input">The input.</param>
    /// <param name="distance">How far its stock and each of its shipments are from normal, and the backup still to come, in all, in steps of use.</param>
    public bool AllowsInput(int input, double distance)
    {
        _allowed -= response.Worth[input] * distance;
        return _allowed >= 0 && distance <= (response.Flat.Goal[input] - 1) / 4 + Rounding;
    }
}
