using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;
using static DslOpt.CompilerServices.MathFunction;

namespace DslOpt.Proving;

/// <summary>A continuous function of <see cref="Math"/> that takes one argument.</summary>
internal sealed class FunctionTerm(int result, int argument, MathFunction function) : CurveTerm(result, argument)
{
    // Nearer to 1, or farther out on tanh, the formula for the slope loses digits by cancellation.
    // Beyond 1 it would give a slope where the curve has none.
    private const double NearOne = 0.01;
    private const double FlatTanh = 2;

    /// <summary>The error of an angle that is moved by whole turns, up to the largest angle that is moved.</summary>
    private const double AngleDoubt = 1e-9;
    private const double LargestAngle = 1e4;

    public MathFunction Function => function;

    public override int Kink => function == Abs ? Operands[0] : -1;

    protected override double Value(double x) => MathFunctions.Value(function, x, 0);

    protected override double Slope(double x)
    {
        var isInexact = function switch
        {
            Asin or Acos or Atanh => Math.Abs(x) > 1 - NearOne,
            Acosh => x < 1 + NearOne,
            Tanh => Math.Abs(x) > FlatTanh,
            _ => false,
        };
        return isInexact ? double.NaN : MathFunctions.FirstSlope(function, x, 0, Value(x));
    }

    protected override Interval Over(Interval x) => Enclosures.Of(function, x, x);

    protected override int Bend(Interval x) => function switch
    {
        Abs or Exp or Cosh => 1,
        Log or Log2 or Log10 => x.Low >= 0 ? -1 : 0,
        Acosh => x.Low >= 1 ? -1 : 0,
        Sinh or Asin or Atanh => SignOf(x),
        Cbrt or Atan or Tanh or Asinh or Acos => -SignOf(x),
        Sin or Cos => -SignOf(Over(x)),
        _ => Over(x) is { HasInfinity: false } tangents ? SignOf(tangents) : 0,
    };

    protected override Interval Slopes(Interval x) => function switch
    {
        Sin => Enclosures.Of(Cos, x, x),
        Cos => -Enclosures.Of(Sin, x, x),
        Tan => Interval.Of(1) + Over(x).Square() is { HasInfinity: false } slopes ? slopes : Interval.NaN,
        Tanh => new(0, 1),
        Sinh or Asin or Atanh or Atan or Asinh or Acos => SlopesAroundZero(x),
        _ => Interval.NaN,
    };

    protected override void NarrowArgument(Ranges ranges, Interval result)
    {
        if (function is Sin or Cos)
        {
            NarrowAngle(ranges, result);
            return;
        }

        var inverse = Unrounded(Inverse(result), InverseDoubt);
        LimitToEither(ranges, Argument, inverse, function is Abs or Cosh ? -inverse : Interval.Nothing);
    }

    private static int SignOf(Interval x) => x.Low >= 0 ? 1 : x.High <= 0 ? -1 : 0;

    private static Interval Rising(MathFunction inverse, Interval y, double from, double to) => new(
        y.Low <= from ? -Infinity : MathFunctions.Value(inverse, Math.Min(y.Low, to), 0),
        y.High >= to ? Infinity : MathFunctions.Value(inverse, Math.Max(y.High, from), 0));

    private Interval Inverse(Interval y) => function switch
    {
        Abs => y,
        Exp => Rising(Log, y, 0, Infinity),
        Log => new(Math.Exp(y.Low), Math.Exp(y.High)),
        Log2 => new(Math.Pow(2, y.Low), Math.Pow(2, y.High)),
        Log10 => new(Math.Pow(10, y.Low), Math.Pow(10, y.High)),
        Cbrt => new(y.Low * y.Low * y.Low, y.High * y.High * y.High),
        Sinh => Rising(Asinh, y, -Infinity, Infinity),
        Asinh => Rising(Sinh, y, -Infinity, Infinity),
        Tanh => Rising(Atanh, y, -1, 1),
        Atanh => Rising(Tanh, y, -Infinity, Infinity),
        Atan => Rising(Tan, y, -Math.PI / 2, Math.PI / 2),
        Asin => Overlap(Rising(Sin, y, -Math.PI / 2, Math.PI / 2), new(-1, 1)),
        Acos => new(Math.Cos(Math.Min(y.High, Math.PI)), Math.Cos(Math.Max(y.Low, 0))),
        Cosh => new(Math.Acosh(Math.Max(y.Low, 1)), Math.Acosh(Math.Max(y.High, 1))),
        Acosh => new(Math.Cosh(Math.Max(y.Low, 0)), Math.Cosh(y.High)),
        _ => new(-Infinity, Infinity),
    };

    /// <summary>Moves each end inwards to the nearest angle whose distance from a crest gives a value in the range.</summary>
    private void NarrowAngle(Ranges ranges, Interval result)
    {
        var angle = ranges.Of[Argument];
        if (ranges.IsEmpty || angle.Low < -LargestAngle || angle.High > LargestAngle)
        {
            return;
        }

        var crest = function == Sin ? Math.PI / 2 : 0;
        var nearest = Math.Acos(Math.Clamp(result.High, -1, 1)) - AngleDoubt;
        var farthest = Math.Acos(Math.Clamp(result.Low, -1, 1)) + AngleDoubt;
        var low = crest + FirstAngleFrom(angle.Low - crest, nearest, farthest) - AngleDoubt;
        var high = crest - FirstAngleFrom(crest - angle.High, nearest, farthest) + AngleDoubt;
        ranges.Limit(Argument, low, high);
    }

    private static double FirstAngleFrom(double start, double nearest, double farthest)
    {
        var crest = Math.Tau * Math.Floor(start / Math.Tau);
        if (start - crest <= farthest)
        {
            return Math.Max(start, crest + nearest);
        }

        return start - crest <= Math.Tau - nearest ? Math.Max(start, crest + Math.Tau - farthest) : crest + Math.Tau + nearest;
    }
}
