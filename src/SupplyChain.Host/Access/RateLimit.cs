using System.Globalization;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.Options;
using SupplyChain.Experiments;

namespace SupplyChain.Host.Access;

/// <summary>Counts each user's requests, and those of each address that has not signed in.</summary>
internal sealed class RateLimit(IOptions<Limits> limits) : IConfigureOptions<RateLimiterOptions>
{
    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    public void Configure(RateLimiterOptions options)
    {
        int most = limits.Value.MaxRequestsPerMinute;
        options.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
            RateLimitPartition.GetFixedWindowLimiter(
                context.User.Identity?.Name ?? $"address {context.Connection.RemoteIpAddress}",
                _ => new() { PermitLimit = most, Window = Window }
            )
        );
        options.OnRejected = async (rejected, _) =>
        {
            rejected.HttpContext.Response.Headers.RetryAfter = Window.TotalSeconds.ToString(CultureInfo.InvariantCulture);
            await ProblemResponse.WriteAsync(
                rejected.HttpContext,
                StatusCodes.Status429TooManyRequests,
                FormattableString.Invariant(
                    $"Too many requests: the limit is {most:#,0} a minute (setting Limits:{nameof(Limits.MaxRequestsPerMinute)})."
                )
            );
        };
    }
}
