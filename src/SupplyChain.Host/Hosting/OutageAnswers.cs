using SupplyChain.Archive;

namespace SupplyChain.Host.Hosting;

/// <summary>Answers 503 to whoever needs data while the database is away.</summary>
internal static class OutageAnswers
{
    private const string Away = "The database cannot be reached. Accepted experiments are safe and go on when it is back.";

    public static void UseUnavailableDuringOutages(this IApplicationBuilder app) =>
        app.Use(
            async (context, next) =>
            {
                try
                {
                    await next(context);
                }
                catch (Exception e) when (DatabaseOutage.Caused(e))
                {
                    if (context.Response.HasStarted)
                    {
                        // Half a table must not look like a whole one.
                        context.Abort();
                        return;
                    }

                    context.Response.Clear();
                    context.Response.Headers.RetryAfter = "2";
                    await Problem.WriteAsync(context, StatusCodes.Status503ServiceUnavailable, Away);
                }
            }
        );
}
