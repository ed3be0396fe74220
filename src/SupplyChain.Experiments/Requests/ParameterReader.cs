namespace SupplyChain.Experiments.Requests;

internal static class ParameterReader
{
    /// <summary>The catalog's parameters as an object gives them, over the defaults of the model that it names.</summary>
    /// <param name="adjustDefaults">Changes those defaults before any given value is applied.</param>
    public static Parameters Read(ObjectReader given, Func<Parameters, Parameters>? adjustDefaults = null)
    {
        var model = ParameterCatalog.Choices.First(choice => choice.Name == "model");
        var defaults = Parameters.DefaultsOf((ModelKind)(given[model.Name]?.Choice(model.Choices) ?? 0));
        return Over(adjustDefaults?.Invoke(defaults) ?? defaults, given, ParameterCatalog.All);
    }

    /// <summary>With the values that an object gives for some of the catalog's parameters.</summary>
    public static Parameters Over(Parameters parameters, ObjectReader given, IEnumerable<ParameterDefinition> among)
    {
        foreach (var choice in among.OfType<ChoiceParameter>())
        {
            if (given[choice.Name]?.Choice(choice.Choices) is { } position)
                parameters = choice.Set(parameters, position);
        }
        foreach (var number in among.OfType<NumberParameter>())
        {
            if (given[number.Name]?.Number(number.Range) is { } value)
                parameters = number.Set(parameters, value);
        }
        return parameters;
    }
}
