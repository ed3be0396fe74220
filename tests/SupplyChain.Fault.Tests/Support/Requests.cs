using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests.Support;

internal static class Requests
{
    /// <summary>Two batches of cells in several waves of replicas, so that the order of adding matters. About a second of work.</summary>
    public const string Sweep = """
        { "replicas": 90, "parameters": { "steps": 2000 },
          "axes": { "firms": [200, 201], "sigma": { "from": 0.65, "to": 1.35, "step": 0.1 } } }
        """;

    public const string SmallRun = """{ "parameters": { "firms": 20, "steps": 50, "burnIn": 0 } }""";

    /// <summary>One chunk of many minutes.</summary>
    public const string HugeRun = """{ "every": 100000, "parameters": { "firms": 20000, "steps": 10000000, "sigma": 0.1 } }""";

    private static readonly Lazy<Task<string>> Undisturbed = new(async () =>
    {
        await using var service = await new ServiceFixture { Workers = 1 }.StartAsync();
        return await service.Client.GetCsvAsync(await service.Client.RunAsync("sweeps", Sweep));
    });

    /// <summary>A sweep of many very short chunks, one for each number of firms.</summary>
    public static string ManyChunks(int chunks, int seed = 1) =>
        FormattableString.Invariant(
            $$"""
            { "seed": {{seed}}, "replicas": 2, "parameters": { "steps": 50, "burnIn": 0 },
              "axes": { "firms": { "from": 20, "to": {{19 + chunks}}, "step": 1 } } }
            """
        );

    public static Task<string> GetCsvAsync(this HttpClient client, string id) =>
        client.GetStringAsync($"/api/v1/experiments/{id}/results.csv");

    public static async Task ChangeAsync(this HttpClient client, string id, string action) =>
        (await client.PostAsync($"/api/v1/experiments/{id}/{action}", null)).EnsureSuccessStatusCode();

    public static async Task<long> GetProgressAsync(this HttpClient client, string id) =>
        (await client.GetExperimentAsync(id)).GetProperty("progress").GetProperty("done").GetInt64();

    /// <summary>The promise: <see cref="Sweep"/> succeeds, with each replica counted once and the digits of an undisturbed run.</summary>
    /// <param name="lacking">Figures that its first replicas lack, and so no cell may have.</param>
    public static async Task AssertUndisturbedAsync(this HttpClient client, string id, params string[] lacking)
    {
        await client.WaitForAsync(id);
        var rows = await client.GetRowsAsync(id);
        Assert.Equal(16, rows.Length);
        Assert.All(rows, row => Assert.Equal(90, row.GetProperty("replicas").GetInt32()));
        string[][] expected = [.. (await Undisturbed.Value).Split('\n').Select(line => line.Split(','))];
        bool IsLacking(int column) => lacking.Any(name => expected[0][column].StartsWith(name, StringComparison.Ordinal));
        Assert.Equal(
            string.Join(
                '\n',
                expected.Select(
                    (line, row) => string.Join(',', line.Select((cell, column) => row > 0 && IsLacking(column) ? "" : cell))
                )
            ),
            await client.GetCsvAsync(id)
        );
    }
}
