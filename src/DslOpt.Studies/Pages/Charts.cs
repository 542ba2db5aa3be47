using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace DslOpt.Studies;

/// <summary>
/// Points in the order in which they are joined, in a colour of the <see cref="Palette"/>. A value that is not finite is a gap.
/// </summary>
internal sealed record Line(IReadOnlyList<(double X, double Y)> Points, int Colour = 0)
{
    public bool HasMarkers { get; init; }

    /// <summary>False for a scatter.</summary>
    public bool IsJoined { get; init; } = true;

    /// <summary>The radius, in pixels.</summary>
    public double MarkerSize { get; init; } = 3.5;
}

/// <summary>Charts as SVG. They have no legend and no title: the page sets those as text.</summary>
internal static class Charts
{
    public const int Width = 560, NarrowWidth = 370;

    /// <summary>A generous width of a character, in pixels.</summary>
    public const double Letter = 7;

    /// <summary>The longest title that fits below a narrow chart.</summary>
    public const int NarrowName = 24;

    private const int LongestName = 36;

    /// <summary>About one to a pixel.</summary>
    private const int Stretches = 500;

    /// <summary>Values by their places. Of very many it keeps the least and the greatest of each stretch.</summary>
    public static List<(double X, double Y)> Thinned(IReadOnlyList<double> values) =>
    [
        .. values.Select((value, place) => (X: (double)place, Y: value)).Chunk(Math.Max(1, values.Count / Stretches))
            .SelectMany(stretch => new[] { stretch.MinBy(point => point.Y), stretch.MaxBy(point => point.Y) }.Distinct().Order()),
    ];

    public static string Lines(
        string xTitle,
        string yTitle,
        IReadOnlyList<Line> lines,
        Spacing xSpacing = Spacing.Linear,
        Spacing ySpacing = Spacing.Automatic,
        int width = Width,
        Axis? xAxis = null)
    {
        var points = lines.SelectMany(line => line.Points).Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y)).ToList();
        ChartScale x = new(points.Select(point => point.X), xSpacing), y = new(points.Select(point => point.Y), ySpacing);
        var model = Frame(
            left: 36 + (Letter * y.LabelLength), xAxis ?? x.Axis(AxisPosition.Bottom, xTitle), y.Axis(AxisPosition.Left, yTitle));
        foreach (var line in lines)
        {
            var series = Stroke(line.Colour, 1.8, [.. line.Points.Select(point => new DataPoint(x.Map(point.X), y.Map(point.Y)))]);
            series.LineStyle = !line.IsJoined ? LineStyle.None : Palette.IsDashed(line.Colour) ? LineStyle.Dash : LineStyle.Solid;
            (series.MarkerType, series.MarkerFill, series.MarkerSize) = (
                line.HasMarkers || !line.IsJoined ? MarkerType.Circle : MarkerType.None,
                series.Color,
                line.MarkerSize);
            model.Series.Add(series);
        }

        return Svg(model, width, width == Width ? 310 : 240);
    }

    /// <summary>
    /// Quartiles, whiskers to the last value within 1.5 of their spread, and the values beyond. Each sample is in ascending order.
    /// </summary>
    public static string Boxes(string title, IReadOnlyList<(string Name, double[] Values, int Colour)> samples)
    {
        var scale = new ChartScale(samples.SelectMany(sample => sample.Values));
        string[] names = [.. samples.Select(sample => Shorten(sample.Name))];
        var rows = Names(AxisPosition.Left, names);
        (rows.StartPosition, rows.EndPosition) = (1, 0);
        var model = Frame(left: 14 + (Letter * names.Max(name => name.Length)), scale.Axis(AxisPosition.Bottom, title), rows);
        foreach (var (row, (_, values, colour)) in samples.Index().Where(sample => sample.Item.Values.Length > 0))
        {
            double lower = Quartile(values, 1), upper = Quartile(values, 3), reach = 1.5 * (upper - lower);
            var inside = values.Where(value => value >= lower - reach && value <= upper + reach).Append(lower).Append(upper).ToList();
            var box = new BoxPlotItem(
                row, scale.Map(inside.Min()), scale.Map(lower), scale.Map(Quartile(values, 2)), scale.Map(upper), scale.Map(inside.Max()))
            {
                Outliers = [.. values.Except(inside).Select(scale.Map)],
            };
            model.Series.Add(new BoxPlotSeries
            {
                Items = [box],
                XAxisKey = rows.Key = "rows",
                YAxisKey = model.Axes[0].Key = "values",
                Stroke = Palette.Of(colour),
                Fill = OxyColor.FromAColor(70, Palette.Of(colour)),
                StrokeThickness = 1.4,
                BoxWidth = 0.5,
                OutlierSize = 2.5,
            });
        }

        return Svg(model, Width, Math.Max(310, 60 + (24 * samples.Count)));
    }

    /// <summary>An axis with a name at each whole number from 0.</summary>
    public static Axis Names(AxisPosition position, string[] names) => new LinearAxis
    {
        Position = position,
        Minimum = -0.5,
        Maximum = names.Length - 0.5,
        MajorStep = 1,
        MinorStep = 1,
        TickStyle = TickStyle.None,
        AxisTitleDistance = 10,
        LabelFormatter = place => names.ElementAtOrDefault((int)Math.Round(place)) ?? "",
    };

    public static PlotModel Frame(double left, Axis x, Axis y) => new()
    {
        Culture = CultureInfo.InvariantCulture,
        DefaultFont = "Arial, sans-serif",
        DefaultFontSize = 12,
        TextColor = OxyColor.FromRgb(29, 36, 48),
        Padding = new(0),
        PlotMargins = new(left, 8, 30, 48),
        PlotAreaBorderColor = Palette.Of(Palette.Grey),
        Axes = { x, y },
    };

    public static LineSeries Stroke(int colour, double thickness, params DataPoint[] points)
    {
        var series = new LineSeries
        {
            Color = Palette.Of(colour),
            StrokeThickness = thickness,
            MinimumSegmentLength = 1,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        series.Points.AddRange(points);
        return series;
    }

    public static string Svg(PlotModel model, int width, int height)
    {
        if (model.Axes.Where(axis => axis.Position == AxisPosition.Left).ToList() is [{ Title: { } title } left])
        {
            left.Title = null;
            model.Annotations.Add(new ChartText(title, () => new(10, model.PlotArea.Center.Y), HorizontalAlignment.Center, angle: -90));
        }

        return new SvgExporter { Width = width, Height = height, IsDocument = false }.ExportToString(model);
    }

    /// <summary>OxyPlot takes ^{ and _{ for markup; a space of no width between the two signs stops that.</summary>
    public static string PlainText(string text) => TableText.OneLine(text).Replace("{", "\u200b{", StringComparison.Ordinal);

    /// <summary>Keeps both ends of a long name, since namesakes differ at the end.</summary>
    public static string Shorten(string name, int longest = LongestName) =>
        PlainText(name.Length <= longest ? name : $"{name[..(longest / 3)]}…{name[^(longest - (longest / 3) - 1)..]}");

    /// <summary>Interpolates without the difference of the two neighbours, which can overflow.</summary>
    private static double Quartile(double[] sorted, int k)
    {
        var (index, quarters) = Math.DivRem(k * (sorted.Length - 1), 4);
        return quarters == 0
            ? sorted[index]
            : Math.Clamp(double.Lerp(sorted[index], sorted[index + 1], quarters / 4.0), sorted[index], sorted[index + 1]);
    }
}
