using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Suites.Cec;

/// <summary>
/// Some scaled coordinates, read four at a time. The buffer must reach four past the end; <see cref="Keep"/> drops those lanes.
/// </summary>
internal readonly ref struct Segment
{
    private readonly ref double first;
    private readonly double scale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Segment(ref double first, int length, double scale)
    {
        this.first = ref first;
        Length = length;
        this.scale = scale;
    }

    public int Length { get; }

    public Vector256<double> this[int i]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector256.LoadUnsafe(ref first, (nuint)i) * scale;
    }

    /// <summary>The places, counted from 1, of the four coordinates from <paramref name="i"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Places(int i) => Vector256.Create((double)i) + Vector256.Create(1.0, 2, 3, 4);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int i) => Unsafe.Add(ref first, i) * scale;

    /// <summary>Each coordinate's successor, the first following the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> After(int i) => Vector256.ConditionalSelect(Inside(i + 1), this[i + 1], Vector256.Create(At(0)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Keep(int i, Vector256<double> terms) => terms & Inside(i);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Inside(int i) =>
        Vector256.GreaterThan(Vector256.Create((long)(Length - i)), Vector256<long>.Indices).AsDouble();
}
