using System.Security.Claims;
using Hangfire;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.DataProtection;
using SupplyChain.Dashboard.Access;

namespace SupplyChain.Host.Access;

/// <summary>Every route needs a caller unless it says otherwise, so a new route is closed without anybody's doing.</summary>
internal static class AccessSetup
{
    private const string Admins = "Admins";

    public static void AddAccess(this IServiceCollection services, Settings settings)
    {
        services.AddSingleton(new Loopback(settings.Listening));
        services.AddSingleton<Credentials>();
        services.AddSingleton<UserService>();
        services.AddRateLimiter().ConfigureOptions<RateLimit>();
        services.AddScoped<CircuitHandler, Revocation.ReloadWhenWithdrawn>();

        // With the keys in the database, a cookie survives a restart and works on every server.
        services.AddDataProtection().SetApplicationName("supplychain").PersistKeysToDbContext<ArchiveContext>();
        bool plainHttp = settings.AllowHttpSignIn;
        var authentication = services
            .AddAuthentication(TokenAuthentication.SchemeName)
            .AddScheme<AuthenticationSchemeOptions, TokenAuthentication>(TokenAuthentication.SchemeName, null)
            .AddCookie(cookie =>
            {
                cookie.Cookie = new SignInCookie("supplychain", plainHttp);
                cookie.LoginPath = PathString.Empty;
            });
        if (settings.OpenId is { } provider)
            OpenIdSignIn.Add(authentication, provider, plainHttp);
        services
            .AddAuthorizationBuilder()
            .SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build())
            .AddPolicy(Admins, policy => policy.RequireRole(nameof(Role.Admin)));
    }

    /// <summary>Call it after authentication.</summary>
    public static void UseAccessRules(this IApplicationBuilder app)
    {
        app.UseRateLimiter();
        app.UseAuthorization();
        app.Use(
            (context, next) =>
                IsViewerWriting(context.User, context.Request)
                    ? ProblemResponse.WriteAsync(
                        context,
                        StatusCodes.Status403Forbidden,
                        "A viewer can read but not change. Ask an admin for the member role."
                    )
                    : next(context)
        );
        app.UseRevocation();
    }

    public static void MapAccess(this IEndpointRouteBuilder app, Settings settings)
    {
        app.MapPost("/logout", SignOutAsync).ExcludeFromDescription();
        if (settings.OpenId is not null)
            OpenIdSignIn.Map(app);

        // Read-only: experiments are cancelled and resumed through the service, which keeps their state.
        app.MapHangfireDashboardWithAuthorizationPolicy(
            Admins,
            "/hangfire",
            new DashboardOptions
            {
                Authorization = [],
                IsReadOnlyFunc = _ => true,
                DisplayStorageConnectionString = false,
                DashboardTitle = "SupplyChainService queue",
                AppPath = $"{settings.PathBase}/workers",
            }
        );
    }

    /// <summary>Adds the first admin if the settings hold a token for one, and refuses to open a service that has no users.</summary>
    public static async Task RequireUsersBeyondLoopbackAsync(this WebApplication app, Settings settings)
    {
        var credentials = app.Services.GetRequiredService<Credentials>();
        if (await credentials.AnyUsersAsync())
            return;

        if (settings.AdminToken is { } token)
        {
            try
            {
                await app
                    .Services.GetRequiredService<UserService>()
                    .AddAsync(Caller.Local, "admin", Role.Admin, token, returning: true);
            }
            catch (OperatorException e)
            {
                // Unless another server, starting at the same moment, was first.
                if (!await credentials.AnyUsersAsync())
                    throw new OperatorException($"AdminToken cannot be used. {e.Message}", e);
            }
        }
        else if (settings.OpenId is not null)
        {
            throw new OperatorException(
                "OpenId needs a first admin, who can also get in when the provider is down. "
                    + "Add one with 'supplychain user add NAME' (with the same --data or --database), or set AdminToken."
            );
        }
        else if (!app.Services.GetRequiredService<Loopback>().IsOnlyAddress)
        {
            throw new OperatorException(
                $"{string.Join(';', settings.Listening)} can be reached from other machines, and there are no users to sign in. "
                    + "Add one with 'supplychain user add NAME' (with the same --data or --database), or listen on 127.0.0.1."
            );
        }
    }

    private static async Task<IResult> SignOutAsync(ClaimsPrincipal user, HttpRequest request, Credentials credentials)
    {
        string next = await credentials.TryEndSessionAsync(user)
            ? $"{request.PathBase}/"
            : BrowserSession.SignInPage(request, null, SignInFailure.NotEnded);
        return Results.SignOut(new() { RedirectUri = next }, [CookieAuthenticationDefaults.AuthenticationScheme]);
    }

    private static bool IsViewerWriting(ClaimsPrincipal user, HttpRequest request) =>
        user.IsInRole(nameof(Role.Viewer))
        && !BrowserGuards.IsRead(request)
        && request.Path.StartsWithSegments("/api", StringComparison.OrdinalIgnoreCase);
}
