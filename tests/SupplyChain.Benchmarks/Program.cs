using System.Globalization;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SupplyChain.Benchmarks;
using SupplyChain.Benchmarks.Operations;

CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

if (args is [SimulatedCores.Command, var recording, var database, var cores])
{
    await SimulatedCores.WorkAsync(recording, database, cores);
    return 0;
}

args = [.. args.Where(argument => !argument.Contains('=', StringComparison.Ordinal))];
IBenchmark[] all =
[
    .. typeof(IBenchmark)
        .Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
        .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
        .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal),
];
if (args.Any(name => all.All(benchmark => benchmark.Name != name)))
{
    Console.Error.WriteLine("Give no names to run every benchmark, or some of these:");
    foreach (var benchmark in all)
        Console.Error.WriteLine($"  {benchmark.Name,-12} {benchmark.Description}");
    return 2;
}

int bits =
    Vector512.IsHardwareAccelerated ? 512
    : Vector256.IsHardwareAccelerated ? 256
    : Vector128.IsHardwareAccelerated ? 128
    : 64;
Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {RuntimeInformation.ProcessArchitecture}, {bits}-bit vectors, {RuntimeInformation.FrameworkDescription}"
);

await using var postgres = new SupplyChain.Testing.TestPostgres();
var report = new Report();
foreach (var benchmark in all.Where(benchmark => args.Length == 0 || args.Contains(benchmark.Name)))
{
    Console.WriteLine($"\n{benchmark.Name}: {benchmark.Description}");
    await benchmark.RunAsync(report);
}
Console.WriteLine(report.Missed == 0 ? "\nEvery target was met." : $"\nTargets missed: {report.Missed}.");
return report.Missed == 0 ? 0 : 1;
