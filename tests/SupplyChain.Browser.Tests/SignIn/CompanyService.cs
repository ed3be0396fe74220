using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Archive.Access;
using SupplyChain.Testing;

namespace SupplyChain.Browser.Tests.SignIn;

/// <summary>A service with one admin, whose other users sign in through npm's oidc-provider on loopback.</summary>
public class CompanyService : ServiceFixture
{
    private Process? _provider;

    public CompanyService()
    {
        Workers = 1;
        Settings["OpenId:ClientId"] = "supplychain";
        Settings["OpenId:ClientSecret"] = "a-secret-of-the-test";
        Settings["OpenId:Label"] = "Example Inc.";
        Settings["OpenId:Scopes"] = "groups";
        Settings["OpenId:Allow"] = "@example.org";
        Settings["OpenId:RoleClaim"] = "groups";
        Settings["OpenId:Members"] = "risk";
    }

    public string AdminToken { get; private set; } = "";

    public UserService Users => Services.GetRequiredService<UserService>();

    /// <summary>Another site than the service's, so that the browser treats cookies as it would in earnest.</summary>
    protected virtual string ProviderHost => "localhost";

    public override async ValueTask InitializeAsync()
    {
        string script = Path.Combine(AppContext.BaseDirectory, "provider", "provider.js");
        _provider = Process.Start(
            new ProcessStartInfo("node", [script, ProviderHost])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var errors = _provider.StandardError.ReadToEndAsync();
        Settings["OpenId:Authority"] = await _provider.StandardOutput.ReadLineAsync()
            ?? throw new InvalidOperationException(await errors);

        await base.InitializeAsync();
        AdminToken = await Users.AddAsync(Caller.Local, "owner", Role.Admin);
        await _provider.StandardInput.WriteLineAsync($"{await PublishAsync()}signin-oidc");
        while ((await _provider.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException(await errors)) != "ready")
        { }
    }

    public override async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        _provider?.Kill();
        _provider?.Dispose();
        await base.DisposeAsync();
    }

    /// <summary>The address at which people reach the service.</summary>
    protected virtual Task<Uri> PublishAsync() => Task.FromResult(Address);
}
