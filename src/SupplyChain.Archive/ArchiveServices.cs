using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using SupplyChain.Archive.Networks;

namespace SupplyChain.Archive;

public static class ArchiveServices
{
    public static IServiceCollection AddArchive(this IServiceCollection services, string connectionString)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.AddPooledDbContextFactory<ArchiveContext>(options => ArchiveContext.Configure(options, connectionString));
        return services
            .AddSingleton(provider => ActivatorUtilities.CreateInstance<DatabaseWatch>(provider, connectionString))
            .AddHostedService(provider => provider.GetRequiredService<DatabaseWatch>())
            .AddSingleton<NetworkStore>()
            .AddSingleton<ExperimentArchive>()
            .AddSingleton<Trash>()
            .AddSingleton<Bundles>();
    }
}
