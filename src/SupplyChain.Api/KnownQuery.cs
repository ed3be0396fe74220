using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;

namespace SupplyChain.Api;

/// <summary>
/// Refuses a query parameter that a route's handler does not take. A mistyped dryRun must not start a day's work or delete an
/// experiment, nor a mistyped filter list everything.
/// </summary>
internal static class KnownQuery
{
    public static EndpointFilterDelegate Filter(EndpointFilterFactoryContext route, EndpointFilterDelegate next)
    {
        if (route.MethodInfo.IsDefined(typeof(ReadsOwnQueryAttribute)))
            return next;

        string[] taken =
        [
            .. from parameter in route.MethodInfo.GetParameters()
            where parameter.ParameterType == typeof(string) || parameter.ParameterType == typeof(string[])
            where !parameter.GetCustomAttributes().Any(source => source is IFromHeaderMetadata or IFromRouteMetadata)
            select parameter.Name,
        ];
        return call =>
        {
            call.HttpContext.Request.RefuseUnknownQuery(taken);
            return next(call);
        };
    }

    public static void RefuseUnknownQuery(this HttpRequest request, IReadOnlyList<string> known)
    {
        var faults = new Faults();
        foreach (string key in request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase))
        {
            string name = Spelling.Shorten(key, 60),
                advice = known.Count == 0 ? "This route takes none." : Spelling.Suggest(name, known);
            faults.Refuse(name, $"is not a known query parameter. {advice}");
        }
        faults.ThrowIfAny();
    }
}

/// <summary>Marks a handler that reads the query string, and refuses unknown names, by itself.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ReadsOwnQueryAttribute : Attribute;
