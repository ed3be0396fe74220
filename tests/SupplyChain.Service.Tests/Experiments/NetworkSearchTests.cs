using System.Net;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public class NetworkSearchTests(NetworkSearchTests.Stocked service) : IClassFixture<NetworkSearchTests.Stocked>
{
    public sealed class Stocked : ServiceFixture
    {
        public Stocked() => Workers = 0;

        public string Austria { get; private set; } = "";

        public override async ValueTask InitializeAsync()
        {
            await base.InitializeAsync();
            Austria = await ImportAsync("Österreich 2020");
            string other = await ImportAsync("Island");
            await Client.SubmitAsync(
                "stress-tests",
                $$"""{"name": "A", "tags": ["Über"], "outage": {"steps": 45}, "parameters": {"model": "demandLed", "network": "{{Austria}}"} }"""
            );
            await Client.SubmitAsync(
                "stress-tests",
                $$"""{"name": "B", "outage": {"steps": 8}, "parameters": {"model": "demandLed", "network": "{{other}}"} }"""
            );
            await Client.SubmitAsync(
                "sweeps",
                $$"""{"name": "C", "parameters": {"model": "demandLed"}, "axes": {"network": ["{{Austria}}", "{{other}}"]} }"""
            );
            await Client.SubmitAsync("runs", """{"name": "D"}""");
        }

        private async Task<string> ImportAsync(string name)
        {
            using var list = new StringContent("supplier,customer,value\nMill,Bakery,5\nBakery,households,9\n");
            var stored = await (await Client.PostAsync($"/api/v1/networks?name={name}", list)).ReadJsonAsync(
                HttpStatusCode.Created
            );
            return stored.GetProperty("id").ToString();
        }
    }

    [Theory]
    [InlineData("österreich", "CA")]
    [InlineData("ISLAND kind=stress-test", "B")]
    [InlineData("network=\"österreich 2020\"", "CA")]
    [InlineData("network=AUSTRIA", "CA")]
    [InlineData("network!=AUSTRIA", "CB")]
    [InlineData("network=nowhere", "")]
    [InlineData("tag=üBER", "A")]
    [InlineData("outage.steps=45", "A")]
    [InlineData("outage.steps<45 model=demandLed", "B")]
    public async Task Experiments_are_found_by_their_network_and_by_the_fields_of_a_group(string search, string names)
    {
        string query = Uri.EscapeDataString(search.Replace("AUSTRIA", service.Austria, StringComparison.Ordinal));

        var page = await service.Client.GetJsonAsync($"/api/v1/experiments?search={query}");

        Assert.Equal(names, string.Concat(page.GetProperty("items").EnumerateArray().Select(item => item.GetProperty("name"))));
        Assert.Equal(names.Length, page.GetProperty("total").GetInt32());
    }
}
