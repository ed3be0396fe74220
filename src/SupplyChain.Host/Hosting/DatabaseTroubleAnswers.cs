using SupplyChain.Archive;

namespace SupplyChain.Host.Hosting;

/// <summary>Answers 503 to whoever needs data while the database is away.</summary>
internal static class DatabaseTroubleAnswers
{
    private const string Away = "The database cannot be reached. Accepted experiments are safe and go on when it is back.";

    public static void UseDatabaseTroubleAnswers(this IApplicationBuilder app) =>
        app.Use(
            async (context, next) =>
            {
                try
                {
                    await next(context);
                }
                catch (Exception e) when (DatabaseTrouble.Caused(e))
                {
                    if (context.Response.HasStarted)
                    {
                        // Half a table must not look like a whole one.
                        context.Abort();
                        return;
                    }

                    context.Response.Clear();
                    context.Response.Headers.RetryAfter = "2";
                    await ProblemResponse.WriteAsync(context, StatusCodes.Status503ServiceUnavailable, Away);
                }
            }
        );
}
