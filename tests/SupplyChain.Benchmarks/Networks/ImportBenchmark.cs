using System.Diagnostics;
using System.Globalization;
using System.Text;
using SupplyChain.Importing;

namespace SupplyChain.Benchmarks.Networks;

/// <summary>Shows that an import costs the same per link at any size, and that a file past the limit costs less.</summary>
internal sealed class ImportBenchmark : IBenchmark
{
    private const int Small = 250_000,
        Large = 1_000_000,
        SuppliersEach = 5,
        Repeats = 3;

    public string Name => "import";

    public string Description => "Importing a list of a million links, and a dense table of 4,000 sectors";

    public Task RunAsync(Report report)
    {
        byte[] smallFile = File(Small),
            largeFile = File(Large);
        Import(smallFile, Small);
        var small = Best(() => Import(smallFile, Small));
        var large = Best(() => Import(largeFile, Large));
        var refusal = Best(() => Refuse(largeFile, new() { MaxLinks = Large - 1 }));

        report.Figure($"A million links ({largeFile.Length >> 20} MB of CSV)", large.Seconds, "s");
        report.AtMost(
            "Time per link, against a file a quarter the size",
            large.Seconds / Large / (small.Seconds / Small),
            "×",
            1.5
        );
        report.AtMost("Bytes allocated per link, against the same", large.Bytes / Large / (small.Bytes / Small), "×", 1.5);
        report.AtMost("Refusing one link too many, against importing", refusal.Seconds / large.Seconds, "×", 0.5);

        // The small table has a tenth of the cells.
        var (smallTable, largeTable) = (Table(1265), Table(4000));
        report.Figure("A dense table of 4,000 sectors, every flow kept", largeTable * 4000 * 4000, "s");
        report.AtMost("Time per cell, against a table a tenth the size", largeTable / smallTable, "×", 1.5);
        return Task.CompletedTask;
    }

    /// <summary>The seconds that each cell of a table of 40 regions takes, with its layout guessed.</summary>
    private static double Table(int sectors)
    {
        var random = new Random(1);
        string[] labels =
        [
            .. Enumerable.Range(0, sectors).Select(firm => FormattableString.Invariant($"R{firm / 100}_S{firm % 100}")),
        ];
        using var file = new MemoryStream();
        using (var text = new StreamWriter(file, leaveOpen: true))
        {
            text.WriteLine($",{string.Join(',', labels)},Households");
            foreach (string label in labels)
                text.WriteLine(
                    $"{label},{string.Join(',', labels.Select(_ => (0.01 + 100 * Math.Pow(random.NextDouble(), 8)).ToString("F2", CultureInfo.InvariantCulture)))},50000"
                );
        }
        byte[] bytes = file.ToArray();
        return Best(() => Import(bytes, sectors * sectors)).Seconds / sectors / sectors;
    }

    private static byte[] File(int links)
    {
        var random = new Random(1);
        var text = new StringBuilder("supplier,customer,flow\n");
        int firms = links / SuppliersEach;
        for (int link = 0; link < links; link++)
        {
            // Each of a firm's suppliers comes from another residue class, so no link is repeated.
            int supplier = random.Next(firms / SuppliersEach) * SuppliersEach + link % SuppliersEach;
            double flow = 1 + 1000 * random.NextDouble();
            text.Append(CultureInfo.InvariantCulture, $"Firm {supplier},Firm {link / SuppliersEach},{flow:F2}\n");
        }
        return Encoding.UTF8.GetBytes(text.ToString());
    }

    private static void Import(byte[] file, int links)
    {
        if (NetworkImporter.Import(file).Network.Links.Count != links)
            throw new InvalidOperationException("Links were lost.");
    }

    private static void Refuse(byte[] file, ImportLimits limits)
    {
        try
        {
            NetworkImporter.Import(file, limits: limits);
        }
        catch (NetworkImportException refusal) when (refusal.TooLarge)
        {
            return;
        }
        throw new InvalidOperationException("The file was not refused.");
    }

    private static (double Seconds, double Bytes) Best(Action work) =>
        Enumerable
            .Range(0, Repeats)
            .Min(_ =>
            {
                GC.Collect();
                long bytes = GC.GetAllocatedBytesForCurrentThread(),
                    start = Stopwatch.GetTimestamp();
                work();
                return (Stopwatch.GetElapsedTime(start).TotalSeconds, (double)(GC.GetAllocatedBytesForCurrentThread() - bytes));
            });
}
