using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Archive.Networks;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Networks;

public sealed class SharedNetworkTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    [Fact]
    public async Task Callers_that_come_at_once_share_one_copy_of_a_network()
    {
        var upload = await service.Client.PostAsync(
            "/api/v1/networks?name=x",
            new StringContent("supplier,customer\na,b\nb,a\n")
        );
        var id = (await upload.ReadJsonAsync(System.Net.HttpStatusCode.Created)).GetProperty("id").GetGuid();
        using var fresh = ActivatorUtilities.CreateInstance<NetworkStore>(service.Services);

        var copies = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => fresh.IncludingDeleted.LoadAsync(id)));

        Assert.NotNull(Assert.Single(copies.Distinct(ReferenceEqualityComparer.Instance)));
    }
}
