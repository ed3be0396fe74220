using System.Globalization;
using Microsoft.Playwright;

namespace SupplyChain.Browser.Tests;

/// <summary>Reads a chart as a person does: by its ticks, its colours and its tooltip.</summary>
internal static class ChartReading
{
    /// <summary>The point at these shares of the plot's width and height, from its lower left corner.</summary>
    public static async Task<Position> PlaceAsync(this ILocator chart, double across, double up)
    {
        // A redraw replaces the frame, perhaps between finding it and measuring it.
        double[] box = [];
        while (box is [])
        {
            box = await chart
                .Locator(".chart-box")
                .First.EvaluateAsync<double[]>(
                    """
                    frame => {
                      if (!frame.isConnected) return [];
                      const [box, plot] = [frame, frame.closest('.chart-plot')].map(element => element.getBoundingClientRect());
                      return [box.x - plot.x, box.y - plot.y, box.width, box.height];
                    }
                    """
                );
        }
        return new() { X = (float)(box[0] + across * box[2]), Y = (float)(box[1] + (1 - up) * box[3]) };
    }

    public static async Task HoverAsync(this ILocator chart, double across, double up) =>
        await chart.HoverAsync(new() { Position = await chart.PlaceAsync(across, up) });

    public static async Task ClickAsync(this ILocator chart, double across, double up) =>
        await chart.ClickAsync(new() { Position = await chart.PlaceAsync(across, up) });

    public static ILocator Tip(this ILocator chart) =>
        chart.Locator(".chart-readout:visible .chart-tip, .apexcharts-active .chart-tip").Last;

    public static ILocator Legend(this ILocator chart) => chart.Locator(".chart-legend text, .chart-legend-entry");

    public static async Task<double> TipValueAsync(this ILocator chart, string label)
    {
        string text = await chart.Tip().Locator($"span:text-is('{label}') + b").InnerTextAsync();
        return double.Parse(text.Replace('−', '-'), CultureInfo.InvariantCulture);
    }

    /// <summary>The colours in a heat map's picture, as #rrggbb, along a line at a share of its height.</summary>
    public static Task<string[]> ColoursAcrossAsync(this ILocator chart, double up) =>
        chart
            .Locator(".chart-cells")
            .First.EvaluateAsync<string[]>(
                """
                async (cells, up) => {
                  const image = Object.assign(new Image(), { src: cells.getAttribute('href') });
                  await image.decode();
                  const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d');
                  canvas.drawImage(image, 0, 0);
                  const bytes = [...canvas.getImageData(0, (1 - up) * image.height, image.width, 1).data].map(
                      byte => byte.toString(16).padStart(2, '0'));
                  return Array.from({ length: image.width }, (_, x) => '#' + bytes.slice(4 * x, 4 * x + 3).join(''));
                }
                """,
                up
            );

    public static async Task<byte[]> DownloadAsync(this ILocator control)
    {
        var download = await control.Page.RunAndWaitForDownloadAsync(() => control.ClickAsync());
        return await File.ReadAllBytesAsync(await download.PathAsync());
    }
}
