using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace SupplyChain.Model.Tests;

public class LayerTests
{
    private static readonly string[] Folders =
    [
        "Numerics",
        "Networks",
        "Graphs",
        "Threats",
        "Engine",
        "PaperModels",
        "DemandLed",
        "Studies",
    ];

    [Fact]
    public void A_folder_refers_only_to_those_before_it_so_the_engine_knows_no_model()
    {
        foreach (var (place, folder) in Folders.Index())
        {
            string[] files = Directory.GetFiles(Path.Combine(Source(), folder), "*.cs");
            var later = new Regex(
                $@"(?<![\w.])(SupplyChain\.Model\.)?({string.Join('|', [.. Folders[(place + 1)..], "NoFolder"])})(;|\.[A-Z])"
            );

            Assert.NotEmpty(files);
            Assert.All(files, file => Assert.DoesNotMatch(later, File.ReadAllText(file)));
        }
    }

    private static string Source([CallerFilePath] string here = "") =>
        Path.Combine(Path.GetDirectoryName(here)!, "../../src/SupplyChain.Model");
}
