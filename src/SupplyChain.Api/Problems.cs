using System.Net;
using Microsoft.AspNetCore.Routing.Template;

namespace SupplyChain.Api;

/// <summary>Answers a refusal as an RFC 9457 problem, or as a page to somebody who followed a link to a download.</summary>
internal sealed class Problems : IEndpointFilter
{
    public async ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        try
        {
            return await next(context);
        }
        catch (Exception refusal)
            when (refusal is InvalidRequestException or RefusedException && FollowedALink(context.HttpContext.Request))
        {
            return TypedResults.Content(
                $"""
                <!DOCTYPE html><html lang="en"><meta name="color-scheme" content="light dark"><title>Refused · SupplyChainService</title>
                <body style="font: 1rem/1.5 system-ui, sans-serif; max-width: 40rem; margin: 4rem auto; padding: 0 1rem">
                <h1>This cannot be given</h1><p>{WebUtility.HtmlEncode(
                    refusal.Message
                )}</p><p>Your browser's Back button returns to the page that you were on.</p>
                """,
                "text/html; charset=utf-8",
                statusCode: (int?)(refusal as RefusedException)?.Refusal ?? StatusCodes.Status400BadRequest
            );
        }
        catch (InvalidRequestException invalid)
        {
            return TypedResults.ValidationProblem(invalid.Errors, invalid.Message, title: "The request is not valid.");
        }
        catch (RefusedException refused)
        {
            return TypedResults.Problem(refused.Message, statusCode: (int)refused.Refusal);
        }
        catch (BadHttpRequestException bad)
        {
            return TypedResults.Problem(bad.Message, statusCode: bad.StatusCode);
        }
    }

    // Accept would not tell: Java's client asks for text/html too.
    private static bool FollowedALink(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) && request.Headers.UpgradeInsecureRequests == "1";

    /// <summary>Without this, a mistyped route would get the dashboard's not-found page.</summary>
    public static IResult NoRoute(HttpContext http, EndpointDataSource endpoints)
    {
        string[] allowed =
        [
            .. (
                from endpoint in endpoints.Endpoints.OfType<RouteEndpoint>()
                where endpoint.RoutePattern.RawText?.StartsWith(ApiServices.Root, StringComparison.Ordinal) == true
                where new TemplateMatcher(new(endpoint.RoutePattern), []).TryMatch(http.Request.Path, [])
                from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? []
                select method
            ).Distinct(),
        ];
        if (allowed.Length == 0 || allowed.Contains(http.Request.Method))
            return TypedResults.Problem(
                $"There is nothing at {http.Request.Path}. The routes are listed at /docs/api.",
                statusCode: StatusCodes.Status404NotFound
            );

        http.Response.Headers.Allow = string.Join(", ", allowed);
        return TypedResults.Problem(
            $"This route takes {string.Join(" or ", allowed)}.",
            statusCode: StatusCodes.Status405MethodNotAllowed
        );
    }
}
