namespace SupplyChain.Service.Tests.Experiments;

internal static class SmallSweep
{
    /// <summary>A sweep of a few milliseconds. Tests that share a database keep apart by their seeds.</summary>
    public static string Json(int seed, int replicas = 8, string sigma = "[0.3, 0.8, 1.3]", string more = "") =>
        FormattableString.Invariant(
            $$"""{ {{more}} "seed": {{seed}}, "replicas": {{replicas}}, "parameters": {"firms": 30, "steps": 200}, "axes": {"sigma": {{sigma}}, "kappa": [2, 2.6]} }"""
        );

    public static Task<string> RowsTextAsync(this HttpClient client, string id) =>
        client.GetStringAsync($"/api/v1/experiments/{id}/results");
}
