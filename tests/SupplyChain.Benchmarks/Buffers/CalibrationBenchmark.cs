using SupplyChain.Experiments;
using SupplyChain.Experiments.Kinds.Calibrations;
using SupplyChain.Importing;

namespace SupplyChain.Benchmarks.Buffers;

internal sealed class CalibrationBenchmark : IBenchmark
{
    public string Name => "calibration";

    public string Description =>
        "The example's calibration, or request=FILE on links=FILE, in core-seconds beside the standard sweep.";

    public async Task RunAsync(Report report)
    {
        string request = Arguments.Value("request") is { } file
            ? await File.ReadAllTextAsync(file)
            : Example.Named("calibration").Request.GetRawText();
        var network = Arguments.Value("links") is { } links
            ? NetworkImporter.Import(await File.ReadAllBytesAsync(links)).Network
            : null;

        double sweep = (await CoreTime.StandardSweepAsync()).Seconds;
        var (plan, results, seconds) = await CoreTime.RunAsync("calibration", request, network);
        var found = (await Calibration.ReadAsync(results, default))!.Analysis;
        report.AtMost("the search, in standard sweeps", seconds / sweep, "×", 1);
        report.Figure("  its error where fitted", found.Error, "points");
        report.Figure("  where held out", found.HeldOutError ?? double.NaN, "points");
        await CoreTime.ReportEstimateAsync(report, plan, seconds);
    }
}
