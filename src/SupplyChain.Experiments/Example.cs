using System.Text.Json;

namespace SupplyChain.Experiments;

/// <summary>A ready-made request: one of the JSON files in examples/.</summary>
/// <param name="Name">The file's name without its extension.</param>
public sealed record Example(string Name, ExperimentKind Kind, JsonElement Request)
{
    private const string Folder = "examples/";

    /// <summary>The invented network of <see cref="OnBikes"/>, for <see cref="ReadFile"/>.</summary>
    public const string BikeNetwork = "e-bikes/suppliers.csv";

    /// <summary>Those that need no imported network.</summary>
    public static IReadOnlyList<Example> All { get; } = In(Folder);

    /// <summary>Those of examples/e-bikes, which are to be given <see cref="BikeNetwork"/>.</summary>
    public static IReadOnlyList<Example> OnBikes { get; } = In($"{Folder}e-bikes/");

    public static Example Named(string name) => All.Single(example => example.Name == name);

    /// <summary>Those of a network in examples/, where they are known.</summary>
    public static Units? UnitsOf(string fileName) => fileName == BikeNetwork ? new("year", "€ million", "day") : null;

    /// <summary>Any file of examples/, such as a network.</summary>
    public static byte[] ReadFile(string fileName)
    {
        using var stream = typeof(Example).Assembly.GetManifestResourceStream(Folder + fileName)
            ?? throw new FileNotFoundException(null, fileName);
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static Example[] In(string folder) =>
        [
            .. from resource in typeof(Example).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal)
            let name = Path.GetFileNameWithoutExtension(resource)
            where resource == $"{folder}{name}.json"
            let request = RequestText.ParseJson(RequestText.Decode(ReadFile(resource[Folder.Length..])), Limits.None.MaxJsonDepth)
            select new Example(name, RequestReader.KindOf(request), request),
        ];
}
