namespace SupplyChain.Experiments.Files;

public static class FileNames
{
    /// <summary>A file name made from a user's name for something, safe in a header and on any file system.</summary>
    public static string For(string name, string extension)
    {
        string words = string.Concat(
            Spelling.Shorten(name, 80).Select(c => char.IsLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' ')
        );
        string stem = string.Join('-', words.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return $"{(stem.Length > 0 ? stem : "results")}.{extension}";
    }
}
