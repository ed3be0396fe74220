using Microsoft.AspNetCore.Authentication;

namespace SupplyChain.Host.Access;

/// <summary>
/// A cookie that is Secure wherever it could cross a network. Over plain HTTP to the browser's own machine it is not, since
/// Safari would drop it there without a word.
/// </summary>
internal sealed class SignInCookie : RequestPathBaseCookieBuilder
{
    public SignInCookie(string name, bool allowHttp)
    {
        Name = name;
        (HttpOnly, IsEssential, SameSite) = (true, true, SameSiteMode.Lax);
        SecurePolicy = allowHttp ? CookieSecurePolicy.SameAsRequest : CookieSecurePolicy.Always;
    }

    public override CookieOptions Build(HttpContext context, DateTimeOffset expiresFrom)
    {
        var cookie = base.Build(context, expiresFrom);
        if (!context.Request.IsHttps && Loopback.IsName(context.Request.Host.Host))
            cookie.Secure = false;
        return cookie;
    }
}
