namespace SupplyChain.Experiments.Requests;

/// <summary>The faults that show only once a request is planned, such as too much work or no stationary state.</summary>
internal static class FaultsOfTheWhole
{
    // Without one of these, too little is known of the economy to plan it, or planning would itself be too much work.
    private static readonly string[] Foundations =
    [
        "parameters.model",
        "parameters.network",
        "parameters.firms",
        "axes.firms",
        "axes.model",
        "axes.network",
        "replicas",
    ];

    public static void Add(Faults faults, ExperimentPlan plan, Limits limits)
    {
        plan.Check(faults, limits);
        if (!faults.Any)
            AlternativesField.Check(plan.Request, faults, limits);
        if (!faults.Has(AlternativesField.Instance.Name))
            AddExcessWork(faults, plan, limits);
    }

    public static void AddExcessWork(Faults faults, ExperimentPlan plan, Limits limits)
    {
        if (plan.Work > limits.MaxWork)
            faults.Add("body", $"The request is too much work: {Limits.Exceeded(plan.Work, "firm-steps", limits.MaxWork)}");
    }

    /// <summary>Adds those of a request in which refused values have been replaced by stand-ins.</summary>
    /// <remarks>It is checked a second time with other stand-ins. What is found both times, to the letter, is not their doing.</remarks>
    public static void AddDespite(Faults faults, ExperimentRequest request, Limits limits)
    {
        var (grid, rule) = (request.Grid, request.Kind.Axes);
        if (
            grid.IsList
            || Foundations.Any(faults.Has)
            || grid.Axes.Count < rule.Min
            || rule.Required.Any(name => grid.Find(name) is null)
        )
            return;

        var economy = ParameterCatalog
            .Numbers.Where(number => faults.Has($"parameters.{number.Name}") || faults.Has($"axes.{number.Name}"))
            .Aggregate(grid.Fixed, (p, number) => number.Set(p, Another(number.Get(p) ?? 0, number.Range)));
        var values = new FieldValues(request.Values);
        foreach (var (field, value) in request.Values)
        {
            if (
                field is NumberField number
                && value is double standIn
                && faults.All.Any(fault => fault.Field.Split('.')[^1] == field.Name)
            )
                values[field] = Another(standIn, number.Range);
        }

        var found = Of(request, limits).Intersect(Of(request with { Grid = new(economy, grid.Axes), Values = values }, limits));
        bool axesAreWhole = !faults.Has("axes");
        foreach (
            var (field, message) in found
                .Where(fault => !faults.Has(fault.Field) && (axesAreWhole || fault.Field != "body"))
                .ToList()
        )
            faults.Add(field, message);
    }

    private static double Another(double value, ValueRange range) =>
        new[] { value * 2, value / 2, value + 1, value + 0.5, value - 1 }.FirstOrDefault(
            other => other != value && range.Contains(other),
            value
        );

    private static IEnumerable<(string Field, string Message)> Of(ExperimentRequest request, Limits limits)
    {
        var faults = new Faults();
        try
        {
            Add(faults, request.Kind.Plan(request), limits);
        }
        catch (Exception failure)
            when (failure is ArgumentException or InvalidOperationException or IndexOutOfRangeException or ArithmeticException)
        {
            // Plans are written for valid requests. The faults that are already known explain this one.
        }
        return faults.All;
    }
}
