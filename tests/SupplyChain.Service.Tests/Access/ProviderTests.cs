using System.Buffers.Text;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Archive;
using SupplyChain.Archive.Access;
using SupplyChain.Host.Access;
using SupplyChain.Host.Hosting;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Access;

/// <summary>Who gets in through a provider, and as whom. The browser tests go through a real one.</summary>
public sealed class ProviderTests(Team team) : IClassFixture<Team>
{
    [Theory]
    [InlineData("@example.org", """{"email": "Ada@Example.org", "email_verified": true}""", true)]
    [InlineData("@example.org", """{"email": "ada@example.org"}""", false)]
    [InlineData("@example.org", """{"email": "ada@notexample.org", "email_verified": true}""", false)]
    [InlineData("@example.org", """{"email": "ada@example.org@other.org", "email_verified": true}""", false)]
    [InlineData("bob@example.org, ada@example.org", """{"email": "ada@example.org", "email_verified": "true"}""", true)]
    [InlineData("email=ada@example.org", """{"email": "ada@example.org", "email_verified": false}""", false)]
    [InlineData("groups=risk", """{"groups": ["sales", "risk"]}""", true)]
    [InlineData("groups=risk", """{"groups": "risk-takers"}""", false)]
    [InlineData("realm_access.roles=risk", """{"realm_access": {"roles": ["risk"]}}""", true)]
    [InlineData("*, !ada@example.org", """{"email": "ada@example.org"}""", false)]
    [InlineData("*, !groups=contractors", """{"groups": []}""", true)]
    [InlineData("*, !sub=7", """{"sub": "8"}""", true)]
    public void The_allow_list_decides(string allow, string claims, bool allowed) =>
        Assert.Equal(allowed, Read($"Allow={allow}").Allow.Refusal(Claims(claims)) is null);

    [Theory]
    [InlineData("!groups=contractors", """{"sub": "1"}""", "sent no claim groups, only sub")]
    [InlineData("!groups=contractors", """{"_claim_names": {"groups": "src1"}}""", "above 200 groups")]
    [InlineData("!groups=contractors", """{"hasgroups": true, "groups": []}""", "above 200 groups")]
    [InlineData("!groups=contractors", """{"groups": [{"name": "contractors"}]}""", "cannot be checked")]
    [InlineData("!groups=contractors", """{"groups": ["Contractors"]}""", "keeps them out")]
    [InlineData("!ada@example.org", """{"sub": "1"}""", "sent no claim email")]
    [InlineData("!@example.org", """{"email": ""}""", "sent no claim email")]
    [InlineData("! ada@example.org", """{"email": "ada@example.org"}""", "keeps them out")]
    public void A_rule_that_keeps_out_refuses_when_in_doubt_and_says_why(string rule, string claims, string reason) =>
        Assert.Contains(reason, Read($"Allow=*, {rule}").Allow.Refusal(Claims(claims)));

    [Theory]
    [InlineData("@example.org", "ada@example.org", "example.org", true)]
    [InlineData("@example.org", "ada@example.org", null, false)]
    [InlineData("@example.org", "ada@example.org", "other.org", false)]
    [InlineData("@gmail.com", "ada@gmail.com", null, true)]
    [InlineData("ada@example.org", "ada@example.org", null, true)]
    public void At_google_a_domain_admits_only_the_accounts_that_it_manages(string allow, string email, string? hd, bool allowed)
    {
        var claims = new ProviderClaims(
            new()
            {
                ["email"] = email,
                ["email_verified"] = true,
                ["hd"] = hd,
            }
        );

        Assert.Equal(allowed, Read($"Authority=https://accounts.google.com;Allow={allow}").Allow.Refusal(claims) is null);
    }

    [Theory]
    [InlineData("""{"iss": "here", "sub": "1", "realm_access": {"roles": ["admin"]}}""", Role.Admin)]
    [InlineData("""{"iss": "here", "sub": "2", "realm_access": {"roles": ["admin"]}}""", Role.Viewer)]
    [InlineData("""{"iss": "there", "sub": "1", "realm_access": {"roles": ["admin"]}}""", Role.Viewer)]
    [InlineData("opaque", Role.Viewer)]
    public void Roles_are_found_in_the_same_persons_access_token(string payload, Role role)
    {
        var claims = Claims("""{"iss": "here", "sub": "1"}""");

        claims.AddAccessToken($"header.{Base64Url.EncodeToString(Encoding.UTF8.GetBytes(payload))}.signature");

        Assert.Equal(role, Read("RoleClaim=realm_access.roles").RoleOf(claims));
    }

