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
}
