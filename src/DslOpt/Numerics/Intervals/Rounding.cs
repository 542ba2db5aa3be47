// The analyzers compile this file too, under a namespace of their own.
#if NETSTANDARD
namespace DslOpt.Generators.Intervals;
#else
namespace DslOpt.Intervals;
#endif

/// <summary>
/// Directed rounding, for which .NET has no mode. An exact result is left alone, so that a limit which is just met stays provable.
/// </summary>
internal static class Rounding
{
    /// <summary>2⁻⁴⁹, at least eight units in the last place: what another machine's math library may differ by.</summary>
    private const double LibraryError = 1.0 / (1L << 49);

    private const long LowHalf = (1L << 27) - 1;

    public static bool HasSign(double value) => BitConverter.DoubleToInt64Bits(value) < 0;

    /// <summary>Takes −0 as below 0, which <see cref="Math.Min(double, double)"/> does not on .NET Framework.</summary>
    public static double Least(double a, double b) => a < b || (a == b && HasSign(a)) ? a : b;

    public static double Greatest(double a, double b) => a > b || (a == b && HasSign(b)) ? a : b;

    /// <summary>The next double below. Zero and infinity stay: an underflow or overflow is what C# computes too.</summary>
    public static double Down(double value) => value == 0 || double.IsInfinity(value)
        ? value
        : BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) + (value > 0 ? -1 : 1));

    public static double Up(double value) => -Down(-value);

    /// <summary>Knuth's two-sum gives the rounding error of an addition exactly.</summary>
    public static double SumError(double a, double b, double sum)
    {
        var share = sum - a;
        return a - (sum - share) + (b - share);
    }

    /// <summary>Two factors of at most 26 significant bits have an exact product.</summary>
    public static bool AreShort(double a, double b) =>
        ((BitConverter.DoubleToInt64Bits(a) | BitConverter.DoubleToInt64Bits(b)) & LowHalf) == 0;

    /// <summary>Below whatever a math library returns in place of <paramref name="value"/>.</summary>
    public static double WellBelow(double value) =>
        value == 0 || double.IsInfinity(value) ? value : Down(value - (Math.Abs(value) * LibraryError));

    public static double WellAbove(double value) => -WellBelow(-value);
}
