using Microsoft.AspNetCore.Mvc;

namespace SupplyChain.Api.Documentation;

/// <summary>Adds the refusals that follow from a route's shape. A route declares only those that are peculiar to it.</summary>
internal static class ErrorResponses
{
    public static void AddTo(OpenApiOperation operation, string path, HttpMethod method, OpenApiDocument document)
    {
        bool ofOneThing = path.Contains('{', StringComparison.Ordinal),
            repeatable = operation.Parameters?.Any(parameter => parameter.Name == "Idempotency-Key") == true,
            conditional = operation.Parameters?.Any(parameter => parameter.Name == "If-Match") == true;
        (string Status, bool Applies, string Meaning)[] refusals =
        [
            ("400", true, "The request is not valid. errors has every fault, by field."),
            ("401", true, "The service has users, and the token is missing or not known."),
            ("403", true, "The caller's role, or the request's Host or Origin, does not allow it."),
            ("404", ofOneThing, "There is no such thing."),
            ("409", ofOneThing && method != HttpMethod.Get, "Its present state does not allow it."),
            ("412", conditional, "It has changed since the answer whose ETag is in If-Match."),
            ("413", operation.RequestBody is not null, "The body is larger than the service's limit."),
            ("422", repeatable, "The Idempotency-Key was used for another request."),
            ("429", true, "Too many requests, or too many unfinished experiments."),
            ("503", true, "The database cannot be used just now, and detail says why. Try again after Retry-After seconds."),
        ];

        var responses = new SortedDictionary<string, IOpenApiResponse>(operation.Responses ?? [], StringComparer.Ordinal);
        foreach (var (status, applies, meaning) in refusals)
        {
            if (applies)
                responses.TryAdd(status, Problem(status, document));
            if (responses.TryGetValue(status, out var response))
                response.Description = meaning;
        }

        operation.Responses = [];
        foreach (var (status, response) in responses)
            operation.Responses[status] = response;
    }

    private static OpenApiResponse Problem(string status, OpenApiDocument document)
    {
        string schema = status == "400" ? nameof(HttpValidationProblemDetails) : nameof(ProblemDetails);
        return new()
        {
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/problem+json"] = new() { Schema = new OpenApiSchemaReference(schema, document) },
            },
        };
    }
}
