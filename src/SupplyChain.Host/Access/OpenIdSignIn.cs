using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using SupplyChain.Dashboard.Access;

namespace SupplyChain.Host.Access;

/// <summary>
/// Signs a browser in through an OpenID Connect provider. It ends with a token that expires, in the same cookie as a pasted
/// one, so that roles, revocation and removal need know nothing of providers.
/// </summary>
internal sealed class OpenIdSignIn(
    OpenIdSettings settings,
    ProviderAccounts accounts,
    Credentials credentials,
    ILogger<OpenIdSignIn> log
) : OpenIdConnectEvents
{
    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    private ProviderClaims _claims = new([]);
    private (string Issuer, string Subject) _identity;

    public static void Add(AuthenticationBuilder authentication, OpenIdSettings settings, bool allowHttp)
    {
        authentication.Services.AddSingleton(settings).AddSingleton<ProviderAccounts>().AddScoped<OpenIdSignIn>();
        authentication.AddOpenIdConnect(Scheme, settings.Label, provider =>
        {
            provider.Authority = settings.Authority.AbsoluteUri;
            provider.RequireHttpsMetadata = !settings.Authority.IsLoopback;
            (provider.ClientId, provider.ClientSecret) = (settings.ClientId, settings.ClientSecret);
            foreach (string scope in settings.Scopes.Append("email"))
                provider.Scope.Add(scope);
            provider.GetClaimsFromUserInfoEndpoint = true;
            provider.DisableTelemetry = true;
            provider.BackchannelTimeout = TimeSpan.FromSeconds(20);
            provider.SignInScheme = CookieAuthenticationDefaults.AuthenticationScheme;
            provider.EventsType = typeof(OpenIdSignIn);

            // The browser comes back with a GET, which Lax cookies go with and which is no write from a foreign origin.
            (provider.ResponseType, provider.ResponseMode) = ("code", "query");
            var patience = provider.RemoteAuthenticationTimeout;
            provider.NonceCookie = new SignInCookie("supplychain.nonce.", allowHttp) { Expiration = patience };
            provider.CorrelationCookie = new SignInCookie("supplychain.correlation.", allowHttp) { Expiration = patience };

            // These would let any site sign a visitor out.
            provider.RemoteSignOutPath = provider.SignedOutCallbackPath = PathString.Empty;
        });
    }

    public static void Map(IEndpointRouteBuilder app) =>
        app.MapGet($"/{BrowserSession.ProviderPath}", (HttpContext context, string? returnUrl, OpenIdSignIn signIn) =>
                signIn.BeginAsync(context, returnUrl)
            )
            .AllowAnonymous()
            .ExcludeFromDescription();

    public override Task TokenValidated(TokenValidatedContext context)
    {
        _identity = (context.SecurityToken.Issuer, context.SecurityToken.Subject);
        _claims = new(JsonNode.Parse(context.SecurityToken.Payload.SerializeToJson())!.AsObject());
        _claims.AddAccessToken(context.TokenEndpointResponse?.AccessToken);
        return Task.CompletedTask;
    }

    public override Task UserInformationReceived(UserInformationReceivedContext context)
    {
        _claims.AddUserInfo(context.User.Deserialize<JsonObject>()!);
        return Task.CompletedTask;
    }

    public override async Task TicketReceived(TicketReceivedContext context)
    {
        if (settings.Allow.Refusal(_claims) is { } reason)
        {
            log.LogWarning(
                "OpenId:Allow refused subject {Subject}, with email {Email}: {Reason}",
                _identity.Subject,
                _claims.Email,
                reason
            );
            Refuse(context, context.ReturnUri, SignInFailure.NotAllowed);
            return;
        }

        string? wish = _claims.Values("preferred_username").FirstOrDefault() ?? _claims.Email;
        var person = new ProviderPerson(_identity.Issuer, _identity.Subject, wish, settings.RoleOf(_claims));
        if (await accounts.SignInAsync(person, settings.DefaultRole, settings.Label, settings.Session) is not var (name, secret))
        {
            log.LogWarning("Sign-in through the provider is off while there are no users. Add an admin first");
            Refuse(context, context.ReturnUri, SignInFailure.Provider);
            return;
        }

        if (settings.RoleClaim is { } claim && _claims.WhyUnknown(claim) is { } unknown)
            log.LogWarning(
                "{User} has the role {Role}, not one from OpenId:RoleClaim, since {Reason}",
                name,
                person.Role,
                unknown
            );

        // The new cookie replaces the only means of signing the earlier session out.
        if ((await context.HttpContext.AuthenticateAsync()).Principal is { } earlier)
            await credentials.TryEndSessionAsync(earlier);
        context.Principal = BrowserSession.Holder(secret);
        context.Properties = new() { IsPersistent = true };
        log.LogInformation("{User} signed in from {Address}", name, context.HttpContext.Connection.RemoteIpAddress);
    }

    public override Task AccessDenied(AccessDeniedContext context)
    {
        Refuse(context, context.ReturnUrl, SignInFailure.Declined);
        return Task.CompletedTask;
    }

    public override Task RemoteFailure(RemoteFailureContext context)
    {
        log.LogWarning("A sign-in through the provider failed: {Reason}", context.Failure?.GetBaseException().Message);
        Refuse(context, context.Properties?.RedirectUri, SignInFailure.Provider);
        return Task.CompletedTask;
    }

    private static void Refuse(HandleRequestContext<RemoteAuthenticationOptions> context, string? returnUrl, SignInFailure why)
    {
        context.Response.Redirect(BrowserSession.SignInPage(context.Request, returnUrl, why));
        context.HandleResponse();
    }

    private async Task BeginAsync(HttpContext context, string? returnUrl)
    {
        try
        {
            await context.ChallengeAsync(Scheme, new() { RedirectUri = BrowserSession.Destination(context.Request, returnUrl) });
        }
        catch (Exception e) when (e is not OperationCanceledException || !context.RequestAborted.IsCancellationRequested)
        {
            log.LogWarning(
                "The provider at {Authority} cannot be used: {Reason}",
                settings.Authority,
                e.GetBaseException().Message
            );
            context.Response.Redirect(BrowserSession.SignInPage(context.Request, returnUrl, SignInFailure.Provider));
        }
    }
}
