using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using SupplyChain.Host;
using SupplyChain.Service.Tests.Experiments;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Client;

// One class in several files, so that its tests share one service and never build the commands at the same time.
public sealed partial class CommandLineTests(ServiceFixture service) : IClassFixture<ServiceFixture>, IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    private static async Task<(int Code, string Output, string Errors)> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(),
            errors = new();
        return (await CommandLine.RunAsync(arguments, output, errors), output.ToString(), errors.ToString());
    }

    private Task<(int Code, string Output, string Errors)> CallAsync(params string[] arguments) =>
        RunAsync([.. arguments, "--server", service.Address.ToString()]);

    private static void AssertRefused(string cause, (int Code, string Output, string Errors) run)
    {
        Assert.Contains(cause, run.Errors);
        Assert.Equal((2, ""), (run.Code, run.Output));
    }

    private string Saved(string name, string text, Encoding? encoding = null)
    {
        File.WriteAllText(_folder[name], text, encoding ?? Encoding.UTF8);
        return _folder[name];
    }

    [Fact]
    public async Task Submit_prints_the_critical_sigma_and_a_link_and_local_gives_the_same_digits()
    {
        string yaml = "replicas: 8\nparameters: {firms: 30, steps: 200}\naxes:\n  sigma: [0.3, 0.8, 1.3]\n  kappa: [2, 2.6]\n";

        var served = await CallAsync("submit", Saved("a.json", SmallSweep.Json(seed: 1)), "--out", _folder["served.csv"]);
        var local = await RunAsync("submit", Saved("a.yaml", yaml, Encoding.Unicode), "--local", "--out", _folder["local.csv"]);

        Assert.Equal((0, 0), (served.Code, local.Code));
        Assert.Matches(@"kappa\tcritical σ\t95% interval\n2\t0\.\d+\t.*\n2\.6\t.*\nhttp://127.*/experiments/", served.Output);
        Assert.Equal(7, File.ReadAllLines(_folder["served.csv"]).Length);
        Assert.Equal(File.ReadAllText(_folder["served.csv"]), File.ReadAllText(_folder["local.csv"]));
    }

    [Theory]
    [InlineData(
        """{"replicas": 2, "parameters": {"firms": 9, "steps": 99}, "axes": {"kappa": [2, 3, 30], "sigma": [0.2, 2]}}""",
        "Inventory buffer κ"
    )]
    [InlineData("""{"replicas": 2, "parameters": {"firms": 9, "steps": 99}, "axes": {"sigma": [0.2, 2]}}""", "Crash probability")]
    [InlineData("""{"name": "<b>&", "parameters": {"firms": 9, "steps": 99}}""", "<b>&")]
    [InlineData(
        """{"kind": "boundary", "replicas": 8, "tolerance": 0.05, "parameters": {"firms": 9, "steps": 99}, "axes": {"kappa": [2, 3]}}""",
        "Critical shock size σ"
    )]
    [InlineData("""{"kind": "stability-map", "axes": {"psi": [0.1, 0.2], "kappa": [1, 3]}}""", "Oscillating")]
    [InlineData(
        """{"kind": "stability-map", "axes": {"psi": [0.1, 0.2], "kappa": [1, 3], "omega": [0.2]}}""",
        "Stability diagram at ω = 0.2"
    )]
    [InlineData(
        """{"kind": "stress-test", "outage": {"steps": 2, "capacity": 0}, "maxOutageSteps": 3, "parameters": {"firms": 9, "steps": 99}}""",
        "Firm"
    )]
    [InlineData("""{"kind": "scaling", "replicas": 16, "axes": {"firms": [9, 12], "steps": [99]}}""", "N = 12")]
    public async Task Every_kind_has_a_figure_with_labels(string request, string label)
    {
        var run = await RunAsync(
            "submit",
            Saved("a.json", request),
            "--local",
            "--out",
            _folder["a.svg"],
            "--out",
            _folder["a.png"]
        );

        Assert.True(run.Code == 0, run.Errors);
        Assert.Contains(label, XDocument.Load(_folder["a.svg"]).Root!.Value);
        Assert.Equal("PNG"u8, File.ReadAllBytes(_folder["a.png"])[1..4]);
    }

    [Fact]
    public async Task An_experiment_can_be_listed_cancelled_shown_and_exported()
    {
        string endless = """{"name": "endless", "every": 1000000, "parameters": {"steps": 10000000}}""";
        string id = (await CallAsync("submit", Saved("a.json", endless), "--no-wait")).Output.Trim();

        Assert.Contains("cancelled", (await CallAsync("cancel", id)).Output);
        Assert.Matches(
            $@"^id\tkind\tstate.*\n{id}\trun\tcancelled\t.*\tendless\n$",
            (await CallAsync("list", "endless", "steps>9999")).Output
        );
        Assert.Equal(
            "cancelled",
            JsonElement.Parse((await CallAsync("show", id, "--json")).Output).GetProperty("state").GetString()
        );
        var export = await CallAsync("export", id, "--out", _folder["a.parquet"]);
        Assert.Contains("partial", export.Errors);
        Assert.Equal((1, true), (export.Code, File.Exists(_folder["a.parquet"])));
        Assert.Equal(5, (await CallAsync("show", Guid.NewGuid().ToString())).Code);
    }

    [Fact]
    public async Task An_experiment_can_be_found_by_several_tags_deleted_and_brought_back()
    {
        string request = Saved("a.yaml", "tags: [red, round]\nparameters: {firms: 9, steps: 9}");
        string id = (await CallAsync("submit", request, "--no-wait")).Output.Trim();

        Assert.Equal(0, (await CallAsync("delete", id)).Code);
        Assert.Contains(id, (await CallAsync("list", "--deleted")).Output);
        Assert.Equal(0, (await CallAsync("delete", id, "--undo")).Code);
        Assert.Contains(id, (await CallAsync("list", "--tag", "red", "--tag", "round")).Output);
        Assert.Equal("", (await CallAsync("list", "--tag", "red", "--tag", "square")).Output);
    }

    [Fact]
    public async Task Every_command_has_examples()
    {
        foreach (var command in CommandLine.Root().Subcommands)
        {
            foreach (string path in command.Subcommands.Select(inner => $"{command.Name} {inner.Name}").Append(command.Name))
                Assert.Contains($"Examples:\n  supplychain {path}", (await RunAsync([.. path.Split(' '), "--help"])).Output);
        }
    }

    [Fact]
    public async Task A_bundle_can_be_exported_and_imported()
    {
        await CallAsync("submit", Saved("a.json", SmallSweep.Json(seed: 2)), "--out", _folder["a.zip"]);

        var imported = await CallAsync("import", _folder["a.zip"], "--json");

        Assert.Equal("local", JsonElement.Parse(imported.Output).GetProperty("importedFrom").GetString());
    }

    [Fact]
    public async Task A_network_file_gives_the_same_digits_uploaded_or_local()
    {
        string network = Saved("mill.csv", "from;to;value\nfarm;mill;1,5\nmill;households;4\n"),
            request = Saved("a.yaml", "parameters: {steps: 20}");

        await CallAsync("submit", request, "--network", network, "--out", _folder["served.csv"]);
        await RunAsync("submit", request, "--network", network, "--local", "--out", _folder["local.csv"]);

        Assert.Equal(File.ReadAllText(_folder["served.csv"]), File.ReadAllText(_folder["local.csv"]));
        Assert.Contains("\t2\t1\t", (await CallAsync("network", "list")).Output);
    }

    [Theory]
    [InlineData("--local")]
    [InlineData("--dry-run")]
    public async Task Faults_come_with_their_lines_and_fields(string mode)
    {
        var run = await CallAsync("submit", Saved("a.yaml", "name: x\nparameters:\n  kapa: 2\n  sigma: 0,5\n"), mode);

        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Matches(
            @"a\.yaml, line 3: parameters\.kapa .*Did you mean kappa\?\n.*a\.yaml, line 4: parameters\.sigma must be a number",
            run.Errors
        );
    }

    [Fact]
    public async Task An_output_that_cannot_be_written_is_refused_before_any_work()
    {
        var run = await CallAsync("submit", Saved("a.json", SmallSweep.Json(seed: 3)), "--out", _folder["a.docx"]);

        Assert.Equal(2, run.Code);
        Assert.Equal("", (await CallAsync("list", "seed=3")).Output);
    }

    [Fact]
    public async Task An_unreachable_service_gets_one_sentence()
    {
        // A port that is ours, and on which nothing listens.
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));

        var run = await RunAsync("list", "--server", $"http://{socket.LocalEndPoint}");

        Assert.Equal(3, run.Code);
        Assert.Contains(
            $"Cannot reach the service at http://{socket.LocalEndPoint}",
            Assert.Single(run.Errors.Trim().Split('\n'))
        );
    }

    [Fact]
    public async Task Theory_needs_no_service() =>
        Assert.Equal(
            10,
            JsonElement
                .Parse((await RunAsync("theory", "psi=0.2", "--kappa", "3", "--json")).Output)
                .GetProperty("kappaStar")
                .GetDouble(),
            1e-9
        );

    [Fact]
    public async Task The_program_follows_the_conventions_of_a_terminal()
    {
        string id = await service.Client.RunAsync("sweeps", SmallSweep.Json(seed: 4));
        var environment = new Dictionary<string, string>
        {
            ["SUPPLYCHAIN_SERVER"] = service.Address.ToString(),
            ["LC_ALL"] = "de_DE.UTF-8",
        };

        var export = await SupplyChainProcess.RunAsync(["export", id], environment);
        var misspelt = await RunAsync("sumbit");
        var badLimit = await SupplyChainProcess.RunAsync(
            ["submit", Saved("a.json", "{}"), "--local"],
            new Dictionary<string, string> { ["SUPPLYCHAIN_LIMITS__MAXCELLS"] = "abc" }
        );

        Assert.Equal((0, await service.Client.GetStringAsync($"/api/v1/experiments/{id}/results.csv"), ""), export);
        Assert.Equal((2, "", "supplychain: Limits:MAXCELLS must be a number above 0, not 'abc'.\n"), badLimit);
        Assert.Equal((2, ""), (misspelt.Code, misspelt.Output));
        Assert.Contains("submit", misspelt.Errors);
    }
}
