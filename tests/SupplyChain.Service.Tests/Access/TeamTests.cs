using System.Net;
using System.Net.Http.Json;
using System.Net.WebSockets;
using System.Text.RegularExpressions;
using SupplyChain.Archive;
using SupplyChain.Archive.Access;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Access;

public sealed partial class TeamTests(Team team) : IClassFixture<Team>
{
    [Fact]
    public async Task Members_change_only_their_own_experiments_and_admins_any()
    {
        string id = await team.Member.SubmitAsync("runs", "{}");
        string path = $"/api/v1/experiments/{id}";
        Assert.Equal("member", (await team.Viewer.GetExperimentAsync(id)).GetProperty("author").GetString());

        Assert.Equal(HttpStatusCode.Forbidden, (await team.OtherMember.PatchAsJsonAsync(path, new { name = "mine" })).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await team.OtherMember.PostAsync($"{path}/cancel", null)).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await team.OtherMember.PostAsync($"{path}/resume", null)).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await team.OtherMember.DeleteAsync(path)).StatusCode);
        Assert.True((await team.Member.PostAsync($"{path}/cancel", null)).IsSuccessStatusCode);
        Assert.True((await team.Admin.DeleteAsync(path)).IsSuccessStatusCode);
    }

    [Fact]
    public async Task An_edit_with_if_match_is_refused_after_another_edit_and_not_after_a_change_of_state()
    {
        string path = $"/api/v1/experiments/{await team.Member.SubmitAsync("runs", "{}")}";
        string seen = (await team.Member.GetAsync(path)).Headers.ETag!.Tag;
        await team.Member.PostAsync($"{path}/cancel", null);

        var first = await EditAsync("first", seen);
        var second = await EditAsync("second", seen);

        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.PreconditionFailed), (first.StatusCode, second.StatusCode));
        Assert.Equal("first", (await team.Member.GetJsonAsync(path)).GetProperty("name").GetString());
        Assert.Equal(HttpStatusCode.OK, (await EditAsync("third", $"{seen}, W/{first.Headers.ETag}")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await EditAsync("fourth", "*")).StatusCode);

        Task<HttpResponseMessage> EditAsync(string name, string ifMatch) =>
            team.Member.SendAsync(
                new(HttpMethod.Patch, path) { Headers = { { "If-Match", ifMatch } }, Content = JsonContent.Create(new { name }) }
            );
    }

    [Fact]
    public async Task A_token_is_stored_only_as_its_hash()
    {
        string token = await team.AddAsync("hashed", Role.Viewer);

        string? stored = await Sql.ScalarAsync<string>(
            team.ConnectionString,
            $"SELECT tokens::text FROM tokens WHERE hash = sha256('{token}')"
        );
        Assert.Contains("hashed", stored);
        Assert.DoesNotContain(token[4..], stored);
    }

    [Fact]
    public async Task Revoking_a_token_ends_its_event_stream_and_its_dashboard_connection()
    {
        string token = await team.AddAsync("leaver", Role.Viewer);
        using var client = team.CreateClient(token);
        string id = await team.Member.SubmitAsync("runs", "{}");
        using var events = await client.GetStreamAsync($"/api/v1/experiments/{id}/events");
        using var socket = new ClientWebSocket { Options = { Proxy = null } };
        socket.Options.SetRequestHeader("Authorization", $"Bearer {token}");
        await socket.ConnectAsync(new Uri($"ws://{team.Address.Authority}/_blazor"), CancellationToken.None);
        await socket.SendAsync(
            "{\"protocol\":\"blazorpack\",\"version\":1}\u001e"u8.ToArray(),
            WebSocketMessageType.Text,
            true,
            CancellationToken.None
        );

        await team.RevokeAsync("leaver");

        Assert.Equal(HttpStatusCode.Unauthorized, (await client.GetAsync("/api/v1/experiments")).StatusCode);
        await Assert.ThrowsAnyAsync<IOException>(() => events.CopyToAsync(Stream.Null).WaitAsync(Wait.Patience));
        await Assert.ThrowsAsync<WebSocketException>(async () =>
        {
            while (
                !(await socket.ReceiveAsync(new byte[1024], CancellationToken.None).WaitAsync(Wait.Patience)).CloseStatus.HasValue
            ) { }
        });
    }

    [Theory]
    [InlineData("/workers?a=1", "/workers?a=1")]
    [InlineData("//elsewhere.invalid", "/")]
    [InlineData("/\t/elsewhere.invalid", "/")]
    [InlineData("https://elsewhere.invalid", "/")]
    public async Task Signing_in_sets_a_cookie_and_returns_only_within_the_site(string returnUrl, string destination)
    {
        string name = $"user-{Guid.NewGuid():N}";
        var signedIn = await SignInAsync(await team.AddAsync(name, Role.Member), returnUrl);

        Assert.Equal(destination, signedIn.Headers.Location?.OriginalString);
        string cookie = signedIn
            .Headers.GetValues("Set-Cookie")
            .Single(value => value.StartsWith("supplychain=", StringComparison.Ordinal));
        Assert.Matches("samesite=lax; httponly", cookie);

        using var browser = team.CreateClient();
        browser.DefaultRequestHeaders.Add("Cookie", cookie.Split(';')[0]);
        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync("/api/v1/experiments")).StatusCode);
        await team.RevokeAsync(name);
        Assert.Equal(HttpStatusCode.Unauthorized, (await browser.GetAsync("/api/v1/experiments")).StatusCode);
    }

    [Fact]
    public async Task Signing_out_ends_that_cookie_and_leaves_the_token_and_other_browsers()
    {
        string token = await team.AddAsync("two-browsers", Role.Member);
        using HttpClient leaving = await BrowserAsync(token),
            staying = await BrowserAsync(token),
            script = team.CreateClient(token);

        await leaving.PostAsync("/logout", null);

        Assert.Equal(HttpStatusCode.Unauthorized, (await leaving.GetAsync("/api/v1/experiments")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await staying.GetAsync("/api/v1/experiments")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await script.GetAsync("/api/v1/experiments")).StatusCode);
    }

    [Fact]
    public async Task While_the_database_takes_no_writes_signing_in_works_and_signing_out_says_what_is_left()
    {
        string token = await team.AddAsync("frozen", Role.Member);
        await Sql.ExecuteAsync(
            team.ConnectionString,
            """
            CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE read_only_sql_transaction; END';
            CREATE TRIGGER frozen BEFORE INSERT OR UPDATE ON tokens FOR EACH ROW WHEN (NEW.user_name = 'frozen') EXECUTE FUNCTION refuse()
            """
        );
        using var browser = await BrowserAsync(token);

        var signedOut = await browser.PostAsync("/logout", null);

        Assert.StartsWith("supplychain=;", signedOut.Headers.GetValues("Set-Cookie").Single());
        Assert.Contains("could not record that", await team.Client.GetStringAsync(signedOut.Headers.Location));
    }

    [Fact]
    public async Task A_removed_users_work_goes_only_to_the_same_person_who_returns()
    {
        using var before = team.CreateClient(await team.AddAsync("ada", Role.Member));
        string path = $"/api/v1/experiments/{await before.SubmitAsync("runs", "{}")}";
        (await before.DeleteAsync(path)).EnsureSuccessStatusCode();
        await team.Users.RemoveAsync(Caller.Local, "ada");

        var refusal = await Assert.ThrowsAsync<OperatorException>(() => team.AddAsync("ada", Role.Member));
        using var after = team.CreateClient(await team.Users.AddAsync(Caller.Local, "ada", Role.Member, returning: true));

        Assert.Contains("--returning", refusal.Message);
        Assert.Equal(HttpStatusCode.OK, (await after.PostAsync($"{path}/restore", null)).StatusCode);
    }

    /// <summary>Safari drops a Secure cookie that comes over plain HTTP, even from its own machine.</summary>
    [Theory]
    [InlineData("127.0.0.1:5080", "http", false)]
    [InlineData("localhost:5080", "http", false)]
    [InlineData("localhost", "https", true)]
    [InlineData("service.invalid", "http", true)]
    public async Task The_cookie_is_secure_unless_it_stays_on_the_machine_without_tls(string host, string scheme, bool secure)
    {
        using var browser = team.CreateClient();
        browser.DefaultRequestHeaders.Host = host;
        browser.DefaultRequestHeaders.Add("X-Forwarded-Proto", scheme);

        var signedIn = await SignInAsync(await team.AddAsync($"user-{Guid.NewGuid():N}", Role.Member), "/", browser);

        Assert.Equal(secure, signedIn.Headers.GetValues("Set-Cookie").Single().Contains("; secure", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("service.invalid:443", "https://service.invalid", HttpStatusCode.BadRequest)]
    [InlineData("service.invalid:80", "http://service.invalid", HttpStatusCode.BadRequest)]
    [InlineData("service.invalid:8443", "https://service.invalid", HttpStatusCode.Forbidden)]
    [InlineData("service.invalid", "https://service.invalid:8443", HttpStatusCode.Forbidden)]
    public async Task A_port_that_goes_without_saying_makes_no_other_origin(string host, string origin, HttpStatusCode status)
    {
        var write = new HttpRequestMessage(HttpMethod.Post, "/api/v1/runs")
        {
            Headers = { { "Host", host }, { "Origin", origin } },
        };

        Assert.Equal(status, (await team.Member.SendAsync(write)).StatusCode);
    }

    [Fact]
    public async Task The_last_admin_can_be_neither_removed_nor_demoted()
    {
        await Assert.ThrowsAsync<OperatorException>(() => team.Users.RemoveAsync(Caller.Local, "admin"));
        await Assert.ThrowsAsync<OperatorException>(() => team.Users.SetRoleAsync(Caller.Local, "admin", Role.Member));

        Assert.Equal(HttpStatusCode.OK, (await team.Admin.GetAsync("/admin")).StatusCode);
    }

    [Fact]
    public async Task The_last_token_of_any_admin_can_be_neither_revoked_nor_left_to_an_admin_without_one()
    {
        var admin = new Caller("admin", Role.Admin);
        string only = (await team.Users.ListAsync(admin)).Single(user => user.Name == "admin").Tokens.Single().Id;
        await team.AddAsync("tokenless", Role.Admin);
        await team.RevokeAsync("tokenless");

        await Assert.ThrowsAsync<OperatorException>(() => team.Users.RevokeTokenAsync(admin, only));
        await Assert.ThrowsAsync<OperatorException>(() => team.Users.RemoveAsync(admin, "admin"));

        await team.Users.RemoveAsync(admin, "tokenless");
    }

    [Fact]
    public async Task A_member_manages_only_their_own_tokens()
    {
        var member = new Caller("member", Role.Member);
        string adminsToken = (await team.Users.ListAsync(Caller.Local)).Single(user => user.Name == "admin").Tokens[0].Id;

        await team.Users.IssueTokenAsync(member, "member", "a script");
        Assert.Equal(
            ["first token", "a script"],
            Assert.Single(await team.Users.ListAsync(member)).Tokens.Select(token => token.Label)
        );
        await Assert.ThrowsAsync<OperatorException>(() => team.Users.IssueTokenAsync(member, "admin", ""));
        await Assert.ThrowsAsync<OperatorException>(() => team.Users.RevokeTokenAsync(member, adminsToken));
        await Assert.ThrowsAsync<OperatorException>(() => team.Users.SetRoleAsync(member, "member", Role.Admin));
    }

    [Theory]
    [InlineData("")]
    [InlineData("local")]
    [InlineData("member")]
    [InlineData("Member")]
    [InlineData("line\n")]
    public Task A_name_is_refused(string name) => Assert.ThrowsAsync<OperatorException>(() => team.AddAsync(name, Role.Viewer));

    private async Task<HttpClient> BrowserAsync(string token)
    {
        var browser = team.CreateClient();
        var signedIn = await SignInAsync(token, "/");
        browser.DefaultRequestHeaders.Add("Cookie", signedIn.Headers.GetValues("Set-Cookie").Single().Split(';')[0]);
        return browser;
    }

    private async Task<HttpResponseMessage> SignInAsync(string token, string returnUrl, HttpClient? browser = null)
    {
        browser ??= team.Client;
        string path = $"/login?returnUrl={Uri.EscapeDataString(returnUrl)}";
        var page = await browser.GetAsync(path);
        return await browser.SendAsync(
            new(HttpMethod.Post, path)
            {
                Headers = { { "Cookie", page.Headers.GetValues("Set-Cookie").Single().Split(';')[0] } },
                Content = new FormUrlEncodedContent(
                    new Dictionary<string, string>
                    {
                        ["_handler"] = "login",
                        ["__RequestVerificationToken"] = AntiforgeryField()
                            .Match(await page.Content.ReadAsStringAsync())
                            .Groups[1]
                            .Value,
                        ["Token"] = token,
                    }
                ),
            }
        );
    }

    [GeneratedRegex("name=\"__RequestVerificationToken\" value=\"([^\"]+)\"")]
    private static partial Regex AntiforgeryField();

    [Fact]
    public async Task A_role_that_does_not_exist_is_refused()
    {
        await Assert.ThrowsAsync<OperatorException>(() => team.AddAsync("seventh", (Role)7));
        await Assert.ThrowsAsync<OperatorException>(() => team.Users.SetRoleAsync(Caller.Local, "viewer", (Role)9));
    }
}
