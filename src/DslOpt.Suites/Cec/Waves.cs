using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Suites.Cec;

/// <summary>Sines in half turns, whose range reduction is one exact subtraction.</summary>
internal static class Waves
{
    // Adding this rounds to a whole number, which then stands in the lowest bits.
    private const double Rounder = 3L << 51;

    // The Taylor series of sin(πr). For |r| ≤ ½ the first term left out is below 3e-16.
    private const double Step = -Math.PI * Math.PI;
    private const double C1 = Math.PI, C3 = C1 * Step
        / (2 * 3), C5 = C3 * Step / (4 * 5), C7 = C5 * Step / (6 * 7), C9 = C7 * Step / (8 * 9);
    private const double C11 = C9 * Step
        / (10 * 11), C13 = C11 * Step / (12 * 13), C15 = C13 * Step / (14 * 15), C17 = C15 * Step / (16 * 17), C19 = C17 * Step / (18 * 19);

    /// <summary>sin(πx) for |x| below 2⁵¹.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> SinPi(Vector256<double> x)
    {
        var rounded = x + Vector256.Create(Rounder);
        return Series(x - (rounded - Vector256.Create(Rounder))) ^ (rounded.AsUInt64() << 63).AsDouble();
    }

    /// <summary>sin²(πx), which is also (1 − cos(2πx))/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> SinPiSquared(Vector256<double> x)
    {
        var sine = Series(x - Vector256.Round(x));
        return sine * sine;
    }

    /// <summary>Odd and even terms are summed apart, which halves the chain of dependent operations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Series(Vector256<double> r)
    {
        var square = r * r;
        var fourth = square * square;
        var low = Next(Next(Next(Next(Vector256.Create(C17), fourth, C13), fourth, C9), fourth, C5), fourth, C1);
        var high = Next(Next(Next(Next(Vector256.Create(C19), fourth, C15), fourth, C11), fourth, C7), fourth, C3);
        return r * Vector256.MultiplyAddEstimate(high, square, low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Next(Vector256<double> sum, Vector256<double> power, double coefficient) =>
        Vector256.MultiplyAddEstimate(sum, power, Vector256.Create(coefficient));
}
