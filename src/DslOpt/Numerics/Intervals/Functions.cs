// The analyzers compile this file too, under a namespace of their own.
#if NETSTANDARD
using static DslOpt.Generators.Intervals.Rounding;

namespace DslOpt.Generators.Intervals;
#else
using static DslOpt.Intervals.Rounding;

namespace DslOpt.Intervals;
#endif

/// <summary>
/// A function that formulas may call: its value at a point and its range over intervals. One of one argument ignores the second.
/// </summary>
internal sealed record Function(Func<double, double, double> At, Func<Interval, Interval, Interval> Over);

internal static class Functions
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>Past this, an angle's place within its turn is too uncertain to use.</summary>
    private const double MaxAngle = 1e6;

    private static readonly Dictionary<string, Function> Known = new()
    {
        ["Abs"] = new((x, _) => Math.Abs(x), (x, _) => x.Abs()),
        ["Floor"] = Exact(Math.Floor),
        ["Ceiling"] = Exact(Math.Ceiling),
        ["Truncate"] = Exact(Math.Truncate),
        ["Round"] = Exact(Math.Round),
        ["Sqrt"] = new((x, _) => Math.Sqrt(x), (x, _) => Sqrt(x)),
        ["Cbrt"] = Rising(Cbrt, slack: 1e-12),
        ["Exp"] = Rising(Math.Exp),
        ["Log"] = Rising(Math.Log, from: 0),
        ["Log2"] = Rising(x => Math.Log(x) / Math.Log(2), from: 0),
        ["Log10"] = Rising(Math.Log10, from: 0),
        ["Sin"] = new((x, _) => Math.Sin(x), (x, _) => Wave(x, Math.Sin, crest: Math.PI / 2)),
        ["Cos"] = new((x, _) => Math.Cos(x), (x, _) => Wave(x, Math.Cos, crest: 0)),
        ["Tan"] = new((x, _) => Math.Tan(x), (x, _) => Tan(x)),
        ["Asin"] = Rising(Math.Asin, from: -1, to: 1),
        ["Acos"] = new((x, _) => Math.Acos(x), (x, _) => -Rise(x, value => -Math.Acos(value), -1, 1)),
        ["Atan"] = Rising(Math.Atan),
        ["Sinh"] = Rising(Math.Sinh),
        ["Cosh"] = new((x, _) => Math.Cosh(x), (x, _) => Rise(x.Abs(), Math.Cosh)),
        ["Tanh"] = Rising(Math.Tanh),
        ["Asinh"] = Rising(
            x => Odd(x, size => size < 1e-5 ? size : size > 1e100 ? LogOfDouble(size) : Math.Log(size + Math.Sqrt((size * size) + 1))),
            slack: 1e-9),
        ["Acosh"] = Rising(x => x > 1e100 ? LogOfDouble(x) : Math.Log(x + Math.Sqrt((x - 1) * (x + 1))), from: 1, slack: 1e-6),
        ["Atanh"] = Rising(x => Odd(x, size => size < 1e-5 ? size : Math.Log((1 + size) / (1 - size)) / 2), from: -1, to: 1, slack: 1e-9),
        ["Min"] = new(Math.Min, Min),
        ["Max"] = new(Math.Max, (x, y) => -Min(-x, -y)),
        ["Pow"] = new(Math.Pow, Pow),
        ["Atan2"] = new(Math.Atan2, Atan2),
        ["Remainder"] = new((x, y) => x % y, Remainder),
    };

    /// <summary>Null for a function of which nothing is known.</summary>
    public static Function? Find(string? name) => name is not null && Known.TryGetValue(name, out var function) ? function : null;

    /// <summary>To a whole power other than 0.</summary>
    public static Interval Power(Interval x, double exponent)
    {
        var isEven = exponent % 2 == 0;
        var basis = isEven ? x.Abs() : x;
        return basis.IsEmpty ? Interval.NaN
            : exponent < 0 && HasSign(basis.Low) != HasSign(basis.High) ? new(-Infinity, Infinity, x.MayBeNaN)
            : PowerAt(basis.Low, exponent).Hull(PowerAt(basis.High, exponent)).OrNaN(x.MayBeNaN);
    }

    private static Function Exact(Func<double, double> rising) =>
        new((x, _) => rising(x), (x, _) => x.IsEmpty ? x : new(rising(x.Low), rising(x.High), x.MayBeNaN));

    /// <summary>The slack is the relative error of a formula that stands in for a function which .NET Standard lacks.</summary>
    private static Function Rising(Func<double, double> value, double from = -Infinity, double to = Infinity, double slack = 0) =>
        new((x, _) => value(x), (x, _) =>
            slack == 0 ? Rise(x, value, from, to) : Rise(x, value, from, to) * new Interval(1 - slack, 1 + slack));

    private static Interval Rise(Interval x, Func<double, double> value, double from = -Infinity, double to = Infinity)
    {
        var (low, high) = (x.Low < from ? from : x.Low, x.High > to ? to : x.High);
        return low > high ? Interval.NaN : new(WellBelow(value(low)), WellAbove(value(high)), x.MayBeNaN || x.Low < from || x.High > to);
    }

    private static Interval Near(double value) => new(WellBelow(value), WellAbove(value));

    private static Interval PowerAt(double x, double exponent) => x == 1 || exponent == 0 ? Interval.Of(1) : Near(Math.Pow(x, exponent));

    private static double Odd(double x, Func<double, double> ofSize) => HasSign(x) ? -ofSize(-x) : ofSize(x);

    private static double Cbrt(double x) => Odd(x, size => Math.Pow(size, 1.0 / 3));

    private static double LogOfDouble(double x) => Math.Log(x) + Math.Log(2);

    public static Interval Sqrt(Interval x)
    {
        // The root of −0 is −0.
        var (low, high) = (Math.Sqrt(x.Low < 0 ? -0.0 : x.Low), Math.Sqrt(x.High));
        return x.High < 0
            ? Interval.NaN
            : new(IsRoot(low, x.Low) ? low : Down(low), IsRoot(high, x.High) ? high : Up(high), x.MayBeNaN || x.Low < 0);

        static bool IsRoot(double root, double square) => AreShort(root, root) && root * root == square;
    }

    /// <summary>Whether the range may hold <paramref name="angle"/> plus some multiple of <paramref name="period"/>.</summary>
    private static bool Passes(Interval x, double angle, double period) =>
        x.Low < -MaxAngle || x.High > MaxAngle || Math.Ceiling(((x.Low - angle) / period) - 1e-9) <= ((x.High - angle) / period) + 1e-9;

    private static Interval Wave(Interval x, Func<double, double> value, double crest)
    {
        if (x.IsEmpty)
        {
            return Interval.NaN;
        }

        var ends = Near(value(x.Low)).Hull(Near(value(x.High)));
        return new(
            Passes(x, crest + Math.PI, 2 * Math.PI) ? -1 : Math.Max(ends.Low, -1),
            Passes(x, crest, 2 * Math.PI) ? 1 : Math.Min(ends.High, 1),
            x.MayBeNaN || x.HasInfinity);
    }

    private static Interval Tan(Interval x) =>
        !x.IsEmpty && Passes(x, Math.PI / 2, Math.PI) ? new(-Infinity, Infinity, x.MayBeNaN || x.HasInfinity) : Rise(x, Math.Tan);

    public static Interval Min(Interval x, Interval y) =>
        x.IsEmpty || y.IsEmpty ? Interval.NaN : new(Least(x.Low, y.Low), Least(x.High, y.High), x.MayBeNaN || y.MayBeNaN);

    public static Interval Pow(Interval x, Interval y)
    {
        var isFixed = y.Low == y.High && !y.MayBeNaN && !y.HasInfinity;
        if (isFixed && y.Low == Math.Floor(y.Low))
        {
            return y.Low == 0 ? Interval.Of(1) : Power(x, y.Low);
        }

        if (x.IsEmpty || y.IsEmpty || (HasSign(x.Low) && (!isFixed || x.HasInfinity)))
        {
            return Interval.Anything;
        }

        // For a base of at least 0 the power is monotonic in each argument, so its extremes are at the corners.
        var (low, high) = (Greatest(x.Low, 0), Math.Abs(x.High));
        var corners = x.High < 0
            ? Interval.Nothing
            : PowerAt(low, y.Low).Hull(PowerAt(low, y.High)).Hull(PowerAt(high, y.Low)).Hull(PowerAt(high, y.High));

        // Both NaN⁰ and 1 to the power NaN are 1.
        return (x.MayBeNaN || y.MayBeNaN ? corners.Hull(new(1, 1, true)) : corners).OrNaN(x.Low < 0);
    }

    private static Interval Atan2(Interval rise, Interval run) => run.Low > 0 && !run.HasInfinity && !rise.IsEmpty
        ? Rise(rise / run, Math.Atan)
        : new(HasSign(rise.Low) ? WellBelow(-Math.PI) : 0, WellAbove(Math.PI), rise.MayBeNaN || run.MayBeNaN);

    /// <summary>It has the dividend's sign, and is no larger than either operand.</summary>
    private static Interval Remainder(Interval x, Interval y) => x.IsEmpty || y.IsEmpty ? Interval.NaN : new(
        HasSign(x.Low) ? Greatest(x.Low, -y.Abs().High) : 0,
        HasSign(x.High) ? -0.0 : Least(x.High, y.Abs().High),
        x.MayBeNaN || y.MayBeNaN || x.HasInfinity || y.HasZero);
}
