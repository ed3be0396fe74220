using System.Text.Json;

namespace SupplyChain.Experiments.Paper;

public enum PresetSize
{
    /// <summary>At most about a minute on two cores.</summary>
    Quick,

    /// <summary>At the paper's sizes, with fine grids and many replicas.</summary>
    Full,
}

/// <summary>The file examples/paper-NAME-SIZE.json, with the value of a reading in place of its own.</summary>
public sealed record Preset(string FileName, Reading? Reading)
{
    /// <summary>A file that does not fix the reading's parameter is the same preset under every reading.</summary>
    public static Preset Of(string name, PresetSize size, Reading? reading = null)
    {
        var plain = new Preset($"paper-{name}-{Json.Word(size)}", null);
        return reading is null || plain.Request()["parameters"]?[reading.Parameter] is null
            ? plain
            : new(plain.FileName, reading);
    }

    public Example Example => Example.Named(FileName) with { Request = JsonSerializer.SerializeToElement(Request()) };

    private JsonObject Request()
    {
        var request = Example.Named(FileName).Request.Deserialize<JsonObject>()!;
        if (Reading is not null)
            (request["name"], request["parameters"]![Reading.Parameter]) = (
                $"{request["name"]} at {Reading.Name}",
                Reading.Value
            );
        return request;
    }
}
