using System.Security.Cryptography;
using System.Text;

namespace SupplyChain.Experiments.Replicas;

/// <summary>Names the replicas of one cell: equal keys mean equal results, whichever experiment asked.</summary>
public static class CellKey
{
    public static Guid Of(
        Parameters cell,
        long seed,
        bool firmStatistics,
        int engineVersion = Simulation.EngineVersion,
        bool endsEarly = false
    )
    {
        var culture = CultureInfo.InvariantCulture;
        var text = new StringBuilder().Append(culture, $"engine={engineVersion};seed={seed};");

        // Defaults are left out, so that adding a parameter to the model keeps every stored key.
        foreach (var parameter in ParameterCatalog.All.Where(parameter => parameter.WhyUnused(cell) is null))
        {
            if (Value(parameter, cell) is var value && value != Value(parameter, Parameters.Inventory))
                text.Append(culture, $"{parameter.Name}={value:R};");
        }
        foreach (string entry in ParameterCatalog.Structures.SelectMany(parameter => parameter.Identity(cell)))
            text.Append(entry).Append(';');
        if (firmStatistics)
            text.Append("firmStatistics;");
        if (endsEarly)
            text.Append("endsEarly;");

        return new Guid(SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString())).AsSpan(0, 16));
    }

    private static double? Value(ParameterDefinition parameter, Parameters cell) =>
        parameter is NumberParameter number ? number.Get(cell) : ((ChoiceParameter)parameter).Get(cell);
}
