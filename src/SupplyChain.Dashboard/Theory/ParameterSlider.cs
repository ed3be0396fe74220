using SupplyChain.Experiments.Theory;

namespace SupplyChain.Dashboard.Theory;

/// <summary>A value that can be typed, or slid over the range in which it is of interest.</summary>
internal sealed record ParameterSlider(
    string Name,
    string Label,
    string Help,
    double? Default,
    double Min,
    double Max,
    double Step
)
{
    public static IReadOnlyList<ParameterSlider> Inventory { get; } =
        For(
            Parameters.Inventory,
            ("kappa", 0, 25, 0.05),
            ("psi", 0, 0.9, 0.01),
            ("omega", 0.01, 1, 0.01),
            ("productivity", 1, 60, 0.5),
            ("inputs", 1, 30, 1),
            ("demand", 0.5, 20, 0.5)
        );

    public static IReadOnlyList<ParameterSlider> Perishable { get; } =
    [
        .. For(
            Parameters.Perishable,
            ("sigma", 0, 1.2, 0.005),
            ("kappa", 1, 20, 0.05),
            ("inputs", 1, 64, 1),
            ("productivity", 2, 100, 1),
            ("omega", 0.01, 1, 0.01),
            ("demand", 0.5, 20, 0.5),
            ("persistence", 0, 0.95, 0.05),
            ("suppliersPerInput", 1, 8, 1)
        ),
        For(TheoryQuery.HoldingCostField, 0.01, 5, 0.01),
        For(TheoryQuery.PriceField, 0.1, 10, 0.1),
    ];

    private static ParameterSlider[] For(
        Parameters defaults,
        params (string Name, double Min, double Max, double Step)[] ranges
    ) =>
        [
            .. from range in ranges
            let parameter = ParameterCatalog.FindNumber(range.Name)!
            select new ParameterSlider(
                range.Name,
                Format.Parameter(range.Name),
                parameter.Help,
                parameter.Get(defaults),
                range.Min,
                range.Max,
                range.Step
            ),
        ];

    private static ParameterSlider For(NumberField field, double min, double max, double step) =>
        new(field.Name, field.Label, field.Help, field.Default, min, max, step);
}
