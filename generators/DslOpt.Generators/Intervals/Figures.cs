using System.Globalization;

namespace DslOpt.Generators.Intervals;

/// <summary>Numbers for messages: few digits, and a range rounded outwards so that it stays true.</summary>
internal static class Figures
{
    private const int LeastDigits = 3;
    private const int MostDigits = 15;

    public static string Near(double value) => Show(value, 7);

    /// <summary>A limit or a default, as it was typed.</summary>
    public static string Typed(double value) => Show(value, MostDigits);

    /// <summary>
    /// As in "stays between 0.0002 and 0.184", with enough digits to keep each end on its own side of <paramref name="limit"/>.
    /// </summary>
    public static string Range(Interval range, double limit = double.NaN)
    {
        var (low, high) = (Outward(range.Low, -1, limit), Outward(range.High, 1, limit));
        var numbers = range.IsEmpty ? null
            : low == high ? $"is always {low}"
            : double.IsPositiveInfinity(range.High) && !double.IsInfinity(range.Low) ? $"never falls below {low}"
            : double.IsNegativeInfinity(range.Low) && !double.IsInfinity(range.High) ? $"never rises above {high}"
            : $"stays between {low} and {high}";
        return numbers is null ? "is always NaN" : range.MayBeNaN ? numbers + " wherever it is a number" : numbers;
    }

    private static string Outward(double value, int direction, double limit)
    {
        // The last places are the interval's own outward rounding, which would turn 22.4 into 22.5.
        var clean = Round(value, MostDigits - 2);
        for (var digits = LeastDigits; digits < MostDigits - 2 && Numbers.IsFinite(clean); digits++)
        {
            var rounded = Round(clean, digits);
            if ((rounded - clean) * direction < 0)
            {
                rounded = Round(rounded + (direction * Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(clean))) - digits + 1)), digits);
            }

            if (rounded.CompareTo(limit) == value.CompareTo(limit))
            {
                return Typed(rounded);
            }
        }

        return Numbers.IsFinite(value) ? Numbers.Show(value) : Typed(value);
    }

    private static double Round(double value, int digits) =>
        double.TryParse(
            value.ToString("E" + Numbers.Show(digits - 1), CultureInfo.InvariantCulture),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var rounded) ? rounded : value;

    private static string Show(double value, int digits) => double.IsInfinity(value)
        ? (value > 0 ? "infinity" : "-infinity")
        : (Round(value, digits) + 0).ToString("G15", CultureInfo.InvariantCulture).Replace('E', 'e');
}
