using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.Extensions.Options;

namespace SupplyChain.Host.Access;

/// <summary>Knows a caller by a bearer token, by the token in the sign-in cookie, or as the owner of a private service.</summary>
internal sealed class TokenAuthentication(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder,
    Credentials credentials,
    Loopback loopback
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string SchemeName = "Token";
    private const string Bearer = "Bearer ";

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        // Health checks and static files must not depend on the database.
        var metadata = Context.GetEndpoint()?.Metadata;
        if (metadata?.GetMetadata<IAllowAnonymous>() is not null && metadata.GetMetadata<ComponentTypeMetadata>() is null)
            return AuthenticateResult.NoResult();

        var (secret, session) = await ShownAsync();
        bool local = loopback.Carries(Context);
        var principal = metadata?.GetMetadata<RememberedCallers>() is { } remembered
            ? await remembered.FindAsync($"{local} {session} {secret}", () => FindAsync(secret, session, local))
            : await FindAsync(secret, session, local);
        return principal is null ? AuthenticateResult.NoResult() : AuthenticateResult.Success(new(principal, SchemeName));
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        if (IsBrowsing)
        {
            Response.Redirect($"{Request.PathBase}/login{QueryString.Create("returnUrl", Request.GetEncodedPathAndQuery())}");
            return Task.CompletedTask;
        }

        Response.Headers.WWWAuthenticate = "Bearer";
        return ProblemResponse.WriteAsync(
            Context,
            StatusCodes.Status401Unauthorized,
            Request.Headers.Authorization.Count > 0
                ? "The token is not known. It may have been revoked."
                : "This service needs a token. Send it as 'Authorization: Bearer TOKEN'."
        );
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties)
    {
        if (!IsBrowsing)
            return ProblemResponse.WriteAsync(Context, StatusCodes.Status403Forbidden, "Only an admin may do that.");

        Response.Redirect($"{Request.PathBase}/login?denied=true");
        return Task.CompletedTask;
    }

    private bool IsBrowsing =>
        HttpMethods.IsGet(Request.Method)
        && Request.Headers.Authorization.Count == 0
        && Request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);

    private async Task<ClaimsPrincipal?> FindAsync(string? secret, Guid? session, bool local) =>
        (secret is null ? null : await credentials.FindAsync(secret, session, Context.RequestAborted))
        ?? (local && !await credentials.AnyUsersAsync(Context.RequestAborted) ? Credentials.Local : null);

    private async Task<(string? Secret, Guid? Session)> ShownAsync()
    {
        string header = Request.Headers.Authorization.ToString();
        if (header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase))
            return (header[Bearer.Length..].Trim(), null);

        // An earlier release's cookie has no session, and so could never be signed out.
        var cookie = await Context.AuthenticateAsync(CookieAuthenticationDefaults.AuthenticationScheme);
        return cookie.Principal is { } holder && Credentials.SessionOf(holder) is { } session
            ? (holder.FindFirstValue(Credentials.SecretClaim), session)
            : default;
    }
}
