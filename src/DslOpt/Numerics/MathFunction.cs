using System.ComponentModel;

namespace DslOpt.CompilerServices;

#pragma warning disable CS1591 // Each member is the method of System.Math with the same name.

/// <summary>The functions of <see cref="Math"/> that the formula path knows, and the <c>%</c> operator.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum MathFunction
{
    Abs, Sqrt, Cbrt, Floor, Ceiling, Truncate, Round,
    Exp, Log, Log2, Log10,
    Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh,
    Min, Max, Pow, Atan2, Remainder,
}

#pragma warning restore CS1591

/// <summary>The value and the slopes of each <see cref="MathFunction"/>.</summary>
internal static class MathFunctions
{
    public static double Value(MathFunction function, double x, double y) => function switch
    {
        MathFunction.Abs => Math.Abs(x),
        MathFunction.Sqrt => Math.Sqrt(x),
        MathFunction.Cbrt => Math.Cbrt(x),
        MathFunction.Floor => Math.Floor(x),
        MathFunction.Ceiling => Math.Ceiling(x),
        MathFunction.Truncate => Math.Truncate(x),
        MathFunction.Round => Math.Round(x),
        MathFunction.Exp => Math.Exp(x),
        MathFunction.Log => Math.Log(x),
        MathFunction.Log2 => Math.Log2(x),
        MathFunction.Log10 => Math.Log10(x),
        MathFunction.Sin => Math.Sin(x),
        MathFunction.Cos => Math.Cos(x),
        MathFunction.Tan => Math.Tan(x),
        MathFunction.Asin => Math.Asin(x),
        MathFunction.Acos => Math.Acos(x),
        MathFunction.Atan => Math.Atan(x),
        MathFunction.Sinh => Math.Sinh(x),
        MathFunction.Cosh => Math.Cosh(x),
        MathFunction.Tanh => Math.Tanh(x),
        MathFunction.Asinh => Math.Asinh(x),
        MathFunction.Acosh => Math.Acosh(x),
        MathFunction.Atanh => Math.Atanh(x),
        MathFunction.Min => Math.Min(x, y),
        MathFunction.Max => Math.Max(x, y),
        MathFunction.Pow => Math.Pow(x, y),
        MathFunction.Atan2 => Math.Atan2(x, y),
        _ => x % y,
    };

    /// <summary>
    /// The slope along the first argument, given the function's <paramref name="value"/> there. At a kink, that of one side.
    /// </summary>
    public static double FirstSlope(MathFunction function, double x, double y, double value) => function switch
    {
        MathFunction.Abs => x < 0 ? -1 : 1,
        MathFunction.Sqrt => 0.5 / value,
        MathFunction.Cbrt => 1 / (3 * value * value),
        MathFunction.Exp => value,
        MathFunction.Log => 1 / x,
        MathFunction.Log2 => 1 / (x * Math.Log(2)),
        MathFunction.Log10 => 1 / (x * Math.Log(10)),
        MathFunction.Sin => Math.Cos(x),
        MathFunction.Cos => -Math.Sin(x),
        MathFunction.Tan => 1 + (value * value),
        MathFunction.Asin => 1 / Math.Sqrt(1 - (x * x)),
        MathFunction.Acos => -1 / Math.Sqrt(1 - (x * x)),
        MathFunction.Atan => 1 / (1 + (x * x)),
        MathFunction.Sinh => Math.Cosh(x),
        MathFunction.Cosh => Math.Sinh(x),
        MathFunction.Tanh => 1 - (value * value),
        MathFunction.Asinh => 1 / Math.Sqrt((x * x) + 1),
        MathFunction.Acosh => 1 / Math.Sqrt((x * x) - 1),
        MathFunction.Atanh => 1 / (1 - (x * x)),
        MathFunction.Min or MathFunction.Max => value == x ? 1 : 0,
        MathFunction.Pow => y == 0 ? 0 : y * Math.Pow(x, y - 1),
        MathFunction.Atan2 => y / ((x * x) + (y * y)),
        MathFunction.Remainder => 1,
        _ => 0,
    };

    public static double SecondSlope(MathFunction function, double x, double y, double value) => function switch
    {
        MathFunction.Min or MathFunction.Max => value == x ? 0 : 1,
        MathFunction.Pow => value == 0 ? 0 : value * Math.Log(x),
        MathFunction.Atan2 => -x / ((x * x) + (y * y)),
        MathFunction.Remainder => -Math.Round((x - value) / y),
        _ => 0,
    };

    /// <summary>The second derivative along the first argument, given the <paramref name="value"/> and the first slope there.</summary>
    public static double FirstCurvature(MathFunction function, double x, double y, double value, double slope) => function switch
    {
        MathFunction.Sqrt => -0.5 * slope / x,
        MathFunction.Cbrt => -2 * slope / (3 * x),
        MathFunction.Exp or MathFunction.Sinh or MathFunction.Cosh => value,
        MathFunction.Log or MathFunction.Log2 or MathFunction.Log10 => -slope / x,
        MathFunction.Sin or MathFunction.Cos => -value,
        MathFunction.Tan => 2 * value * slope,
        MathFunction.Asin or MathFunction.Acos => x * slope * slope * slope,
        MathFunction.Atan => -2 * x * slope * slope,
        MathFunction.Tanh => -2 * value * slope,
        MathFunction.Asinh or MathFunction.Acosh => -x * slope * slope * slope,
        MathFunction.Atanh => 2 * x * slope * slope,
        MathFunction.Pow => x != 0 ? (y - 1) * slope / x : y == 2 ? 2 : 0,
        MathFunction.Atan2 => -2 * x * slope / ((x * x) + (y * y)),
        _ => 0,
    };

    /// <summary>The second derivatives that involve the second argument.</summary>
    public static (double Mixed, double Second) SecondCurvatures(MathFunction function, double x, double y, double value)
    {
        var squared = (x * x) + (y * y);
        return function switch
        {
            MathFunction.Pow when x > 0 => (value / x * (1 + (y * Math.Log(x))), value * Math.Log(x) * Math.Log(x)),
            MathFunction.Atan2 => (((x * x) - (y * y)) / (squared * squared), 2 * x * y / (squared * squared)),
            _ => (0, 0),
        };
    }

    /// <summary>It is constant between its jumps.</summary>
    public static bool IsStep(MathFunction function) => function is >= MathFunction.Floor and <= MathFunction.Round;

    /// <summary>It is continuous, and straight but for one corner.</summary>
    public static bool IsKink(MathFunction function) => function is MathFunction.Abs or MathFunction.Min or MathFunction.Max;
}
