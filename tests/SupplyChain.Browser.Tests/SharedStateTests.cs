using Npgsql;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests;

/// <summary>What a page must keep up with: its address, edits, and a database that comes and goes.</summary>
public sealed class SharedStateTests(ServiceFixture service) : BrowserTest(service), IClassFixture<ServiceFixture>
{
    [Fact]
    public async Task A_link_shows_a_table_of_firms_in_the_same_order()
    {
        string id = await Client.RunAsync(
            "stress-tests",
            """
            { "outage": { "steps": 2 }, "maxOutageSteps": 2, "parameters": { "firms": 20, "steps": 30 } }
            """
        );
        await Page.GotoAsync($"/experiments/{id}");
        await Button("Firm").ClickAsync();
        await Button("Firm").ClickAsync();
        await Field("Find a firm").FillAsync("1");
        await Page.WaitForFunctionAsync("() => location.search.includes('find=1')");

        await Page.ReloadAsync();

        await Expect(Page.Locator("table .pick"))
            .ToHaveTextAsync([.. Enumerable.Range(10, 10).Reverse().Append(1).Select(firm => $"Firm {firm}")]);
    }

    [Fact]
    public async Task Changes_made_faster_than_the_connection_answers_all_hold()
    {
        string id = await Client.RunAsync(
            "sweeps",
            """{ "replicas": 2, "parameters": { "firms": 9, "steps": 20 }, "axes": { "sigma": [0.2, 2], "kappa": [2, 3] } }"""
        );
        await Page.GotoAsync($"/experiments/{id}");
        await Chart("Phase diagram").WaitForAsync();

        await Page.EvaluateAsync("document.querySelectorAll('.toolbar [type=checkbox]').forEach(box => box.click())");

        await Expect(Page).ToHaveURLAsync($"/experiments/{id}?boundary=off&theory=off");
        await Link("Networks").ClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync("Networks");
        await Page.GoBackAsync();
        await Expect(Field("Boundary")).Not.ToBeCheckedAsync();
        await Field("Theory").ClickAsync();
        await Expect(Page).ToHaveURLAsync($"/experiments/{id}?boundary=off&theory=on");
    }

    [Fact]
    public async Task A_follow_up_takes_the_name_that_was_just_given()
    {
        string id = await Client.RunAsync(
            "sweeps",
            """
            { "name": "Before", "replicas": 2, "parameters": { "firms": 9, "steps": 20 }, "axes": { "sigma": [0.2, 2] } }
            """
        );
        await Page.GotoAsync($"/experiments/{id}");
        await Button("Edit").ClickAsync();
        await Field("Name").FillAsync("After");
        await Button("Save").ClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync("After");

        await Button("Add replicas").ClickAsync();

        await Expect(Page.Locator("h1")).ToHaveTextAsync("After (4 replicas)");
    }

    [Fact]
    public async Task A_page_opened_while_the_database_is_away_waits_for_it()
    {
        var database = new NpgsqlConnectionStringBuilder(Service.ConnectionString);
        string server = new NpgsqlConnectionStringBuilder(Service.ConnectionString) { Database = "postgres" }.ConnectionString;
        await Page.GotoAsync("/theory");
        await Page.Locator("[data-drawn]").First.WaitForAsync();

        await Sql.ExecuteAsync(server, $"ALTER DATABASE {database.Database} ALLOW_CONNECTIONS false");
        try
        {
            await Sql.ExecuteAsync(
                server,
                $"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{database.Database}'"
            );
            await Link("Networks").ClickAsync();
            await Expect(Page.Locator("main")).ToContainTextAsync("The database cannot be reached");
        }
        finally
        {
            await Sql.ExecuteAsync(server, $"ALTER DATABASE {database.Database} ALLOW_CONNECTIONS true");
        }

        await Expect(Page.Locator("h1")).ToHaveTextAsync("Networks");
    }
}
