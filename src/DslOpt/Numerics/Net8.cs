#if !NET10_0_OR_GREATER
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace System;

/// <summary>The members of later frameworks that the libraries use, for .NET 8.</summary>
internal static class Net8
{
    public static IEnumerable<(int Index, T Item)> Index<T>(this IEnumerable<T> items) => items.Select((item, index) => (index, item));

    public static IEnumerable<KeyValuePair<TKey, int>> CountBy<T, TKey>(this IEnumerable<T> items, Func<T, TKey> keyOf) =>
        items.GroupBy(keyOf, (key, group) => KeyValuePair.Create(key, group.Count()));

    public static bool StartsWith(this ReadOnlySpan<char> text, char first) => !text.IsEmpty && text[0] == first;

    public static bool EndsWith(this ReadOnlySpan<char> text, char last) => !text.IsEmpty && text[^1] == last;

    extension(double)
    {
        public static double MinNative(double a, double b) => a < b ? a : b;

        public static double MaxNative(double a, double b) => a > b ? a : b;

        public static double ClampNative(double value, double min, double max) => MinNative(MaxNative(value, min), max);

        public static T ConvertToIntegerNative<T>(double value)
            where T : IBinaryInteger<T> => T.CreateTruncating((long)value);
    }

    extension(Convert)
    {
        public static string ToHexStringLower(ReadOnlySpan<byte> bytes) => Convert.ToHexString(bytes).ToLowerInvariant();

        public static string ToHexStringLower(byte[] bytes, int first, int count) => ToHexStringLower(bytes.AsSpan(first, count));
    }

    extension(Delegate call)
    {
        public bool HasSingleTarget => call.GetInvocationList().Length == 1;
    }

    extension(Array)
    {
        [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The caller has the array's type, so its code exists.")]
        public static Array CreateInstanceFromArrayType(Type arrayType, params int[] lengths) =>
            Array.CreateInstance(arrayType.GetElementType()!, lengths);
    }

    extension(RuntimeHelpers)
    {
        [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Only code that has IL to read asks for it.")]
        [UnconditionalSuppressMessage("Trimming", "IL2060", Justification = "SizeOf needs no members of its type.")]
        public static int SizeOf(RuntimeTypeHandle type) =>
            (int)typeof(Unsafe).GetMethod(nameof(Unsafe.SizeOf))!.MakeGenericMethod(Type.GetTypeFromHandle(type)!).Invoke(null, null)!;
    }

    extension<T>(Vector256<T>)
        where T : struct, INumber<T>
    {
        public static Vector256<T> Indices => Counting<T>.Indices;
    }

    extension(Vector256)
    {
        public static Vector256<double> Exp(Vector256<double> x) => Each(x, Math.Exp);

        public static Vector256<double> Log(Vector256<double> x) => Each(x, Math.Log);

        public static Vector256<double> Sin(Vector256<double> x) => Each(x, Math.Sin);

        public static Vector256<double> Cos(Vector256<double> x) => Each(x, Math.Cos);

        public static Vector256<double> Round(Vector256<double> x) => Avx.IsSupported ? Avx.RoundToNearestInteger(x) : Each(x, Math.Round);

        public static Vector256<double> Truncate(Vector256<double> x) => Avx.IsSupported ? Avx.RoundToZero(x) : Each(x, Math.Truncate);

        public static Vector256<double> IsInfinity(Vector256<double> x) =>
            Vector256.Equals(Vector256.Abs(x), Vector256.Create(double.PositiveInfinity));

        public static Vector256<double> MinNative(Vector256<double> a, Vector256<double> b) => Vector256.Min(a, b);

        public static Vector256<double> MaxNative(Vector256<double> a, Vector256<double> b) => Vector256.Max(a, b);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> MultiplyAddEstimate(Vector256<double> a, Vector256<double> b, Vector256<double> sum) =>
            Fma.IsSupported ? Fma.MultiplyAdd(a, b, sum)
            : !AdvSimd.Arm64.IsSupported ? (a * b) + sum
            : Vector256.Create(
                AdvSimd.Arm64.FusedMultiplyAdd(sum.GetLower(), a.GetLower(), b.GetLower()),
                AdvSimd.Arm64.FusedMultiplyAdd(sum.GetUpper(), a.GetUpper(), b.GetUpper()));
    }

    private static Vector256<double> Each(Vector256<double> x, Func<double, double> f) =>
        Vector256.Create(f(x[0]), f(x[1]), f(x[2]), f(x[3]));

    private static class Counting<T>
        where T : struct, INumber<T>
    {
        public static readonly Vector256<T> Indices =
            Vector256.Create(Enumerable.Range(0, Vector256<T>.Count).Select(T.CreateChecked).ToArray());
    }
}
#endif
