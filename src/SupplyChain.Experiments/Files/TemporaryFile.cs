namespace SupplyChain.Experiments.Files;

public static class TemporaryFile
{
    /// <summary>A file that goes when it is closed, for formats that must seek or write synchronously, as a network stream cannot.</summary>
    public static FileStream Create() =>
        new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 1 << 16,
            FileOptions.DeleteOnClose
        );
}
