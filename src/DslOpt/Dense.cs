using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt;

/// <summary>Arithmetic on vectors of any length. Short ones skip the SIMD loop, so small problems never wait for it to be compiled.</summary>
internal static class Dense
{
    private const int ShortLength = 12;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (sum, i) = (0.0, 0);
        if (a.Length >= ShortLength)
        {
            (sum, i) = (DotBlocks(a, b), a.Length & -Simd.Width);
        }

        for (; i < a.Length; i++)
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
        var i = 0;
        if (target.Length >= ShortLength)
        {
            AddBlocks(target, factor, source);
            i = target.Length & -Simd.Width;
        }

        for (; i < target.Length; i++)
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
    private static double DotBlocks(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> x = MemoryMarshal.Cast<double, Vector256<double>>(a), y = MemoryMarshal.Cast<double, Vector256<double>>(b[..a.Length]);
        var sum = Vector256<double>.Zero;
        for (var i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return (sum[0] + sum[1]) + (sum[2] + sum[3]);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddBlocks(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var x = MemoryMarshal.Cast<double, Vector256<double>>(target);
        var y = MemoryMarshal.Cast<double, Vector256<double>>(source[..target.Length]);
        for (var i = 0; i < x.Length; i++)
        {
            x[i] += factor * y[i];
        }
    }
}
