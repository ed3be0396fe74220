namespace SupplyChain.Experiments.Paper;

public enum PresetSize
{
    /// <summary>At most about a minute on two cores.</summary>
    Quick,

    /// <summary>At the paper's sizes, with fine grids and many replicas.</summary>
    Full,
}

/// <summary>The files examples/paper-NAME-SIZE.json.</summary>
public static class Preset
{
    public static Example Of(string name, PresetSize size) => Example.Named($"paper-{name}-{Json.Word(size)}");
}
