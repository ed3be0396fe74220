using System.Net;
using Npgsql;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public sealed class TransferProgressTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    [Fact]
    public async Task An_import_tells_how_far_it_is_until_it_ends()
    {
        var client = service.Client;
        string run = await client.RunAsync("runs", """{ "parameters": { "firms": 12, "sigma": 0.1, "steps": 6000 } }"""),
            progress = $"/api/v1/progress/{Guid.NewGuid()}";
        var import = new HttpRequestMessage(HttpMethod.Post, "/api/v1/bundles")
        {
            Headers = { { "Progress-Id", progress.Split('/')[^1] } },
            Content = new ByteArrayContent(await client.GetByteArrayAsync($"/api/v1/experiments/{run}/bundle")),
        };

        // The attachments are stored after the rows, and wait for this lock.
        await using var holder = new NpgsqlConnection(service.ConnectionString);
        await holder.OpenAsync();
        await new NpgsqlCommand("BEGIN; LOCK TABLE result_attachments", holder).ExecuteNonQueryAsync();
        var importing = client.SendAsync(import);
        await Wait.UntilAsync(async () =>
            await client.GetAsync(progress) is { IsSuccessStatusCode: true } answer
            && (await answer.ReadJsonAsync()).GetProperty("share").GetDouble() is > 0.95 and <= 1
        );
        await new NpgsqlCommand("COMMIT", holder).ExecuteNonQueryAsync();

        await (await importing).ReadJsonAsync(HttpStatusCode.Created);
        await Wait.UntilAsync(async () => (await client.GetAsync(progress)).StatusCode == HttpStatusCode.NotFound);
    }
}
