using System.Diagnostics;
using SupplyChain.Service.Tests.Experiments;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Client;

public sealed partial class CommandLineTests
{
    private const string TinyRun = """{"parameters": {"firms": 9, "steps": 9}}""";

    [Theory]
    [InlineData("a.json")]
    [InlineData("link.json")]
    [InlineData("here/a.json")]
    [InlineData("net.csv")]
    public async Task An_output_never_replaces_an_input(string output)
    {
        string request = Saved("a.json", TinyRun),
            network = Saved("net.csv", Mill);
        File.CreateSymbolicLink(_folder["link.json"], "a.json");
        Directory.CreateSymbolicLink(_folder["here"], ".");

        AssertRefused(
            "would replace the input",
            await RunAsync("submit", request, "--local", "--network", network, "--out", _folder[output])
        );

        Assert.Equal((TinyRun, Mill), (File.ReadAllText(request), File.ReadAllText(network)));
    }

    [Fact]
    public async Task A_report_and_a_workbook_are_written_with_no_service()
    {
        string[] request =
        [
            "submit",
            Saved("a.json", """{"parameters": {"steps": 9}}"""),
            "--local",
            "--network",
            Saved("mills.csv", Mill),
        ];

        Assert.Equal(0, (await RunAsync([.. request, "--out", _folder["a.html"], "--out", _folder["a.xlsx"]])).Code);

        Assert.Contains("<td>mills: ", File.ReadAllText(_folder["a.html"]));
        using var book = System.IO.Compression.ZipFile.OpenRead(_folder["a.xlsx"]);
        Assert.NotNull(book.GetEntry("xl/workbook.xml"));
        AssertRefused("--table needs", await RunAsync([.. request, "--table", "firms", "--out", _folder["b.xlsx"]]));
    }

    [Fact]
    public async Task Points_come_from_a_file_and_a_wrong_one_is_named_by_its_line()
    {
        string request = Saved("points.json", TinyRun);

        var run = await RunAsync(
            "submit",
            request,
            "--local",
            "--points",
            Saved("good.csv", "kappa\n3\n2.5\n"),
            "--out",
            _folder["rows.csv"]
        );

        Assert.Equal(0, run.Code);
        Assert.Equal(
            ["point,kappa", "0,3", "1,2.5"],
            File.ReadLines(_folder["rows.csv"]).Select(line => string.Join(',', line.Split(',')[..2]))
        );
        AssertRefused(
            "bad.csv, line 4: points[1].kappa",
            await RunAsync("submit", request, "--local", "--points", Saved("bad.csv", "kappa\n3\n\n-1\n"))
        );
    }

    [Fact]
    public async Task Observations_come_from_a_file_with_dates()
    {
        string[] command =
        [
            "submit",
            Saved(
                "fit.json",
                """{ "candidates": 8, "replicas": 1, "ranges": { "sigma": { "from": 0, "to": 1 } }, "parameters": { "firms": 8, "steps": 20 } }"""
            ),
            "--local",
            "--observed",
            Saved("seen.csv", "date,total\n2020-03-20,-10\n2020-03-25,-20\n"),
        ];

        var run = await RunAsync([.. command, "--first-day", "2020-03-15", "--table", "fit", "--out", _folder["fit.csv"]]);

        Assert.Equal(0, run.Code);
        Assert.Equal(
            ["step,firm,observed", "5,,0.9", "10,,0.8"],
            File.ReadLines(_folder["fit.csv"]).Select(line => string.Join(',', line.Split(',')[..3]))
        );
        AssertRefused("give firstDay", await RunAsync(command));
    }

    [Fact]
    public async Task A_link_and_a_pipe_are_written_through_and_stay_what_they_are()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no FIFOs.");
        string link = _folder["link.csv"],
            dangling = _folder["dangling.csv"],
            pipe = _folder["pipe.csv"];
        File.CreateSymbolicLink(link, Saved("target.csv", "old"));
        File.CreateSymbolicLink(dangling, "new.csv");
        using (var mkfifo = Process.Start("mkfifo", [pipe]))
            await mkfifo.WaitForExitAsync();
        var piped = Task.Run(() =>
        {
            using var reader = new StreamReader(new FileStream(pipe, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
            return reader.ReadToEnd();
        });

        var run = await RunAsync("submit", Saved("a.json", TinyRun), "--local", "--out", link, "--out", dangling, "--out", pipe);

        Assert.True(run.Code == 0, run.Errors);
        string rows = await piped.WaitAsync(Wait.Patience);
        Assert.StartsWith("step,", rows);
        Assert.Equal((rows, rows), (File.ReadAllText(_folder["target.csv"]), File.ReadAllText(_folder["new.csv"])));
        Assert.All([link, dangling], path => Assert.NotNull(new FileInfo(path).LinkTarget));
        Assert.Equal(0, new FileInfo(pipe).Length);
    }

    [Theory]
    [InlineData("f.png", "--measure crashProbabilty", "Did you mean crashProbability?")]
    [InlineData("f.png", "--measure status", "no column of numbers")]
    [InlineData("f.png", "--at kappa=2.5", "The nearest are: 2, 2.6")]
    [InlineData("f.png", "--at psi=1", "The axes are: sigma, kappa")]
    [InlineData("f.csv", "--at kappa=2", "--at shapes a figure")]
    [InlineData("f.csv", "--measure output", "--measure shapes a figure")]
    [InlineData("f.csv", "--format parquet", "contradicts the ending")]
    [InlineData("folder.csv", "--format csv", "it is a folder")]
    [InlineData("", "--format csv", "--out is empty")]
    public async Task A_wrong_or_idle_output_option_is_refused_before_any_work(string output, string option, string cause)
    {
        Directory.CreateDirectory(_folder["folder.csv"]);
        string request = Saved("a.json", SmallSweep.Json(seed: 5));
        string[] options = ["--out", output.Length == 0 ? "" : _folder[output], .. option.Split(' ')];

        AssertRefused(cause, await RunAsync(["submit", request, "--local", .. options]));
        AssertRefused(cause, await CallAsync(["submit", request, .. options]));

        Assert.Equal("", (await CallAsync("list", "seed=5")).Output);
    }

    [Fact]
    public async Task An_export_with_a_wrong_figure_writes_nothing()
    {
        string id = await service.Client.RunAsync("runs", TinyRun);

        AssertRefused(
            "Did you mean stock?",
            await CallAsync("export", id, "-o", _folder["a.csv"], "-o", _folder["a.png"], "--measure", "stok")
        );

        Assert.Empty(Directory.GetFiles(_folder.Path));
    }
}
