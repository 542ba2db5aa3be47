// The analyzers compile this file too, under a namespace of their own.
#if NETSTANDARD
using static DslOpt.Generators.Intervals.Rounding;

namespace DslOpt.Generators.Intervals;
#else
using static DslOpt.Intervals.Rounding;

namespace DslOpt.Intervals;
#endif

/// <summary>
/// Every double that an expression can give: those from <see cref="Low"/> to <see cref="High"/>, infinities included, and perhaps NaN.
/// −0 counts as below 0, so that dividing by a range which starts at 0 keeps its sign. A truth value is 0 or 1.
/// </summary>
internal readonly struct Interval(double low, double high, bool mayBeNaN = false)
{
    public readonly double Low = low;
    public readonly double High = high;
    public readonly bool MayBeNaN = mayBeNaN;

    public static Interval Anything => new(double.NegativeInfinity, double.PositiveInfinity, true);

    public static Interval Nothing => new(double.PositiveInfinity, double.NegativeInfinity);

    public static Interval NaN => Nothing.OrNaN(true);

    /// <summary>It holds no number, though perhaps NaN.</summary>
    public bool IsEmpty => Low > High;

    public bool IsTrue => Low > 0;

    public bool IsFalse => High == 0;

    public bool HasZero => Low <= 0 && High >= 0;

    public bool HasInfinity => double.IsNegativeInfinity(Low) || double.IsPositiveInfinity(High);

    public static Interval operator -(Interval x) => new(-x.High, -x.Low, x.MayBeNaN);

    public static Interval operator +(Interval x, Interval y)
    {
        if (x.IsEmpty || y.IsEmpty)
        {
            return NaN;
        }

        var (low, high) = (x.Low + y.Low, x.High + y.High);
        return new(
            double.IsNaN(low) ? double.NegativeInfinity : SumError(x.Low, y.Low, low) < 0 ? Down(low) : low,
            double.IsNaN(high) ? double.PositiveInfinity : SumError(x.High, y.High, high) > 0 ? Up(high) : high,
            x.MayBeNaN || y.MayBeNaN || double.IsNaN(x.Low + y.High) || double.IsNaN(x.High + y.Low));
    }

    public static Interval operator -(Interval x, Interval y) => x + -y;

    public static Interval operator *(Interval x, Interval y)
    {
        if (x.IsEmpty || y.IsEmpty)
        {
            return NaN;
        }

        var product = x.Low > 0 && y.Low > 0
            ? new(Product(x.Low, y.Low).Low, Product(x.High, y.High).High)
            : Product(x.Low, y.Low).Hull(Product(x.Low, y.High)).Hull(Product(x.High, y.Low)).Hull(Product(x.High, y.High));
        return product.OrNaN(x.MayBeNaN || y.MayBeNaN || (x.HasZero && y.HasInfinity) || (y.HasZero && x.HasInfinity));
    }

    public static Interval operator /(Interval x, Interval y)
    {
        if (x.IsEmpty || y.IsEmpty)
        {
            return NaN;
        }

        var quotient = HasSign(y.Low) != HasSign(y.High) ? new(double.NegativeInfinity, double.PositiveInfinity)
            : x.Low > 0 && y.Low > 0 ? new(Quotient(x.Low, y.High).Low, Quotient(x.High, y.Low).High)
            : Quotient(x.Low, y.Low).Hull(Quotient(x.Low, y.High)).Hull(Quotient(x.High, y.Low)).Hull(Quotient(x.High, y.High));
        return quotient.OrNaN(x.MayBeNaN || y.MayBeNaN || (x.HasZero && y.HasZero) || (x.HasInfinity && y.HasInfinity));
    }

    public static Interval Of(double value) => double.IsNaN(value) ? NaN : new(value, value);

    public static Interval Truth(bool mayBeTrue, bool mayBeFalse) => new(mayBeFalse ? 0 : 1, mayBeTrue ? 1 : 0);

    public static Interval Less(Interval x, Interval y) => Compared(x, y, x.Low < y.High, x.High >= y.Low);

    public static Interval LessOrEqual(Interval x, Interval y) => Compared(x, y, x.Low <= y.High, x.High > y.Low);

    public static Interval Equal(Interval x, Interval y) =>
        Compared(x, y, x.Low <= y.High && y.Low <= x.High, x.Low < y.High || y.Low < x.High);

    public bool Contains(double value) => double.IsNaN(value) ? MayBeNaN : Low <= value && value <= High;

    public Interval Hull(Interval other) => new(Least(Low, other.Low), Greatest(High, other.High), MayBeNaN || other.MayBeNaN);

    public Interval OrNaN(bool isPossible) => new(Low, High, MayBeNaN || isPossible);

    public Interval Abs() =>
        IsEmpty ? this : new(HasZero ? 0 : Math.Min(Math.Abs(Low), Math.Abs(High)), Math.Max(Math.Abs(Low), Math.Abs(High)), MayBeNaN);

    /// <summary>Tighter than a product, which takes its factors as independent.</summary>
    public Interval Square() => Abs() * Abs();

    private static Interval Compared(Interval x, Interval y, bool mayHold, bool mayFail) =>
        x.IsEmpty || y.IsEmpty ? Of(0) : Truth(mayHold, mayFail || x.MayBeNaN || y.MayBeNaN);

    private static Interval Product(double a, double b) => Rounded(a * b, AreShort(a, b), a, b);

    private static Interval Quotient(double a, double b) => Rounded(a / b, AreShort(a / b, b) && a / b * b == a, a, b);

    /// <summary>Next to a corner such as 0 · ∞ lies every value of that sign.</summary>
    private static Interval Rounded(double value, bool isExact, double a, double b) =>
        double.IsNaN(value)
            ? (HasSign(a) == HasSign(b) ? new Interval(0, double.PositiveInfinity) : -new Interval(0, double.PositiveInfinity))
        : isExact ? new(value, value)
        : new(Down(value), Up(value));
}
