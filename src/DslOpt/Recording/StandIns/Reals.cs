using System.Numerics;

namespace DslOpt.Recording.StandIns;

/// <summary>The functions of real numbers whose own code looks at bits, or hides a smooth formula behind tests.</summary>
internal static class Reals
{
    public static bool IsFinite<T>(T x)
        where T : IFloatingPointIeee754<T> => T.Abs(x) < T.PositiveInfinity;

    public static bool IsInfinity<T>(T x)
        where T : IFloatingPointIeee754<T> => T.Abs(x) == T.PositiveInfinity;

    public static bool IsNegative<T>(T x)
        where T : IFloatingPointIeee754<T> => x < T.Zero || (Machine.MayBeMinusZero(x) && x == T.Zero && T.One / x < T.Zero);

    public static bool IsPositive<T>(T x)
        where T : IFloatingPointIeee754<T> => !IsNegative(x);

    public static bool IsNaNOrZero<T>(T x)
        where T : IFloatingPointIeee754<T> => !(T.Abs(x) > T.Zero);

    public static T CopySign<T>(T x, T sign)
        where T : IFloatingPointIeee754<T> => T.IsNegative(sign) ? -T.Abs(x) : T.Abs(x);

    public static T MaxNumber<T>(T x, T y)
        where T : IFloatingPointIeee754<T> => IsNaN(x) ? y : IsNaN(y) ? x : T.Max(x, y);

    public static T MinNumber<T>(T x, T y)
        where T : IFloatingPointIeee754<T> => IsNaN(x) ? y : IsNaN(y) ? x : T.Min(x, y);

    /// <summary>A limit that is NaN does not act in Math.Clamp.</summary>
    public static T Clamp<T>(T x, T min, T max)
        where T : INumber<T>
    {
        if (Machine.MayBeNaN(min) || Machine.MayBeNaN(max) || !IsSigned<T>())
        {
            return Machine.Original<T>();
        }

        return min > max ? throw new ArgumentException(null, nameof(min)) : T.Min(T.Max(x, min), max);
    }

    public static T Log<T>(T x, T basis)
        where T : IFloatingPointIeee754<T> =>
        basis > T.Zero && basis != T.One && basis < T.PositiveInfinity ? T.Log(x) / T.Log(basis) : Machine.Original<T>();

    public static (T Sin, T Cos) SinCos<T>(T x)
        where T : IFloatingPointIeee754<T> => (T.Sin(x), T.Cos(x));

    public static T Hypot<T>(T x, T y)
        where T : IFloatingPointIeee754<T> => Machine.RoundedOnce(T.Sqrt((x * x) + (y * y)));

    public static T FusedMultiplyAdd<T>(T x, T y, T z)
        where T : IFloatingPointIeee754<T> => Machine.RoundedOnce((x * y) + z);

    public static T MultiplyAddEstimate<T>(T x, T y, T z)
        where T : IFloatingPointIeee754<T> => FusedMultiplyAdd(x, y, z);

    public static T SinPi<T>(T x)
        where T : IFloatingPointIeee754<T> => Machine.Approximate(T.Sin(x * T.Pi));

    public static T CosPi<T>(T x)
        where T : IFloatingPointIeee754<T> => Machine.Approximate(T.Cos(x * T.Pi));

    public static T TanPi<T>(T x)
        where T : IFloatingPointIeee754<T> => Machine.Approximate(T.Tan(x * T.Pi));

    public static (T Sin, T Cos) SinCosPi<T>(T x)
        where T : IFloatingPointIeee754<T> => (SinPi(x), CosPi(x));

    public static T ScaleB<T>(T x, int power)
        where T : IFloatingPointIeee754<T> => x * T.Pow(T.One + T.One, T.CreateChecked(power));

    public static T RootN<T>(T x, int n)
        where T : IFloatingPointIeee754<T>
    {
        if (n == 0)
        {
            return T.NaN;
        }

        var exponent = T.One / T.CreateChecked(n);
        return Machine.Approximate(n % 2 != 0 && x < T.Zero ? -T.Pow(T.Abs(x), exponent) : T.Pow(n % 2 != 0 ? T.Abs(x) : x, exponent));
    }

    private static bool IsNaN<T>(T x)
        where T : IFloatingPointIeee754<T> => Machine.MayBeNaN(x) && T.IsNaN(x);

    private static bool IsSigned<T>() => typeof(T) == typeof(double) || typeof(T) == typeof(float) || typeof(T) == typeof(int)
        || typeof(T) == typeof(long) || typeof(T) == typeof(decimal);
}
