using System.Globalization;
using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using SupplyChain.Archive;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Networks;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Api.Networks;

/// <summary>From a buffer plan to a network.</summary>
internal sealed class AppliedPlanRoutes : IRoutes
{
    public void Map(RouteGroupBuilder api) =>
        api.MapPost("experiments/{id:guid}/apply", Apply)
            .WithTags("Networks")
            .WithSummary("A new network with the stocks of a buffer plan's plan for one budget")
            .ProducesValidationProblem()
            .ProducesProblem(StatusCodes.Status404NotFound)
            .ProducesProblem(StatusCodes.Status409Conflict);

    private static async Task<Created<NetworkView>> Apply(
        Guid id,
        string? budget,
        string? name,
        ClaimsPrincipal user,
        ExperimentArchive archive,
        NetworkStore store,
        CancellationToken cancellation
    )
    {
        double? share =
            budget is null ? null
            : double.TryParse(budget, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
            : throw new InvalidRequestException("budget", "budget must be a number, such as 0.02.");
        var network = await store.ApplyPlanAsync(
            await archive.OpenAsync(id, cancellation),
            share,
            name,
            Caller.From(user),
            cancellation
        );
        return NetworkRoutes.Created(network);
    }
}
