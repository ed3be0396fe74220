using System.Net;
using System.Text;
using System.Text.Json;

namespace SupplyChain.Testing;

/// <summary>The steps that most tests take through the API. An unexpected answer throws, with its body.</summary>
public static class ExperimentClient
{
    public static Task<HttpResponseMessage> PostJsonAsync(this HttpClient client, string path, string json) =>
        client.PostAsync(path, new StringContent(json, Encoding.UTF8, "application/json"));

    public static async Task<JsonElement> ReadJsonAsync(
        this HttpResponseMessage response,
        HttpStatusCode expected = HttpStatusCode.OK
    )
    {
        string body = await response.Content.ReadAsStringAsync();
        if (response.StatusCode != expected)
            throw new HttpRequestException(
                $"{response.RequestMessage?.RequestUri} gave {response.StatusCode}, not {expected}: {body}"
            );
        return JsonElement.Parse(body);
    }

    public static async Task<JsonElement> GetJsonAsync(this HttpClient client, string path) =>
        await (await client.GetAsync(path)).ReadJsonAsync();

    /// <summary>Posts a request to a route such as <c>sweeps</c>, and returns the experiment's id.</summary>
    public static async Task<string> SubmitAsync(this HttpClient client, string route, string json)
    {
        var experiment = await (await client.PostJsonAsync($"/api/v1/{route}", json)).ReadJsonAsync(HttpStatusCode.Accepted);
        return experiment.GetProperty("id").ToString();
    }

    /// <summary>Submits a request and waits until it has succeeded.</summary>
    public static async Task<string> RunAsync(this HttpClient client, string route, string json)
    {
        string id = await client.SubmitAsync(route, json);
        await client.WaitForAsync(id);
        return id;
    }

    public static Task<JsonElement> GetExperimentAsync(this HttpClient client, string id) =>
        client.GetJsonAsync($"/api/v1/experiments/{id}");

    /// <summary>Waits for a state, and throws at once if the experiment ends in another.</summary>
    public static async Task<JsonElement> WaitForAsync(this HttpClient client, string id, string state = "succeeded")
    {
        JsonElement experiment = default;
        await Wait.UntilAsync(
            async () =>
            {
                experiment = await client.GetExperimentAsync(id);
                string? now = experiment.GetProperty("state").GetString();
                if (now != state && now is not ("queued" or "running"))
                    throw new InvalidOperationException($"The experiment ended without being {state}: {experiment}");
                return now == state;
            },
            $"experiment {id} to be {state}"
        );
        return experiment;
    }

    public static async Task<JsonElement[]> GetRowsAsync(this HttpClient client, string id) =>
        [.. (await client.GetJsonAsync($"/api/v1/experiments/{id}/results")).GetProperty("rows").EnumerateArray()];

    public static Task<JsonElement> GetAnalysisAsync(this HttpClient client, string id) =>
        client.GetJsonAsync($"/api/v1/experiments/{id}/analysis");
}
