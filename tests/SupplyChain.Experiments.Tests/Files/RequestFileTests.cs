using System.Text;
using System.Text.Json;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Experiments.Tests.Files;

public class RequestFileTests
{
    private const string Clean =
        """{"name":"Größe","tags":["2026"],"firmStatistics":true,"axes":{"sigma":[0.5,1],"kappa":{"from":2,"to":3,"step":0.5}}}""";

    private const string Commented = """
        // A sweep
        {
          "name": "Größe", "tags": ["2026",], "firmStatistics": true, /* costs speed */
          "axes": {
            "sigma": [0.5,
                      1],
            "kappa": {"from": 2, "to": 3, "step": 0.5},
          },
        }
        """;

    private const string Yaml = """
        # A sweep
        name: Größe
        tags: [2026]
        axes:
          sigma: [.5,
                  1]
          kappa: {from: 2, to: 3, step: 5e-1}
        firmStatistics: true
        """;

    public static MatrixTheoryData<string, string> Saved =>
        new(["utf-8", "utf-8 marked", "utf-16", "utf-16 marked", "utf-16BE marked"], ["a.json", "a.yaml", "json", "yaml"]);

    [Theory]
    [MemberData(nameof(Saved))]
    public void A_request_reads_the_same_however_it_is_saved(string saved, string name)
    {
        var encoding = Encoding.GetEncoding(saved.Split(' ')[0]);
        string text = (name.EndsWith("yaml", StringComparison.Ordinal) ? Yaml : Commented).ReplaceLineEndings("\r\n");

        var file = RequestFile.Read([.. saved.Contains(' ') ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)], name);

        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(Clean), file.Body), file.Body.ToString());
        Assert.Equal(
            [5, 6, 7, 7, null],
            ((string[])["axes.sigma", "axes.sigma[1]", "axes.kappa.step", "axes.kappa.count", "seed"]).Select(file.LineOf)
        );
    }

    [Theory]
    [InlineData("a.json", "{\n\"seed\": 1\n\"name\": \"x\"}", "line 3, near seed")]
    [InlineData("a.json", "{\"parameters\":\n{\"sigma\": 0,5}}", "line 2, near sigma")]
    [InlineData("a.json", "{\n\"name\": \"\\ud800\"}", "line 2, near name")]
    [InlineData("a.json", "[[[[[[[[[[[[[[[[[[[[[[[[", "Limits:MaxJsonDepth")]
    [InlineData("a.json", " ", "empty")]
    [InlineData("a.yaml", "seed: 1\nname: a: b", "YAML at line 2")]
    [InlineData("a.yaml", "seed: 1\nseed: 2", "YAML at line 2")]
    [InlineData("a.yaml", "seed: 1\n---\nseed: 2", "one request")]
    [InlineData("a.yaml", "a: &a [*a]", "nested too deeply")]
    [InlineData("a.yaml", "seed: 1\nname: x\naxes:\n  sigma: [1]\n\tkappa: [2]\nnotes: y", "line 5: It is indented with a tab")]
    [InlineData("a.yaml", "seed: 1\nname: x\nparameters:\n  sigma: 1\n\tkappa: 2\nnotes: y", "line 5: It is indented with a tab")]
    [InlineData("a.yaml", "seed: 1\nname: x\n\nparameters:\n\tkappa: 2\nnotes: y", "line 5: It is indented with a tab")]
    [InlineData("a.yaml", "axes:\n  kappa: [2,5, 3,7]", "axes.kappa at line 2 seems to have a decimal comma in 2,5. Write 2.5")]
    [InlineData("a.yaml", "axes:\n  kappa: [2, 2,5]", "decimal comma")]
    public void A_file_that_cannot_be_read_says_where(string name, string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InvalidRequestException>(() => RequestFile.Read(Encoding.UTF8.GetBytes(text), name)).Message
        );

    [Theory]
    [InlineData("kappa: [2,5,3,7]")]
    [InlineData("kappa: [2, 5, 3, 7]")]
    [InlineData("kappa: [2.5,3, 4.5,7]")]
    [InlineData("kappa: [1,2,3,\n  4]")]
    [InlineData("firms: [100,200,\n  400,800]")]
    [InlineData("tags: [2025,2026, a, b]")]
    public void Commas_that_cannot_be_decimal_marks_separate_values(string yaml) =>
        Assert.Equal(
            4,
            RequestFile.Read(Encoding.UTF8.GetBytes(yaml), "a.yaml").Body.EnumerateObject().Single().Value.GetArrayLength()
        );

    [Fact]
    public void A_legacy_code_page_is_refused_rather_than_guessed() =>
        Assert.Contains(
            "Line 3 is neither UTF-8",
            Assert.Throws<InvalidRequestException>(() => RequestFile.Read(Encoding.Latin1.GetBytes(Commented), "a.json")).Message
        );
}
