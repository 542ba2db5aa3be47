using OxyPlot;
using OxyPlot.Axes;

namespace DslOpt.Studies;

internal enum Spacing
{
    /// <summary>Logarithmic if no value is negative and they span more than two decades.</summary>
    Automatic,
    Linear,

    /// <summary>Unless a value is negative.</summary>
    Logarithmic,
}

/// <summary>An axis fitted to its values. On a log scale, zeros get a tick of their own below the smallest decade.</summary>
internal sealed class ChartScale
{
    private const int Ticks = 6;

    // Beyond these the chart's own arithmetic overflows, or neighbouring labels read the same.
    private const double Largest = 1e150, Narrowest = 1e-8;

    private readonly bool isLog;
    private readonly double zeroTick = double.NaN;
    private readonly double min;
    private readonly double max;
    private readonly double step;

    public ChartScale(IEnumerable<double> values, Spacing spacing = Spacing.Automatic)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double least = finite.Min(), most = finite.Max(), smallest = finite.Where(value => value > 0).DefaultIfEmpty(1).Min();
        isLog = least >= 0 && most > 0 && (spacing == Spacing.Logarithmic
            || (spacing == Spacing.Automatic && (most > 100 * smallest || most < 1 / Largest || most > Largest)));
        if (isLog)
        {
            double low = Math.Floor(Math.Log10(smallest)), high = Math.Max(low + 1, Math.Log10(most));
            step = Math.Ceiling((high - low) / (Ticks + 1));
            low = Math.Floor(low / step) * step;
            (min, max, zeroTick) = least == 0 ? (low - step, high, low - step) : (low, high, double.NaN);
            return;
        }

        (min, max) = (Map(least), Map(most));
        var narrowest = min == max ? Math.Max(Math.Abs(min) / 100, min == 0 ? 1 : 0) : Narrowest * Math.Max(Math.Abs(min), Math.Abs(max));
        var lack = Math.Max(0, Math.Max(narrowest, 1 / Largest) - (max - min));
        (min, max) = min == 0 ? (0, max + lack) : (min - (lack / 2), max + (lack / 2));
        var decade = Math.Pow(10, Math.Floor(Math.Log10((max - min) / Ticks)));
        step = decade * ((max - min) / Ticks / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    /// <summary>The length of the longest label, in characters.</summary>
    public int LabelLength =>
        Enumerable.Range(0, Ticks + 3).Select(k => (Math.Ceiling(min / step) + k) * step).Where(tick => tick <= max)
            .Select(tick => Label(tick).Length).DefaultIfEmpty(1).Max();

    /// <summary>A value's place on the axis; NaN, which is not drawn, if it is not finite.</summary>
    public double Map(double value) =>
        !double.IsFinite(value) ? double.NaN : !isLog ? Math.Clamp(value, -Largest, Largest) : value > 0 ? Math.Log10(value) : zeroTick;

    public Axis Axis(AxisPosition position, string title)
    {
        var padding = 0.03 * (max - min);
        var isCrowded = position == AxisPosition.Bottom && LabelLength > 7;
        return new LinearAxis
        {
            Position = position,
            Title = Charts.PlainText(title) + (isLog ? " (log scale)" : ""),
            Minimum = min - padding,
            Maximum = max + padding,
            MajorStep = isCrowded ? 2 * step : step,
            MinorStep = step,
            MinorTickSize = 0,
            LabelFormatter = Label,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.FromRgb(232, 235, 240),
            TicklineColor = Palette.Of(Palette.Grey),
            AxisTitleDistance = 8,
        };
    }

    private string Label(double tick)
    {
        if (isLog)
        {
            var exponent = Math.Round(tick);
            return exponent == zeroTick ? "0"
                : exponent == 0 || (min >= -3 && max < 6) ? Modelling.NumberText.Number(Math.Pow(10, exponent), "#,0.###")
                : $"1e{Modelling.NumberText.Number(exponent, "F0")}";
        }

        var value = Math.Round(tick / step) * step;
        var isPlain = value == 0 || Math.Max(Math.Abs(min), Math.Abs(max)) is >= 1e-3 and < 1e7;
        return Modelling.NumberText.Number(value, isPlain ? "#,0.#############" : "0.##########e0");
    }
}
