namespace SupplyChain.Host.Hosting;

internal static class ProblemResponse
{
    /// <summary>Answers with an RFC 9457 problem.</summary>
    public static Task WriteAsync(HttpContext context, int status, string reason) =>
        Results.Problem(reason, statusCode: status).ExecuteAsync(context);
}
