using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>A column to a finite constant power other than 0 and 1. Squares, roots and reciprocals are powers too.</summary>
internal sealed class PowerTerm(int result, int argument, double exponent) : CurveTerm(result, argument)
{
    private readonly bool isWhole = double.IsInteger(exponent);
    private readonly bool isEven = double.IsEvenInteger(exponent);

    public double Exponent => exponent;

    protected override double Value(double x) => exponent switch
    {
        2 => x * x,
        3 => x * x * x,
        -1 => 1 / x,
        0.5 => Math.Sqrt(x),
        _ => Math.Pow(x, exponent),
    };

    protected override double Slope(double x) => x == 0 ? (exponent > 1 ? 0 : double.NaN) : exponent * Value(x) / x;

    protected override Interval Over(Interval x) => exponent switch
    {
        2 => x.Square(),
        -1 => Interval.Of(1) / x,
        0.5 when !double.IsNegativeInfinity(x.Low) => Functions.Sqrt(x),
        _ => Functions.Pow(x, Interval.Of(exponent)),
    };

    protected override int Bend(Interval x)
    {
        if (x.Low >= 0)
        {
            return exponent is > 0 and < 1 ? -1 : 1;
        }

        if (isWhole && x.High <= 0)
        {
            return isEven ? 1 : -1;
        }

        return isEven && exponent > 0 ? 1 : 0;
    }

    protected override Interval Slopes(Interval x) => isWhole && exponent > 0 ? SlopesAroundZero(x) : Interval.NaN;

    protected override void NarrowArgument(Ranges ranges, Interval result)
    {
        var positive = Roots(result);
        var negative = isEven ? -positive : isWhole ? -Roots(-result) : Interval.Nothing;

        // The one negative number with a fractional power is −∞.
        if (!isWhole && ranges.Columns[Argument].MayBeInfinite && (exponent > 0 ? result.High == Infinity : result.HasZero))
        {
            negative = new(-Infinity, -Infinity);
        }

        LimitToEither(ranges, Argument, positive, negative);
    }

    /// <summary>The numbers from 0 on whose power lies in the range.</summary>
    private Interval Roots(Interval powers)
    {
        if (powers.High < 0)
        {
            return Interval.Nothing;
        }

        var (first, second) = (Root(Math.Max(powers.Low, 0)), Root(powers.High));
        var roots = Unrounded(exponent > 0 ? new(first, second) : new(second, first), InverseDoubt * Math.Max(1, 1 / Math.Abs(exponent)));
        return new(Math.Max(roots.Low, 0), roots.High);
    }

    private double Root(double power) => exponent switch
    {
        2 => Math.Sqrt(power),
        -1 => 1 / power,
        0.5 => power * power,
        _ => Math.Pow(power, 1 / exponent),
    };
}
