using System.Globalization;

namespace SupplyChain.Host.Access;

/// <summary>The settings under <c>OpenId</c>: the provider, whom of its people to let in, and in which role.</summary>
internal sealed class OpenIdSettings
{
    private static readonly string[] Known =
    [
        "Authority",
        "ClientId",
        "ClientSecret",
        "Label",
        "Scopes",
        "Allow",
        "RoleClaim",
        "Admins",
        "Members",
        "Viewers",
        "DefaultRole",
        "SessionHours",
    ];

    private readonly IConfigurationSection _section;

    private OpenIdSettings(IConfigurationSection section)
    {
        _section = section;
        if (
            section.GetChildren().FirstOrDefault(child => !Known.Contains(child.Key, StringComparer.OrdinalIgnoreCase)) is { } odd
        )
            throw new OperatorException($"{odd.Path} is not a setting. OpenId has {string.Join(", ", Known)}.");

        Authority =
            Uri.TryCreate(Text("Authority"), UriKind.Absolute, out var url)
            && (url.Scheme == "https" || (url.Scheme == "http" && url.IsLoopback))
                ? url
                : throw new OperatorException("OpenId:Authority must be the provider's https address.");
        if (
            Authority.Host.StartsWith("login.", StringComparison.Ordinal)
            && Authority.AbsolutePath.Split('/')[1].ToUpperInvariant() is "COMMON" or "ORGANIZATIONS" or "CONSUMERS"
        )
            throw new OperatorException(
                "OpenId:Authority stands for all of Entra's tenants, each of which issues its own tokens and can claim any role. "
                    + $"Name yours, as in https://{Authority.Host}/TENANT_ID/v2.0, and invite others to it as guests."
            );
        ClientId = Text("ClientId") ?? throw new OperatorException("OpenId:ClientId must be the id that the provider gave you.");
        DefaultRole = Text("DefaultRole")?.ToUpperInvariant() switch
        {
            null or "VIEWER" => Role.Viewer,
            "MEMBER" => Role.Member,
            "ADMIN" => Role.Admin,
            _ => throw new OperatorException("OpenId:DefaultRole must be viewer, member or admin."),
        };
        Session =
            double.TryParse(Text("SessionHours") ?? "24", CultureInfo.InvariantCulture, out double hours)
            && hours is > 0 and <= 8784
                ? TimeSpan.FromHours(hours)
                : throw new OperatorException("OpenId:SessionHours must be a number above 0, and at most a year.");

        Allow = new(List("Allow"), isGoogle: Authority.Host == "accounts.google.com");
        if (RoleClaim is null && Enum.GetValues<Role>().Any(role => List($"{role}s").Length > 0))
            throw new OperatorException("OpenId:Admins, Members and Viewers are values of OpenId:RoleClaim, which is not set.");
    }

    public Uri Authority { get; }

    public string ClientId { get; }

    public string? ClientSecret => Text("ClientSecret");

    /// <summary>What the sign-in page calls the provider.</summary>
    public string Label => Text("Label") ?? Authority.Host;

    public IEnumerable<string> Scopes =>
        List("Scopes").SelectMany(text => text.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    public AllowList Allow { get; }

    public string? RoleClaim => Text("RoleClaim");

    public Role DefaultRole { get; }

    public TimeSpan Session { get; }

    /// <summary>Null unless a provider is set up.</summary>
    public static OpenIdSettings? From(IConfiguration all) =>
        all.GetSection("OpenId") is var section && section.AsEnumerable().Any(entry => !string.IsNullOrWhiteSpace(entry.Value))
            ? new(section)
            : null;

    /// <summary>The highest role that the claim gives, or else the default. Null if roles are not the provider's to say.</summary>
    public Role? RoleOf(ProviderClaims claims) =>
        RoleClaim is not { } claim
            ? null
            : Enum.GetValues<Role>()
                .Where(role =>
                    List($"{role}s").DefaultIfEmpty(role.ToString().ToLowerInvariant()).Intersect(claims.Values(claim)).Any()
                )
                .DefaultIfEmpty(DefaultRole)
                .Max();

    private string? Text(string key) => string.IsNullOrWhiteSpace(_section[key]) ? null : _section[key]!.Trim();

    /// <summary>Text with commas, or a JSON list, whose entries may then hold commas.</summary>
    private string[] List(string key) =>
        Text(key)?.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        ?? [.. _section.GetSection(key).GetChildren().Select(child => child.Value?.Trim() ?? "").Where(text => text.Length > 0)];
}
