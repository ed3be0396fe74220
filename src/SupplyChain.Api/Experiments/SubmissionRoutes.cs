using Microsoft.AspNetCore.Mvc;
using SupplyChain.Api.Documentation;
using SupplyChain.Jobs;

namespace SupplyChain.Api.Experiments;

/// <summary>A route for each kind of experiment.</summary>
internal sealed class SubmissionRoutes : IRoutes
{
    public void Map(RouteGroupBuilder api)
    {
        foreach (var kind in ExperimentKind.All)
        {
            api.MapPost(kind.Route, Submit)
                .WithMetadata(kind)
                .WithName($"submit{OperationIds.Pascal(kind.Name)}")
                .Documented(operation => operation.RequestBody = RequestSchemas.Body(kind))
                .WithTags("Submit")
                .WithSummary(kind.Title)
                .WithDescription(
                    $"{kind.Description} With dryRun=true, the request is validated and its cost estimated, and nothing is stored."
                );
        }
    }

    private static async Task<Results<Accepted<ExperimentView>, Ok<Estimate>>> Submit(
        HttpContext http,
        string? dryRun,
        [FromHeader(Name = "Idempotency-Key")] string? idempotencyKey,
        ExperimentService experiments,
        Estimator estimator
    )
    {
        var kind = http.GetEndpoint()!.Metadata.GetRequiredMetadata<ExperimentKind>();
        var body = await http.ReadJsonAsync();
        if (RequestInput.Flag(dryRun, nameof(dryRun)))
            return TypedResults.Ok(await estimator.EstimateAsync(kind, body, http.RequestAborted));

        var experiment = await experiments.SubmitAsync(kind, body, Caller.From(http.User), idempotencyKey, http.RequestAborted);
        return TypedResults.Accepted(ExperimentRoutes.Location(experiment), experiment);
    }
}
