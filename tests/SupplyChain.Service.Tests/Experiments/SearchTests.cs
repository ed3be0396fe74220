using System.Net;
using System.Text.Json;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public class SearchTests(SearchTests.Stocked service) : IClassFixture<SearchTests.Stocked>
{
    public sealed class Stocked : ServiceFixture
    {
        public Stocked() => Workers = 0;

        public override async ValueTask InitializeAsync()
        {
            await base.InitializeAsync();
            await Client.SubmitAsync(
                "sweeps",
                """{"name": "A", "notes": "Über 100% done", "tags": ["base"], "axes": {"kappa": [1.5, 3]}}"""
            );
            await Client.SubmitAsync("runs", """{"name": "B", "tags": ["base", "<img src=x>"], "parameters": {"kappa": 2}}""");
            string cancelled = await Client.SubmitAsync(
                "runs",
                """{"name": "C", "seed": 5, "parameters": {"model": "perishable", "kappa": 1.2}}"""
            );
            await Client.PostAsync($"/api/v1/experiments/{cancelled}/cancel", null);
        }
    }

    private static string Names(JsonElement page) =>
        string.Concat(page.GetProperty("items").EnumerateArray().Select(item => item.GetProperty("name")));

    [Theory]
    [InlineData("name", "ABC")]
    [InlineData("-name", "CBA")]
    [InlineData("createdAt", "ABC")]
    [InlineData("-createdAt", "CBA")]
    [InlineData("kind", "BCA")]
    [InlineData("-kind", "ACB")]
    [InlineData("state", "CAB")]
    [InlineData("author", "ABC")]
    [InlineData("-workerSeconds", "CBA")]
    public async Task A_sorted_list_keeps_its_order_from_page_to_page(string sort, string expected)
    {
        string names = "";
        for (string? cursor = ""; cursor is not null && names.Length < 4;)
        {
            var page = JsonElement.Parse(
                await service.Client.GetStringAsync($"/api/v1/experiments?sort={sort}&limit=1&cursor={cursor}")
            );
            (names, cursor) = (names + Names(page), page.GetProperty("next").GetString());
        }

        Assert.Equal(expected, names);
    }

    [Fact]
    public async Task An_unknown_sort_is_refused_with_the_known_ones()
    {
        using var refused = await service.Client.GetAsync("/api/v1/experiments?sort=size");

        Assert.Equal(HttpStatusCode.BadRequest, refused.StatusCode);
        Assert.Contains("createdAt, name", await refused.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("", "CBA")]
    [InlineData("search=üBER", "A")]
    [InlineData("search=%25", "A")]
    [InlineData("search=_", "")]
    [InlineData("search='; DROP TABLE experiments --", "")]
    [InlineData("search=<img src=x>", "B")]
    [InlineData("search=base kappa > 2", "A")]
    [InlineData("search=base κ>2", "A")]
    [InlineData("search=local", "CBA")]
    [InlineData("search=author=LOCAL tag=Base kind=Run", "B")]
    [InlineData("author=Local&tag=BASE", "BA")]
    [InlineData("tag=bas", "")]
    [InlineData("search=kappa≥2", "BA")]
    [InlineData("search=κ ≤ 1.5 seed≠1", "C")]
    [InlineData("search=kind=sweep", "A")]
    [InlineData("search=tag=base state=queued author=local kind=run", "B")]
    [InlineData("search=tag=\"<img src=x>\"", "B")]
    [InlineData("search=\"100%25 done\"", "A")]
    [InlineData("search=\"done 100%25\"", "")]
    [InlineData("search=\"kapa>2\"", "")]
    [InlineData("search=kappa>1.6 kappa<2.5", "B")]
    [InlineData("search=kappa=1.5 kappa=3", "A")]
    [InlineData("where=kappa>=2", "BA")]
    [InlineData("where=kappa<1,6", "CA")]
    [InlineData("where=kappa=2", "B")]
    [InlineData("where=kappa<2&where=model=perishable", "C")]
    [InlineData("where=psi=1e-1", "BA")]
    [InlineData("where=labour>0", "")]
    [InlineData("where=seed!=1", "C")]
    [InlineData("tag=base&kind=run", "B")]
    [InlineData("state=cancelled", "C")]
    [InlineData("author=nobody", "")]
    [InlineData("from=2020-01-01&to=9999-12-31", "CBA")]
    [InlineData("to=2020-01-01T12:00:00Z", "")]
    public async Task A_query_finds_what_matches_newest_first(string query, string names) =>
        Assert.Equal(names, Names(await service.Client.GetJsonAsync($"/api/v1/experiments?{query}")));

    [Theory]
    [InlineData("where=kapa>2", "Did you mean kappa?")]
    [InlineData("search=kapa>2", "Did you mean kappa?")]
    [InlineData("search=outage.step=45", "Did you mean outage.steps?")]
    [InlineData("search=kind=swep", "kind must be one of")]
    [InlineData("search=kind>run", "must compare with =")]
    [InlineData("where=kappa", "is not a condition")]
    [InlineData("where=kappa>lots", "with a number")]
    [InlineData("where=firms>1,000", "thousands separator")]
    [InlineData("state=done", "succeeded")]
    [InlineData("from=31.12.2026", "2026-03-31")]
    [InlineData("limit=0", "from 1 to 500")]
    [InlineData("cursor=x", "value of next")]
    [InlineData("serach=x", "Did you mean search?")]
    [InlineData("search=%00", "NUL")]
    public async Task A_query_that_cannot_be_understood_says_why(string query, string cause)
    {
        var problem = await (await service.Client.GetAsync($"/api/v1/experiments?{query}")).ReadJsonAsync(
            HttpStatusCode.BadRequest
        );

        Assert.Contains(cause, problem.GetProperty("detail").GetString());
    }

    [Fact]
    public async Task An_id_or_the_address_of_a_page_finds_its_experiment()
    {
        string id = (await service.Client.GetJsonAsync("/api/v1/experiments?kind=sweep"))
            .GetProperty("items")[0]
            .GetProperty("id")
            .ToString();

        foreach (string search in new[] { id, id[..23].ToUpperInvariant(), $"{service.Address}experiments/{id}" })
            Assert.Equal("A", Names(await service.Client.GetJsonAsync($"/api/v1/experiments?search={search}")));
    }

    [Fact]
    public async Task Pages_follow_one_another()
    {
        var first = await service.Client.GetJsonAsync("/api/v1/experiments?limit=2");
        var second = await service.Client.GetJsonAsync($"/api/v1/experiments?limit=2&cursor={first.GetProperty("next")}");

        Assert.Equal(("CB", "A", JsonValueKind.Null), (Names(first), Names(second), second.GetProperty("next").ValueKind));
        Assert.All([first, second], page => Assert.Equal(3, page.GetProperty("total").GetInt32()));
    }

    [Fact]
    public async Task An_edit_changes_only_what_it_names_and_is_found_by_search()
    {
        string path =
            $"/api/v1/experiments/{(await service.Client.GetJsonAsync("/api/v1/experiments?search=img")).GetProperty("items")[0].GetProperty("id")}";

        var edited = await (await service.Client.PatchAsync(path, new StringContent("""{"notes": "zebra"}"""))).ReadJsonAsync();
        var refused = await service.Client.PatchAsync(path, new StringContent("""{"notes": "lost", "seed": 2}"""));

        Assert.Equal(
            ("B", "zebra"),
            (edited.GetProperty("name").GetString(), edited.GetProperty("request").GetProperty("notes").GetString())
        );
        Assert.Equal(HttpStatusCode.BadRequest, refused.StatusCode);
        Assert.Equal("B", Names(await service.Client.GetJsonAsync("/api/v1/experiments?search=zebra")));
    }
}
