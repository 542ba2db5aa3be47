using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace DslOpt;

/// <summary>Vector operations with one meaning on all hardware. The width is fixed at four, so results do not depend on it.</summary>
internal static class Simd
{
    public const int Width = 4;

    private static Vector256<double> MinusZero => Vector256.Create(-0.0);

    public static int RoundUp(int count) => (count + Width - 1) & -Width;

    /// <summary>Four values from a multiple of four on, in an array whose length is one too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(double[] padded, int index) => Vector256.LoadUnsafe(ref padded[index]);

    /// <summary>The greater of the two; NaN in <paramref name="x"/> gives the floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> AtLeast(Vector256<double> x, Vector256<double> floor) =>
        Avx.IsSupported ? Avx.Max(x, floor) : Vector256.ConditionalSelect(Vector256.GreaterThan(x, floor), x, floor);

    /// <summary>The lesser of the two; NaN in <paramref name="x"/> gives the ceiling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> AtMost(Vector256<double> x, Vector256<double> ceiling) =>
        Avx.IsSupported ? Avx.Min(x, ceiling) : Vector256.ConditionalSelect(Vector256.LessThan(x, ceiling), x, ceiling);

    /// <summary>As <see cref="Math.Min(double, double)"/>. The vector's own heeds NaN and -0 only from .NET 9 on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Min(Vector256<double> a, Vector256<double> b) => AtMost(a, b) | AtMost(b, a);

    /// <summary>As <see cref="Math.Max(double, double)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Max(Vector256<double> a, Vector256<double> b) => Min(a ^ MinusZero, b ^ MinusZero) ^ MinusZero;

    /// <summary>NaN gives the lower bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Clip(Vector256<double> x, Vector256<double> lower, Vector256<double> upper) =>
        AtMost(AtLeast(x, lower), upper);

    /// <summary>Writes the columns of four rows to four consecutive vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(
        Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d, ref Vector256<double> columns)
    {
        if (Avx.IsSupported)
        {
            var (abEven, abOdd) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b));
            var (cdEven, cdOdd) = (Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
            columns = Avx.Permute2x128(abEven, cdEven, 0x20);
            Unsafe.Add(ref columns, 1) = Avx.Permute2x128(abOdd, cdOdd, 0x20);
            Unsafe.Add(ref columns, 2) = Avx.Permute2x128(abEven, cdEven, 0x31);
            Unsafe.Add(ref columns, 3) = Avx.Permute2x128(abOdd, cdOdd, 0x31);
            return;
        }

        columns = Vector256.Create(a[0], b[0], c[0], d[0]);
        Unsafe.Add(ref columns, 1) = Vector256.Create(a[1], b[1], c[1], d[1]);
        Unsafe.Add(ref columns, 2) = Vector256.Create(a[2], b[2], c[2], d[2]);
        Unsafe.Add(ref columns, 3) = Vector256.Create(a[3], b[3], c[3], d[3]);
    }
}
