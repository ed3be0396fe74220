using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Archive.Access;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Access;

/// <summary>A service with an admin, two members and a viewer, and no workers.</summary>
public sealed class Team : ServiceFixture
{
    public Team() => Workers = 0;

    public UserService Users => Services.GetRequiredService<UserService>();

    public HttpClient Admin { get; private set; } = null!;

    public HttpClient Member { get; private set; } = null!;

    public HttpClient OtherMember { get; private set; } = null!;

    public HttpClient Viewer { get; private set; } = null!;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        Admin = CreateClient(await AddAsync("admin", Role.Admin));
        Member = CreateClient(await AddAsync("member", Role.Member));
        OtherMember = CreateClient(await AddAsync("other", Role.Member));
        Viewer = CreateClient(await AddAsync("viewer", Role.Viewer));
    }

    public Task<string> AddAsync(string name, Role role) => Users.AddAsync(Caller.Local, name, role);

    public async Task RevokeAsync(string name) =>
        await Users.RevokeTokenAsync(
            Caller.Local,
            (await Users.ListAsync(Caller.Local)).Single(user => user.Name == name).Tokens.Single().Id
        );
}
