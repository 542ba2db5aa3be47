using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.CompilerServices;

/// <summary>The operations on four candidates at once that <see cref="Vector256"/> lacks.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Lanes
{
    /// <summary>A function in each lane. Exp, Log, Sin and Cos may differ from <see cref="Math"/> in the last places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Apply(MathFunction function, Vector256<double> x, Vector256<double> y = default) => function switch
    {
        MathFunction.Exp => Exp(x),
        MathFunction.Log => Log(x),
        MathFunction.Sin => Sin(x),
        MathFunction.Cos => Cos(x),
        _ => OneByOne(function, x, y),
    };

    /// <summary><see cref="Math.Min(double, double)"/> in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Min(Vector256<double> x, Vector256<double> y) => Simd.Min(x, y);

    /// <summary><see cref="Math.Max(double, double)"/> in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Max(Vector256<double> x, Vector256<double> y) => Simd.Max(x, y);

    /// <summary><see cref="Math.Round(double)"/> in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Round(Vector256<double> x) => Vector256.Round(x);

    /// <summary><see cref="Math.Truncate(double)"/> in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Truncate(Vector256<double> x) => Vector256.Truncate(x);

    /// <summary>A function in each lane, to the bit as <see cref="Math"/> gives it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Exactly(MathFunction function, Vector256<double> x, Vector256<double> y = default) =>
        OneByOne(function, x, y);

    /// <summary>
    /// <paramref name="x"/> to a negative <paramref name="exponent"/>, given its positive
    /// <paramref name="power"/>, which may have overflowed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Reciprocal(Vector256<double> power, Vector256<double> x, int exponent) =>
        Vector256.LessThanAll(Vector256.Abs(power), Vector256.Create(double.PositiveInfinity))
            ? Vector256<double>.One / power
            : WithOverflows(power, x, exponent);

    /// <summary><see cref="Verdict.Settle"/> in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Settle(Vector256<double> holds, Vector256<double> margin)
    {
        var isMet = Vector256.GreaterThanOrEqual(margin, Vector256<double>.Zero);
        var failing = Vector256.ConditionalSelect(
            isMet, Vector256.Create(Verdict.JustFails), Simd.AtLeast(margin, Vector256.Create(double.NegativeInfinity)));
        return Vector256.ConditionalSelect(holds, margin & isMet, failing);
    }

    /// <summary>A table's entry in each lane, or 0 where the index is out of range.</summary>
    public static Vector256<double> Gather<T>(T[]? table, Vector256<double> index)
        where T : struct, System.Numerics.INumberBase<T> =>
        Vector256.Create(
            Element(table, (int)index[0]), Element(table, (int)index[1]), Element(table, (int)index[2]), Element(table, (int)index[3]));

    /// <summary>
    /// A table's entry, or 0 if the index is out of range: formulas compute both sides of a condition, so they must not throw.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Element<T>(T[]? table, int index)
        where T : struct, System.Numerics.INumberBase<T> =>
        table is not null && (uint)index < (uint)table.Length ? double.CreateTruncating(table[index]) : 0;

    /// <summary>A lane's value must not depend on its neighbours, so only those that overflowed are computed anew.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> WithOverflows(Vector256<double> power, Vector256<double> x, double exponent) =>
        Vector256.ConditionalSelect(
            Vector256.IsInfinity(power), OneByOne(MathFunction.Pow, x, Vector256.Create(exponent)), Vector256<double>.One / power);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> Exp(Vector256<double> x) => Vector256.Exp(x);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> Log(Vector256<double> x) => Vector256.Log(x);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> Sin(Vector256<double> x) => Vector256.Sin(x);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> Cos(Vector256<double> x) => Vector256.Cos(x);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> OneByOne(MathFunction function, Vector256<double> x, Vector256<double> y) => Vector256.Create(
        MathFunctions.Value(function, x[0], y[0]),
        MathFunctions.Value(function, x[1], y[1]),
        MathFunctions.Value(function, x[2], y[2]),
        MathFunctions.Value(function, x[3], y[3]));
}
