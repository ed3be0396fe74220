using System.Text.Json;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Experiments;

/// <summary>A ready-made request: one of the JSON files in examples/.</summary>
/// <param name="Name">The file's name without its extension.</param>
public sealed record Example(string Name, ExperimentKind Kind, JsonElement Request)
{
    private const string Folder = "examples/";

    public static IReadOnlyList<Example> All { get; } =
    [
        .. from resource in typeof(Example).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal)
        where resource.StartsWith(Folder, StringComparison.Ordinal) && resource.EndsWith(".json", StringComparison.Ordinal)
        let request = RequestText.ParseJson(RequestText.Decode(ReadFile(resource[Folder.Length..])), Limits.None.MaxJsonDepth)
        select new Example(Path.GetFileNameWithoutExtension(resource), RequestReader.KindOf(request), request),
    ];

    public static Example Named(string name) => All.Single(example => example.Name == name);

    /// <summary>Any file of examples/, such as a network.</summary>
    public static byte[] ReadFile(string fileName)
    {
        using var stream = typeof(Example).Assembly.GetManifestResourceStream(Folder + fileName)
            ?? throw new FileNotFoundException(null, fileName);
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
