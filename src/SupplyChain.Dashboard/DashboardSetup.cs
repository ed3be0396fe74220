using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Dashboard.Controls;
using SupplyChain.Dashboard.Shell;

namespace SupplyChain.Dashboard;

public static class DashboardSetup
{
    public static IServiceCollection AddDashboard(this IServiceCollection services)
    {
        services
            .AddRazorComponents()
            .AddInteractiveServerComponents()
            // The default of 32 kB would drop the connection of someone who pastes long notes or a long list of values.
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = 1 << 20);
        services.AddScoped<MessageOrder>().AddScoped<CircuitHandler>(scope => scope.GetRequiredService<MessageOrder>());
        services.AddScoped<Visitor>();
        services.AddScoped<ViewAddress>();
        services.AddSingleton<Sweeps.FinishedTables>();
        services.AddSingleton<Browse.Previews>();
        services.AddAuthorization();
        services.AddCascadingAuthenticationState();
        return services;
    }

    /// <summary>Serves the pages and their static files. Call it after the authentication and authorization middleware.</summary>
    public static RazorComponentsEndpointConventionBuilder MapDashboard(this WebApplication app)
    {
        app.UseAntiforgery();
        app.Use(ShowNotFoundPage);
        app.MapStaticAssets().AllowAnonymous();
        return app.MapRazorComponents<App>().AddInteractiveServerRenderMode();
    }

    // A catch-all page would also swallow the API's own 404 and 405 answers.
    private static Task ShowNotFoundPage(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        bool lostBrowser =
            context.GetEndpoint() is null
            && HttpMethods.IsGet(request.Method)
            && !request.Path.StartsWithSegments("/api", StringComparison.OrdinalIgnoreCase)
            && request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);
        if (!lostBrowser)
            return next(context);

        context.Response.Redirect($"{request.PathBase}/not-found{QueryString.Create("path", request.Path.Value ?? "")}");
        return Task.CompletedTask;
    }
}