    [Theory]
    [InlineData("Label=x", null)]
    [InlineData("RoleClaim=groups", Role.Member)]
    [InlineData("RoleClaim=groups;Admins=it, risk", Role.Admin)]
    [InlineData("RoleClaim=roles", Role.Viewer)]
    [InlineData("RoleClaim=roles;DefaultRole=member", Role.Member)]
    public void The_highest_role_in_the_claim_wins(string settings, Role? role) =>
        Assert.Equal(role, Read(settings).RoleOf(Claims("""{"groups": ["viewer", "risk", "member"]}""")));

    [Theory]
    [InlineData("Allow=", "OpenId:Allow must list")]
    [InlineData("Allow=example.org", "OpenId:Allow must list")]
    [InlineData("Alow=*", "OpenId:Alow is not a setting")]
    [InlineData("Authority=http://provider.invalid", "https address")]
    [InlineData("Authority=https://login.provider.invalid/common/v2.0", "TENANT_ID")]
    [InlineData("Authority=https://login.provider.invalid/organizations/v2.0", "TENANT_ID")]
    [InlineData("Admins=it", "RoleClaim, which is not set")]
    [InlineData("DefaultRole=2", "viewer, member or admin")]
    public void A_bad_setting_stops_the_start(string settings, string message) =>
        Assert.Contains(message, Assert.Throws<OperatorException>(() => Read(settings)).Message);

    [Fact]
    public async Task A_user_is_an_issuer_and_a_subject_and_never_a_name()
    {
        Assert.Equal("admin-2", (await SignInAsync("one", "1", "Admin")).Name);
        Assert.Equal("admin-3", (await SignInAsync("two", "1", "admin")).Name);
        Assert.Equal("user", (await SignInAsync("two", "2", "local")).Name);

        await team.Users.RemoveAsync(Caller.Local, "admin-2");
        Assert.Equal("admin-4", (await SignInAsync("one", "3", "admin")).Name);
        Assert.Equal("admin-2", (await SignInAsync("one", "1", "renamed")).Name);

        await team.Users.RemoveAsync(Caller.Local, "admin-2");
        await team.AddAsync("admin-2", Role.Admin);
        Assert.Equal("renamed", (await SignInAsync("one", "1", "renamed")).Name);
    }

    [Fact]
    public async Task A_session_ends_by_itself()
    {
        using var browser = team.CreateClient((await SignInAsync("one", "late", "late")).Secret);
        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync("/api/v1/experiments")).StatusCode);

        await Sql.ExecuteAsync(
            team.ConnectionString,
            "UPDATE tokens SET expires_at = expires_at - interval '61 min' WHERE user_name = 'late'"
        );

        Assert.Equal(HttpStatusCode.Unauthorized, (await browser.GetAsync("/api/v1/experiments")).StatusCode);
    }

    [Fact]
    public async Task A_provider_that_is_down_leads_back_to_the_sign_in_page()
    {
        using var down = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        down.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        await using var service = await new ServiceFixture
        {
            Workers = 0,
            Settings =
            {
                ["OpenId:Authority"] = $"http://{down.LocalEndPoint}",
                ["OpenId:ClientId"] = "x",
                ["OpenId:Allow"] = "*",
            },
        }.StartAsync();

        var answer = await service.Client.GetAsync("/login/provider?returnUrl=//elsewhere.invalid");

        Assert.Equal("/login?failed=Provider&returnUrl=%2F", answer.Headers.Location?.OriginalString);
    }

    private async Task<(string Name, string Secret)> SignInAsync(string issuer, string subject, string name) =>
        (
            await new ProviderAccounts(
                team.Services.GetRequiredService<IDbContextFactory<ArchiveContext>>(),
                TimeProvider.System
            ).SignInAsync(new(issuer, subject, name, null), Role.Viewer, "a provider", TimeSpan.FromHours(1))
        )!.Value;

    private static ProviderClaims Claims(string json) => new(JsonNode.Parse(json)!.AsObject());

    private static OpenIdSettings Read(string settings)
    {
        var all = new Dictionary<string, string?>();
        foreach (
            string[] pair in $"Authority=https://provider.invalid;ClientId=x;Allow=*;{settings}"
                .Split(';')
                .Select(s => s.Split('=', 2))
        )
            all[$"OpenId:{pair[0]}"] = pair[1];
        return Settings.Load(all).Checked().OpenId!;
    }
}
