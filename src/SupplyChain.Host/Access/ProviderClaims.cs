using System.Buffers.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SupplyChain.Host.Access;

/// <summary>What a provider says of somebody, beginning with the claims of their ID token.</summary>
internal sealed class ProviderClaims(JsonObject claims)
{
    public string? Email => Values("email").FirstOrDefault();

    public bool IsEmailVerified => Values("email_verified").Contains("true", StringComparer.OrdinalIgnoreCase);

    public IEnumerable<string> Values(string name) =>
        Find(name) switch
        {
            JsonArray many => many.OfType<JsonValue>().Select(value => value.ToString()),
            JsonValue one => [one.ToString()],
            _ => [],
        };

    /// <summary>Why a claim's values are not known, or null if they are. An empty list is known.</summary>
    public string? WhyUnknown(string name) =>
        (claims["_claim_names"] as JsonObject)?[name] is not null || (name == "groups" && Values("hasgroups").Contains("true"))
            ? $"the provider left the claim {name} out for its size, as Entra does above 200 groups"
        : Find(name) is JsonArray { Count: 0 } || Values(name).Any(value => value.Length > 0) ? null
        : $"the provider sent no claim {name}, only {string.Join(", ", claims.Select(claim => claim.Key))}";

    public void AddUserInfo(JsonObject more)
    {
        // One address must not borrow the verification of another.
        if (more["email"] is { } email && !JsonNode.DeepEquals(email, claims["email"]))
            claims.Remove("email_verified");
        foreach (var (name, value) in more)
            claims[name] = value?.DeepClone();
    }

    /// <summary>
    /// Adds what only the access token says, as Keycloak's roles. It came straight from the provider, so its signature would
    /// prove no more. One that cannot be read, or is about somebody else, adds nothing.
    /// </summary>
    public void AddAccessToken(string? token)
    {
        if (Payload(token) is not { } more || !Same("iss") || !Same("sub"))
            return;
        foreach (var (name, value) in more.Where(claim => claim.Key is not ("email" or "email_verified")))
            claims.TryAdd(name, value?.DeepClone());

        bool Same(string name) => JsonNode.DeepEquals(more[name], claims[name]);
    }

    private static JsonObject? Payload(string? token)
    {
        try
        {
            return token?.Split('.') is [_, var payload, _]
                ? JsonNode.Parse(Base64Url.DecodeFromChars(payload)) as JsonObject
                : null;
        }
        catch (Exception e) when (e is FormatException or JsonException)
        {
            return null;
        }
    }

    /// <summary>A dotted name that is no claim itself is a path, as Keycloak's realm_access.roles is.</summary>
    private JsonNode? Find(string name) =>
        claims[name] ?? name.Split('.').Aggregate((JsonNode?)claims, (node, step) => (node as JsonObject)?[step]);
}
