using Microsoft.Extensions.DependencyInjection;
using Scalar.AspNetCore;
using SupplyChain.Api.Documentation;

namespace SupplyChain.Api;

/// <summary>The routes of one resource. Every implementation in this assembly is mapped under /api/v1.</summary>
internal interface IRoutes
{
    void Map(RouteGroupBuilder api);
}

public static class ApiServices
{
    public const string Root = "/api/v1",
        ProgressHeader = "Progress-Id";

    public static IServiceCollection AddApi(this IServiceCollection services) =>
        services
            .ConfigureHttpJsonOptions(json => Json.Configure(json.SerializerOptions))
            .AddSingleton<Transfers>()
            .AddProblemDetails()
            .AddOpenApi(ApiDocument.Configure);

    /// <summary>Maps the API, its OpenAPI document and its reference page, and gives the group of them all.</summary>
    public static RouteGroupBuilder MapApi(this IEndpointRouteBuilder app)
    {
        var all = app.MapGroup("");
        var api = all.MapGroup(Root).AddEndpointFilter<Problems>().AddEndpointFilterFactory(KnownQuery.Filter);
        // These bring in the two schemas to which ErrorResponses refers.
        api.ProducesValidationProblem().ProducesProblem(StatusCodes.Status503ServiceUnavailable);
        foreach (var routes in Implementations.Of<IRoutes>(typeof(ApiServices).Assembly))
            routes.Map(api);
        all.Map("/api/{**path}", Problems.NoRoute).ExcludeFromDescription();

        all.MapOpenApi();
        all.MapScalarApiReference("/docs/api", page =>
            page.WithTitle("SupplyChainService API").DisableDefaultFonts().DisableTelemetry().DisableAgent().HideDeveloperTools()
        );
        return all;
    }
}
