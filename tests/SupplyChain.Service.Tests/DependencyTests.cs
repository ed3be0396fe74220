using System.Reflection;

namespace SupplyChain.Service.Tests;

public class DependencyTests
{
    [Theory]
    [InlineData("Model", "")]
    [InlineData("Importing", "Model")]
    [InlineData("Experiments", "Model Importing")]
    [InlineData("Archive", "Model Importing Experiments")]
    [InlineData("Jobs", "Model Importing Experiments Archive")]
    [InlineData("Api", "Model Importing Experiments Archive Jobs")]
    [InlineData("Dashboard", "Model Importing Experiments Archive Jobs")]
    [InlineData("Cli", "Model Importing Experiments Archive Jobs Api")]
    public void A_project_refers_only_to_those_above_it(string project, string allowed) =>
        Assert.Subset(
            allowed.Split(' ').Select(name => $"SupplyChain.{name}").ToHashSet(),
            References(project).Where(name => name.StartsWith("SupplyChain", StringComparison.OrdinalIgnoreCase)).ToHashSet()
        );

    [Theory]
    [InlineData("Model", "Microsoft.AspNetCore Microsoft.EntityFrameworkCore Npgsql Hangfire System.Net System.Console")]
    [InlineData("Experiments", "Microsoft.AspNetCore Microsoft.EntityFrameworkCore Npgsql Hangfire")]
    [InlineData("Archive", "Hangfire")]
    public void The_science_knows_nothing_of_the_service(string project, string forbidden) =>
        Assert.DoesNotContain(References(project), name =>
            forbidden.Split(' ').Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal))
        );

    private static IEnumerable<string> References(string project) =>
        Assembly.Load($"SupplyChain.{project}").GetReferencedAssemblies().Select(name => name.Name!);
}
