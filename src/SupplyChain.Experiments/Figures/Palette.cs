namespace SupplyChain.Experiments.Figures;

/// <summary>The colours of figures on one kind of background, as #rrggbb.</summary>
/// <param name="Named">In the order of <see cref="ChartColour"/>.</param>
/// <param name="Family">The stops between which a family of curves is shaded.</param>
public sealed record Palette(string Surface, string Grid, string[] Named, string[] Family)
{
    public const int Shades = 256;

    // Samples of viridis (van der Walt and Smith, CC0).
    private static readonly string[] Viridis = Split(
        "#440154 #482475 #414487 #355f8d #2a788e #21918c #22a884 #44bf70 #7ad151 #bddf26 #fde725"
    );

    // ColorBrewer's blue to red (Cynthia Brewer, Apache 2.0).
    private static readonly string[] BlueToRed = Split("#2166ac #4393c3 #92c5de #d1e5f0 #f7f7f7 #fddbc7 #f4a582 #d6604d #b2182b");

    // The end of viridis would vanish into white, and half of it on a dark surface.
    public static Palette Light { get; } =
        new("#ffffff", "#e8ebf0", Split("#0072b2 #e69f00 #009e73 #cc79a7 #56b4e9 #d55e00 #1b2230 #8a93a3"), Viridis[..^2]);

    public static Palette Dark { get; } =
        new(
            "#1a1f29",
            "#2a3140",
            Split("#4c9fe8 #f0b429 #2fc497 #e096bf #a5dcf7 #f57d38 #dfe4ec #8591a5"),
            Split("#9b7bf0 #4c9fe8 #2fc497 #d7e04a #f57d38")
        );

    /// <summary>Curves over a heat map are bright, and edged with the light theme's ink, which shows on both ends of a ramp.</summary>
    public static Palette Overlay { get; } = Dark with { Named = [.. Dark.Named[..^2], "#ffffff", "#c3cad6"] };

    public string this[ChartColour colour] => Named[(int)colour];

    public string[] Of(IEnumerable<ChartSeries> series)
    {
        int next = 0;
        return
        [
            .. series.Select(one =>
                one.Shade is { } shade ? Blend(Family, shade) : this[one.Colour ?? (ChartColour)(next++ % (int)ChartColour.Ink)]
            ),
        ];
    }

    /// <summary>The colours that <see cref="HeatLayout.Shades"/> count along.</summary>
    public string[] Ramp(ColourScale scale) =>
        scale.Categories is { } categories
            ? [.. categories.Select(category => this[category.Colour])]
            : [.. Enumerable.Range(0, Shades).Select(i => Blend(scale.Diverging ? BlueToRed : Viridis, i / (Shades - 1.0)))];

    private static string[] Split(string colours) => colours.Split(' ');

    private static string Blend(string[] stops, double share)
    {
        double position = Math.Clamp(share, 0, 1) * (stops.Length - 1);
        int below = Math.Min((int)position, stops.Length - 2);
        var channels = Convert
            .FromHexString(stops[below][1..])
            .Zip(Convert.FromHexString(stops[below + 1][1..]), (from, to) =>
                (byte)Math.Round(double.Lerp(from, to, position - below))
            );
        return $"#{Convert.ToHexStringLower([.. channels])}";
    }
}
