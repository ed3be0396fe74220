namespace SupplyChain.Service.Tests.Client;

public sealed partial class CommandLineTests
{
    private const string Mill = "from;to;value\nfarm;mill;1,5\nmill;households;4\n";

    [Fact]
    public async Task A_network_file_is_stored_once_and_not_at_all_if_the_request_is_refused()
    {
        string request = Saved("a.yaml", "parameters: {steps: 9}"),
            network = Saved("once.csv", Mill);
        async Task<int> CopiesAsync() => (await CallAsync("network", "list")).Output.Split("\tonce\n").Length - 1;

        AssertRefused("kapa", await CallAsync("submit", Saved("bad.yaml", "parameters: {kapa: 2}"), "--network", network));
        Assert.Equal(0, await CopiesAsync());

        for (int i = 0; i < 2; i++)
            Assert.Equal(0, (await CallAsync("submit", request, "--network", network, "--no-wait")).Code);
        Assert.Equal(1, await CopiesAsync());

        await CallAsync("submit", request, "--network", Saved("once.csv", Mill.Replace("1,5", "2,5")), "--no-wait");
        Assert.Equal(2, await CopiesAsync());
    }

    [Fact]
    public async Task A_network_is_edited_renamed_carried_over_and_run_again()
    {
        string first = await IdAsync("network", "upload", Saved("loop.csv", Mill)),
            run =
                await IdAsync(
                    "submit",
                    Saved("a.yaml", "parameters: {steps: 9, model: demandLed}"),
                    "--network",
                    first,
                    "--no-wait"
                );
        Assert.Contains(
            "30 (assumed)",
            (await CallAsync("network", "inputs", first, "--firm", "mill", "--pool-by", "product")).Output
        );
        AssertRefused("0 or more", await CallAsync("network", "edit", first, "--firm", "mill", "--set", "stock=many"));

        string second = await IdAsync("network", "edit", first, "--supplier", "farm", "--customer", "mill", "--set", "stock=25"),
            third =
                await IdAsync(
                    "network",
                    "edit",
                    second,
                    Saved("edits.json", """{"edits": [{"firm": "farm", "set": {"jobs": 4}}]}""")
                ),
            fourth = await IdAsync("network", "upload", Saved("next.csv", Mill.Replace("1,5", "2,5")), "--attributes-of", third);
        await CallAsync("network", "rename", first, "Flour");

        Assert.Contains("farm → mill: stock set to 25", (await CallAsync("network", "changes", fourth, "--from", first)).Output);
        Assert.Contains("farm: jobs set to 4", (await CallAsync("network", "versions", first)).Output);
        Assert.Single((await CallAsync("network", "list", "--latest")).Output.Split('\n'), line => line.Contains("Flour"));
        string told = (await CallAsync("rerun", run)).Output,
            again = await IdAsync("rerun", run, "--no-wait");
        Assert.Contains("(on version 4)", told);
        Assert.Contains("farm → mill: stock set to 25", told);
        Assert.EndsWith((await CallAsync("compare", run, again, "--out", _folder["moved.csv"])).Output, told);
        Assert.StartsWith("firm,name,lossBefore", File.ReadAllText(_folder["moved.csv"]));

        async Task<string> IdAsync(params string[] words) => (await CallAsync(words)).Output.Trim();
    }

    [Fact]
    public async Task A_network_is_told_its_units_on_upload_or_later()
    {
        string id = (
            await CallAsync("network", "upload", Saved("units.csv", Mill), "--period", "year", "--step", "week")
        ).Output.Trim();

        await CallAsync("network", "units", id, "--unit", "€ million", "--step", "day");

        Assert.Contains("year\t€ million\tday", (await CallAsync("network", "units", id)).Output);
        AssertRefused("\"quarter\"", await CallAsync("network", "units", id, "--period", "decade"));
    }

    [Fact]
    public async Task A_result_on_a_network_ends_with_its_assumptions()
    {
        string[] submit =
        [
            "submit",
            Saved("a.yaml", "parameters: {steps: 9, model: demandLed}"),
            "--network",
            Saved("assumed.csv", Mill),
        ];

        Assert.Contains("- Stock was assumed for 1 of 1 input,", (await CallAsync(submit)).Output);
        Assert.Contains("- Stock was assumed for 1 of 1 input,", (await RunAsync([.. submit, "--local"])).Output);
        Assert.Contains("\"assumptions\"", (await RunAsync([.. submit, "--local", "--json"])).Output);
    }

    [Fact]
    public async Task A_bill_is_multiplied_out_described_and_written_as_GraphML_that_reads_the_same()
    {
        string bill = Saved("bill.csv", "Parent,Child,Qty,Preis\nBike,Wheel,2,25\n,Bike,,40");
        string id = await UploadAsync("upload", bill, "--quantities", "perUnit", "--unit-cost-column", "Preis");
        id = await UploadAsync("firms", id, Saved("jobs.csv", "Teil,Leute\nBike,12"), "--jobs-column", "Leute");
        string links = await DownloadAsync(id, Saved("links.csv", "")),
            graph = Saved("bill.graphml", "");

        Assert.Contains("Bike,households,90,40,12\n", links);
        await DownloadAsync(id, graph);
        Assert.Equal(links, await DownloadAsync(await UploadAsync("upload", graph), Saved("again.csv", "")));
        AssertRefused(".graphml", await CallAsync("network", "download", id, "--out", Saved("bill.gexf", "")));

        async Task<string> UploadAsync(params string[] words) => (await CallAsync(["network", .. words])).Output.Trim();

        async Task<string> DownloadAsync(string network, string path)
        {
            Assert.Equal(0, (await CallAsync("network", "download", network, "--out", path)).Code);
            return await File.ReadAllTextAsync(path);
        }
    }

    [Fact]
    public async Task A_stored_network_is_used_and_deleted_by_its_id()
    {
        string id = (await CallAsync("network", "upload", Saved("stored.csv", Mill))).Output.Trim(),
            request = Saved("a.yaml", "parameters: {steps: 9}");

        Assert.Contains(id, (await CallAsync("submit", request, "--network", id, "--dry-run", "--json")).Output);
        AssertRefused("give its file", await RunAsync("submit", request, "--network", id, "--local"));
        Assert.Equal(0, (await CallAsync("network", "delete", id)).Code);
        Assert.Equal(5, (await CallAsync("network", "delete", id)).Code);
    }

    [Fact]
    public async Task An_import_says_how_it_read_the_file_and_names_options_as_flags()
    {
        string[] upload = ["network", "upload"],
            local = ["submit", Saved("a.yaml", "{}"), "--local", "--dry-run", "--network"];
        string clear = Saved("clear.csv", Mill),
            unclear = Saved("unclear.csv", "from;to;value\na;b;1.234\nb;households;4\n");

        foreach (string[] command in new[] { upload, local })
        {
            Assert.Matches(@"clear\.csv: .*semicolon", (await CallAsync([.. command, clear])).Errors);
            AssertRefused("option --decimal-mark", await CallAsync([.. command, unclear]));
            Assert.Equal(0, (await CallAsync([.. command, unclear, "--decimal-mark", "comma"])).Code);
        }
    }
}
