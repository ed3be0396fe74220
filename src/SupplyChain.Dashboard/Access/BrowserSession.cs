using System.Security.Claims;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Http;
using SupplyChain.Archive.Access;

namespace SupplyChain.Dashboard.Access;

/// <summary>Why a sign-in through the provider, or a sign-out, ended on the sign-in page. The address holds no text of its own to show.</summary>
public enum SignInFailure
{
    NotAllowed,
    Declined,
    Provider,
    NotEnded,
}

/// <summary>What signing in with a token and through a provider have in common.</summary>
public static class BrowserSession
{
    public const string ProviderPath = "login/provider";

    /// <summary>What the sign-in cookie holds.</summary>
    public static ClaimsPrincipal Holder(string secret) =>
        new(
            new ClaimsIdentity(
                [new(Credentials.SecretClaim, secret), new(Credentials.SessionClaim, Guid.NewGuid().ToString())],
                CookieAuthenticationDefaults.AuthenticationScheme
            )
        );

    /// <summary>Only a path on this site, or a link to the sign-in page could send people anywhere.</summary>
    public static string Destination(HttpRequest request, string? returnUrl) =>
        returnUrl is ['/', not ('/' or '\\'), ..] && returnUrl.All(c => c is > ' ' and <= '~')
            ? returnUrl
            : $"{request.PathBase}/";

    public static string SignInPage(HttpRequest request, string? returnUrl, SignInFailure why) =>
        $"{request.PathBase}/login{QueryString.Create("failed", why.ToString()).Add("returnUrl", Destination(request, returnUrl))}";
}
