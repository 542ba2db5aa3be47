using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace DslOpt.Studies;

/// <summary>Charts of values over a plane.</summary>
internal static class Maps
{
    /// <summary>A larger grid shows every second cell, or third, since a pixel can hold no more.</summary>
    private const int MostCells = 240;

    private const int Shades = 8, Ticks = 8, LeftMargin = 60, LeastHeight = 170, MostHeight = 520;

    /// <summary>A grid with its first row on top, as it is written.</summary>
    public static Figure Grid(string caption, IReadOnlyList<double> values, int columns)
    {
        var rows = values.Count / columns;
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        var (least, most) = (finite.Min(), finite.Max());
        double[] edges = [.. Enumerable.Range(0, Shades + 1).Select(shade => double.Lerp(least, most, (double)shade / Shades)).Distinct()];
        var bands = new Bands(edges);
        var down = Counting(AxisPosition.Left, "Row", rows);
        (down.StartPosition, down.EndPosition) = (1, 0);
        var model = Charts.Frame(LeftMargin, Counting(AxisPosition.Bottom, "Column", columns), down);
        var (across, up) = (EdgesOf(columns), EdgesOf(rows));
        Paint(model, across, up, (i, j) => bands.ColourOf(values[((int)(up[j] + 0.5) * columns) + (int)(across[i] + 0.5)]));
        var margins = model.PlotMargins;
        var height = ((Charts.Width - margins.Left - margins.Right) * rows / columns) + margins.Top + margins.Bottom;
        return new(caption, Charts.Svg(model, Charts.Width, (int)Math.Clamp(height, LeastHeight, MostHeight))) { Keys = bands.Keys };
    }

    /// <summary>Fills the cells between edges. Neighbours in a row that have one colour become one rectangle.</summary>
    public static void Paint(PlotModel model, double[] across, double[] up, Func<int, int, OxyColor> colourOf)
    {
        for (var j = 0; j + 1 < up.Length; j++)
        {
            var colours = Enumerable.Range(0, across.Length - 1).Select(i => colourOf(i, j)).ToList();
            for (int first = 0, next; first < colours.Count; first = next)
            {
                next = colours.FindIndex(first, colour => colour != colours[first]) is >= 0 and var other ? other : colours.Count;
                model.Annotations.Add(new RectangleAnnotation
                {
                    MinimumX = across[first],
                    MaximumX = across[next],
                    MinimumY = up[j],
                    MaximumY = up[j + 1],
                    Fill = colours[first],
                    Layer = AnnotationLayer.BelowSeries,
                    EdgeRenderingMode = EdgeRenderingMode.PreferSpeed,
                });
            }
        }
    }

    /// <summary>Draws the lines along which values, given by column and row, cross some levels.</summary>
    /// <returns>Whether there are any.</returns>
    public static bool AddContours(
        PlotModel model, double[] across, double[] up, double[,] values, double[] levels, int colour, double width)
    {
        var points = new List<DataPoint>();
        Conrec.Contour(values, across, up, levels, (x1, y1, x2, y2, _) =>
            points.AddRange(double.IsFinite(x1 + y1 + x2 + y2) ? [new(x1, y1), new(x2, y2), DataPoint.Undefined] : []));
        var series = Charts.Stroke(colour, width, [.. points]);
        series.MinimumSegmentLength = 0;
        model.Series.Add(series);
        return points.Count > 0;
    }

    private static double[] EdgesOf(int count)
    {
        var stride = 1 + ((count - 1) / MostCells);
        return [.. Enumerable.Range(0, 1 + ((count - 1) / stride)).Select(cell => (cell * stride) - 0.5), count - 0.5];
    }

    /// <summary>An axis of the indices of an array.</summary>
    public static LinearAxis Counting(AxisPosition position, string title, int count)
    {
        var decade = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10((double)count / Ticks))));
        var step = decade * (count / decade / Ticks) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        return new()
        {
            Position = position,
            Title = title,
            Minimum = -0.5,
            Maximum = count - 0.5,
            MajorStep = step,
            MinorStep = step,
            AxisTitleDistance = 8,
        };
    }
}
