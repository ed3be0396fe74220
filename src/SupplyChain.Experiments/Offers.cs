namespace SupplyChain.Experiments;

/// <summary>What a request offers, which is asked in place of its model's name.</summary>
public static class Offers
{
    /// <summary>Whether the catalog gives the parameter a use in this economy.</summary>
    public static bool Uses(this Parameters economy, string parameter) =>
        ParameterCatalog.Find(parameter)!.WhyUnused(economy) is null;

    /// <summary>A column for the loss under each of its alternatives, given by the alternative's place.</summary>
    public static IEnumerable<Column<T>> LossColumns<T>(this ExperimentRequest request, Func<T, int, double?> loss) =>
        AlternativesField
            .Columns(request)
            .Select((column, place) => new Column<T>(column.Name, column.Label, item => loss(item, place)));
}
