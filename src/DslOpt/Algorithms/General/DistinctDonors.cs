using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>For each member, three random others that all differ, drawn eight members at a time.</summary>
internal sealed class DistinctDonors(RandomSource random, int size)
{
    private const int Width = 8;

    private readonly int stride = (size + Width - 1) & -Width;
    private readonly int[] donors = new int[3 * ((size + Width - 1) & -Width)];

    public ReadOnlySpan<int> First => new(donors, 0, size);

    public ReadOnlySpan<int> Second => new(donors, stride, size);

    public ReadOnlySpan<int> Third => new(donors, 2 * stride, size);

    [MethodImpl(Jit.Kernel)]
    public void Draw()
    {
        var blocks = MemoryMarshal.Cast<int, Vector256<ulong>>(donors.AsSpan());
        random.Fill(blocks);
        var count = stride / Width;
        var member = Vector256<int>.Indices;
        for (var b = 0; b < count; b++, member += Vector256.Create(Width))
        {
            // Each draw is from a range shorter by the numbers taken, and then steps over them in ascending order.
            var first = Skip(Below(blocks[b], size - 1), member);
            var (low, high) = (Vector256.Min(member, first), Vector256.Max(member, first));
            var second = Skip(Skip(Below(blocks[count + b], size - 2), low), high);
            var middle = Vector256.Min(Vector256.Max(second, low), high);
            var drawn = Below(blocks[(2 * count) + b], size - 3);
            var third = Skip(Skip(Skip(drawn, Vector256.Min(low, second)), middle), Vector256.Max(high, second));
            (blocks[b], blocks[count + b], blocks[(2 * count) + b]) = (first.AsUInt64(), second.AsUInt64(), third.AsUInt64());
        }
    }

    /// <summary>The upper halves of the products of 32 random bits and the count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Below(Vector256<ulong> bits, int count)
    {
        var (factor, lowerHalf) = (Vector256.Create((ulong)count), Vector256.Create((ulong)uint.MaxValue));
        return ((((bits & lowerHalf) * factor) >>> 32) | Vector256.AndNot((bits >>> 32) * factor, lowerHalf)).AsInt32();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Skip(Vector256<int> value, Vector256<int> taken) => value - Vector256.GreaterThanOrEqual(value, taken);
}
