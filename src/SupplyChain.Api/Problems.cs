using Microsoft.AspNetCore.Routing.Template;

namespace SupplyChain.Api;

/// <summary>Answers a refusal as an RFC 9457 problem.</summary>
internal sealed class Problems : IEndpointFilter
{
    public async ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        try
        {
            return await next(context);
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
