using System.Globalization;
using SupplyChain.Archive.Networks;

namespace SupplyChain.Api.Networks;

/// <summary>From a buffer plan to a network.</summary>
internal sealed class AppliedPlanRoutes : IRoutes
{
    public void Map(RouteGroupBuilder api) =>
        api.MapPost("experiments/{id:guid}/apply", Apply)
            .WithTags("Networks")
            .WithSummary("A new network with what a buffer plan buys for one budget or spend");

    private static async Task<Created<NetworkView>> Apply(
        Guid id,
        string? budget,
        string? spend,
        string? name,
        NetworkStore store,
        HttpContext http
    )
    {
        string field = spend is null ? "budget" : "spend";
        double? share =
            (spend ?? budget) is not { } amount ? null
            : double.TryParse(amount, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
            : throw new InvalidRequestException(field, $"{field} must be a number, such as 0.02.");
        var network = await store.ApplyPlanAsync(
            await http.OpenAsync(id),
            share,
            name,
            Caller.From(http.User),
            http.RequestAborted
        );
        return NetworkRoutes.Created(network);
    }
}
