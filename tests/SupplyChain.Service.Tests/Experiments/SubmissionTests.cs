using System.Net;
using System.Text.Json;
using SupplyChain.Experiments;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public class SubmissionTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private readonly HttpClient _client = service.Client;

    [Fact]
    public async Task A_sweep_goes_from_accepted_to_rows_in_grid_order_and_a_boundary()
    {
        var response = await _client.PostJsonAsync("/api/v1/sweeps", SmallSweep.Json(seed: 1));
        string id = (await response.ReadJsonAsync(HttpStatusCode.Accepted)).GetProperty("id").ToString();
        var done = await _client.WaitForAsync(id);

        Assert.Equal($"/api/v1/experiments/{id}", response.Headers.Location!.ToString());
        Assert.Equal("""{"done":48,"total":48,"secondsLeft":null}""", done.GetProperty("progress").ToString());
        var rows = await _client.GetRowsAsync(id);
        Assert.Equal(
            ["0.3 2", "0.3 2.6", "0.8 2", "0.8 2.6", "1.3 2", "1.3 2.6"],
            rows.Select(row => $"{row.GetProperty("sigma")} {row.GetProperty("kappa")}")
        );
        Assert.Equal((0, 8), (rows[0].GetProperty("crashes").GetInt32(), rows[5].GetProperty("crashes").GetInt32()));

        var boundary = (await _client.GetAnalysisAsync(id)).GetProperty("boundary");
        Assert.Equal([2, 2.6], boundary.EnumerateArray().Select(line => line.GetProperty("kappa").GetDouble()));
        Assert.InRange(boundary[1].GetProperty("criticalSigma").GetDouble(), 0.3, 1.3);

        string[] csv = (await _client.GetStringAsync($"/api/v1/experiments/{id}/results.csv")).Split('\n');
        Assert.Equal(rows[0].EnumerateObject().Select(field => field.Name), csv[0].Split(','));
        Assert.Equal(rows[0].EnumerateObject().Select(field => field.Value.ToString()), csv[1].Split(','));
        Assert.StartsWith("PAR1", await _client.GetStringAsync($"/api/v1/experiments/{id}/results.parquet"));
    }

    [Fact]
    public async Task A_query_parameter_that_a_route_does_not_take_is_refused_and_nothing_is_done()
    {
        string id = await _client.SubmitAsync("runs", """{ "parameters": { "firms": 9, "steps": 5 } }""");

        var deletion = await _client.DeleteAsync($"/api/v1/experiments/{id}?dryRun=true");
        var rows = await _client.GetAsync($"/api/v1/experiments/{id}/results?format=csv");

        Assert.Contains("dryRun is not a known", (await deletion.ReadJsonAsync(HttpStatusCode.BadRequest)).ToString());
        Assert.Contains("format is not a known", (await rows.ReadJsonAsync(HttpStatusCode.BadRequest)).ToString());
        await _client.WaitForAsync(id);
    }

    [Fact]
    public async Task The_run_of_a_cells_replica_has_its_figures()
    {
        string sweep = await _client.RunAsync("sweeps", SmallSweep.Json(seed: 2));
        var cell = await _client.GetJsonAsync($"/api/v1/experiments/{sweep}/cells/1/replicas");

        string run = await _client.RunAsync("runs", cell.GetProperty("run").ToString());

        Assert.Equal(8, cell.GetProperty("replicas").GetArrayLength());
        Assert.Equal(
            cell.GetProperty("replicas")[0].GetProperty("output").GetDouble(),
            (await _client.GetAnalysisAsync(run)).GetProperty("output").GetDouble()
        );
        Assert.Equal(200, (await _client.GetRowsAsync(run)).Length);
    }

    [Theory]
    [InlineData(9000, 1)]
    [InlineData(30_001, 3)]
    [InlineData(200_001, 50_000)]
    public async Task Every_row_of_a_long_run_comes_back_once_and_in_order(int steps, int every)
    {
        string id = await _client.RunAsync(
            "runs",
            $$"""{"every": {{every}}, "parameters": {"firms": 7, "sigma": 0.1, "steps": {{steps}} } }"""
        );

        var rows = await _client.GetRowsAsync(id);

        Assert.Equal(
            Enumerable.Range(0, steps).Where(step => step % every == 0),
            rows.Select(row => row.GetProperty("step").GetInt32())
        );
    }

    [Fact]
    public async Task An_invalid_request_gets_a_problem_with_every_fault()
    {
        var response = await _client.PostJsonAsync("/api/v1/sweeps", """{"replcas": 2, "parameters": {"sigma": "0.5"}}""");

        var errors = (await response.ReadJsonAsync(HttpStatusCode.BadRequest)).GetProperty("errors");
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType!.MediaType);
        Assert.Equal(["axes", "parameters.sigma", "replcas"], errors.EnumerateObject().Select(field => field.Name).Order());
    }

    [Theory]
    [InlineData("POST", "/api/v1/sweeps?dryrun=maybe", 400, "true or false")]
    [InlineData("POST", "/api/v1/sweeps?dry_run=true", 400, "Did you mean dryRun?")]
    [InlineData("POST", "/api/v1/sweep", 404, "/docs/api")]
    [InlineData("GET", "/api/v1/sweeps", 405, "takes POST")]
    [InlineData("GET", "/api/v1/experiments/12", 404, "nothing at")]
    [InlineData("GET", "/api/v1/experiments/00000000-0000-0000-0000-000000000001/results.csv", 404, "no experiment")]
    public async Task A_wrong_address_gets_a_problem_that_says_why(string method, string path, int status, string cause)
    {
        using var request = new HttpRequestMessage(new(method), path)
        {
            Content = method == "POST" ? new StringContent(SmallSweep.Json(seed: 3)) : null,
        };

        var problem = await (await _client.SendAsync(request)).ReadJsonAsync((HttpStatusCode)status);

        Assert.Contains(cause, problem.GetProperty("detail").GetString());
    }

    [Fact]
    public async Task A_dry_run_stores_nothing_and_knows_what_would_be_reused()
    {
        async Task<JsonElement> EstimateAsync() =>
            await (
                await _client.PostJsonAsync("/api/v1/sweeps?dryRun=true", SmallSweep.Json(seed: 4, replicas: 4000))
            ).ReadJsonAsync();

        var before = await EstimateAsync();
        Assert.Equal(0, (await _client.GetJsonAsync("/api/v1/experiments?where=seed=4")).GetProperty("items").GetArrayLength());
        await _client.RunAsync("sweeps", SmallSweep.Json(seed: 4, replicas: 40));
        var after = await EstimateAsync();

        Assert.Equal(
            (6, 0.0, 0.01),
            (
                before.GetProperty("cells").GetInt32(),
                before.GetProperty("reusedShare").GetDouble(),
                after.GetProperty("reusedShare").GetDouble()
            )
        );
        Assert.True(before.GetProperty("seconds").GetDouble() > 0);
    }

    [Fact]
    public async Task Events_report_progress_until_the_experiment_ends()
    {
        string id = await _client.SubmitAsync("sweeps", SmallSweep.Json(seed: 5));

        using var response = await _client.GetAsync($"/api/v1/experiments/{id}/events");

        Assert.Equal("text/event-stream", response.Content.Headers.ContentType!.MediaType);
        string last = (await response.Content.ReadAsStringAsync())
            .Split('\n')
            .Last(line => line.StartsWith("data: ", StringComparison.Ordinal));
        Assert.Equal("succeeded", JsonElement.Parse(last[6..]).GetProperty("state").GetString());
    }

    [Fact]
    public async Task OpenApi_describes_each_kinds_request_with_the_ranges_that_validation_uses()
    {
        var paths = (await _client.GetJsonAsync("/openapi/v1.json")).GetProperty("paths");

        JsonElement Fields(string route) =>
            paths
                .GetProperty($"/api/v1/{route}")
                .GetProperty("post")
                .GetProperty("requestBody")
                .GetProperty("content")
                .GetProperty("application/json")
                .GetProperty("schema")
                .GetProperty("properties");
        Assert.All(ExperimentKind.All, kind =>
            Assert.All(kind.Fields, field => Assert.True(Fields(kind.Route).TryGetProperty(field.Name, out _)))
        );
        Assert.Equal(
            1,
            Fields("sweeps")
                .GetProperty("parameters")
                .GetProperty("properties")
                .GetProperty("psi")
                .GetProperty("exclusiveMaximum")
                .GetDouble()
        );
    }

    [Theory]
    [InlineData(2, "succeeded")]
    [InlineData(3, "failed")]
    public async Task A_failing_chunk_is_retried_and_then_fails_its_own_experiment_alone(int failures, string state)
    {
        // A sequence counts the attempts, because it is not rolled back with them.
        string name = $"jinx{failures}";
        await Sql.ExecuteAsync(
            service.ConnectionString,
            $"""
            CREATE SEQUENCE {name};
            CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                IF (SELECT name FROM experiments WHERE id = NEW.experiment_id) = '{name}' THEN
                    IF nextval('{name}') <= {failures} THEN RAISE 'the row is jinxed'; END IF;
                END IF;
                RETURN NEW;
            END $$;
            CREATE TRIGGER {name} BEFORE INSERT ON result_rows FOR EACH ROW EXECUTE FUNCTION {name}();
            """
        );

        string jinxed = await _client.SubmitAsync("sweeps", SmallSweep.Json(seed: 6, more: $"\"name\": \"{name}\","));
        string other = await _client.RunAsync("sweeps", SmallSweep.Json(seed: 6));
        var ended = await _client.WaitForAsync(jinxed, state);

        if (state == "failed")
        {
            Assert.Contains("failed 3 times", ended.GetProperty("error").GetString());
            Assert.Contains("the row is jinxed", ended.GetProperty("error").GetString());
            await (await _client.PostAsync($"/api/v1/experiments/{jinxed}/resume", null)).ReadJsonAsync();
            await _client.WaitForAsync(jinxed);
        }
        Assert.Equal(await _client.RowsTextAsync(other), await _client.RowsTextAsync(jinxed));
    }
}
