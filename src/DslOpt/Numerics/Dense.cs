using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt;

/// <summary>
/// Arithmetic on vectors of any length. Short ones skip the SIMD loop, so small problems never wait for it to be compiled.
/// </summary>
internal static class Dense
{
    private const int ShortLength = 12;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (a.Length >= ShortLength)
        {
            return LongDot(a, b);
        }

        // Slicing once spares the loop its bounds checks.
        var sum = 0.0;
        b = b[..a.Length];
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    public static double MaxAbs(ReadOnlySpan<double> a)
    {
        var largest = 0.0;
        foreach (var value in a)
        {
            // Math.Max would do, but its care for signed zeros makes each step wait several cycles for the last.
            if (!(Math.Abs(value) <= largest) && !double.IsNaN(largest))
            {
                largest = Math.Abs(value);
            }
        }

        return largest;
    }

    /// <summary>target += factor·source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        if (target.Length >= ShortLength)
        {
            LongAdd(target, factor, source);
            return;
        }

        source = source[..target.Length];
        for (var i = 0; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    /// <summary>target = factor·source.</summary>
    public static void Scale(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        for (var i = 0; i < target.Length; i++)
        {
            target[i] = factor * source[i];
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double LongDot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var x = MemoryMarshal.Cast<double, Vector256<double>>(a);
        var y = MemoryMarshal.Cast<double, Vector256<double>>(b[..a.Length]);
        var sum = Vector256<double>.Zero;
        for (var i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        var total = (sum[0] + sum[1]) + (sum[2] + sum[3]);
        for (var i = a.Length & -Simd.Width; i < a.Length; i++)
        {
            total += a[i] * b[i];
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void LongAdd(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var x = MemoryMarshal.Cast<double, Vector256<double>>(target);
        var y = MemoryMarshal.Cast<double, Vector256<double>>(source[..target.Length]);
        for (var i = 0; i < x.Length; i++)
        {
            x[i] += factor * y[i];
        }

        Add(target[(target.Length & -Simd.Width)..], factor, source[(target.Length & -Simd.Width)..]);
    }
}
