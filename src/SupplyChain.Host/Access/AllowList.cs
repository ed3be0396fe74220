namespace SupplyChain.Host.Access;

/// <summary>The setting <c>OpenId:Allow</c>. Doubt keeps out: a rule that cannot be checked never works in anybody's favour.</summary>
internal sealed class AllowList
{
    private readonly Rule[] _admit,
        _keepOut;
    private readonly bool _isGoogle;

    public AllowList(string[] rules, bool isGoogle)
    {
        if (rules.All(rule => rule[0] == '!') || rules.Any(rule => rule != "*" && rule.IndexOfAny(['@', '=']) < 0))
            throw new OperatorException(
                "OpenId:Allow must list who may sign in, such as 'ada@example.org, @example.org, groups=risk', "
                    + "or be * for everybody who has an account at the provider."
            );
        _admit = [.. rules.Where(rule => rule[0] != '!').Select(Rule.Parse)];
        _keepOut = [.. rules.Where(rule => rule[0] == '!').Select(Rule.Parse)];
        _isGoogle = isGoogle;
    }

    /// <summary>Why somebody may not sign in, or null if they may.</summary>
    public string? Refusal(ProviderClaims claims)
    {
        foreach (var rule in _keepOut)
        {
            if (rule.Matches(claims, StringComparer.OrdinalIgnoreCase))
                return $"{rule.Text} keeps them out";
            if (claims.WhyUnknown(rule.Claim) is { } unknown)
                return $"{rule.Text} cannot be checked, since {unknown}";
        }

        string?[] objections = [.. _admit.Select(rule => Objection(rule, claims) is { } why ? $"for {rule.Text}, {why}" : null)];
        return objections.Contains(null) ? null : string.Join("; ", objections);
    }

    private string? Objection(Rule rule, ProviderClaims claims)
    {
        if (rule.Text == "*")
            return null;
        if (!rule.Matches(claims, rule.IsAddress ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal))
            return claims.WhyUnknown(rule.Claim) ?? $"their {rule.Claim} does not match";

        // At many providers anybody can type any address.
        if (rule.IsAddress && !claims.IsEmailVerified)
            return "the provider has not verified their address";

        // Anybody who once had a company's address can keep a personal Google account on it. Only the company's have hd.
        string managedBy = $"@{claims.Values("hd").FirstOrDefault() ?? "gmail.com"}";
        return _isGoogle && rule.IsDomain && !rule.Value.Equals(managedBy, StringComparison.OrdinalIgnoreCase)
            ? "the claim hd does not say that this domain manages their Google account"
            : null;
    }

    private sealed record Rule(string Text, string Claim, string Value)
    {
        public bool IsAddress => Claim == "email";

        public bool IsDomain => IsAddress && Value.StartsWith('@');

        public static Rule Parse(string text) =>
            text.TrimStart('!').Split('=', 2, StringSplitOptions.TrimEntries) is var parts && parts is [var claim, var value]
                ? new(text, claim, value)
                : new(text, "email", parts[0]);

        public bool Matches(ProviderClaims claims, StringComparer comparer) =>
            claims.Values(Claim).Select(value => IsDomain ? $"@{value.Split('@')[^1]}" : value).Contains(Value, comparer);
    }
}
