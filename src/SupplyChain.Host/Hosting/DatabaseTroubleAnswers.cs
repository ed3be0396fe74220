namespace SupplyChain.Host.Hosting;

/// <summary>Answers 503 to whoever needs data while the database cannot be used, and says why.</summary>
internal static class DatabaseTroubleAnswers
{
    public static void UseDatabaseTroubleAnswers(this IApplicationBuilder app)
    {
        var watch = app.ApplicationServices.GetRequiredService<DatabaseWatch>();
        app.Use(
            async (context, next) =>
            {
                try
                {
                    await next(context);
                }
                catch (Exception e) when (watch.Note(e) is { } trouble)
                {
                    if (context.Response.HasStarted)
                    {
                        // Half a table must not look like a whole one.
                        context.Abort();
                        return;
                    }

                    context.Response.Clear();
                    context.Response.Headers.RetryAfter = "2";
                    string why = watch.Behind(trouble).Explanation;
                    await ProblemResponse.WriteAsync(context, StatusCodes.Status503ServiceUnavailable, why);
                }
            }
        );
    }
}
