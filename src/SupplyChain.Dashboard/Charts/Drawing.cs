using System.Text.Json;
using System.Text.Json.Serialization;

namespace SupplyChain.Dashboard.Charts;

/// <summary>A figure with its scales and its colours in both themes, as wwwroot/js/charts/types.d.ts declares it.</summary>
internal static class Drawing
{
    private static readonly JsonSerializerOptions Options = new(Experiments.Json.Options) { Converters = { new FiniteOrNull() } };

    /// <param name="selected">The key of the cell to outline.</param>
    public static string Json(Figure figure, int? selected, bool clickable, bool small)
    {
        var map = figure as HeatFigure;
        var cells = map is null ? null : HeatLayout.Of(map);
        (Scale X, Scale? Y) scales = figure switch
        {
            LineFigure lines => lines.Scales(),
            BarFigure bars => (bars.ValueScale(), null),
            _ => (cells!.X, cells.Y),
        };
        object Theme(Palette palette) =>
            new
            {
                palette.Surface,
                palette.Grid,
                Named = Enum.GetValues<ChartColour>().ToDictionary(colour => colour, colour => palette[colour]),
                Series = figure is LineFigure lines ? palette.Of(lines.Series) : Palette.Overlay.Of(map?.Series ?? []),
                Legend = LegendEntry.Of(figure, scales.X, scales.Y, palette),
                Ramp = map is null ? [] : palette.Ramp(map.Scale),
            };
        return JsonSerializer.Serialize(
            new
            {
                figure,
                scales.X,
                scales.Y,
                Cells = new
                {
                    cells?.Columns,
                    cells?.Rows,
                    cells?.Bar,
                    cells?.Shades,
                    Selected = map?.PlaceOf(selected),
                },
                Strokes = Stroke.Of((figure as LineFigure)?.Series ?? map?.Series ?? [], scales.X, scales.Y!),
                Labels = figure is LineFigure { Series: var series } && !small ? PointLabel.Of(series, scales.X, scales.Y!) : [],
                Light = Theme(Palette.Light),
                Dark = Theme(Palette.Dark),
                clickable,
                small,
            },
            Options
        );
    }

    private sealed class FiniteOrNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value);
            else
                writer.WriteNullValue();
        }
    }
}
