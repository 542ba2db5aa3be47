using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>The seeded random numbers of one run: four xoshiro256++ streams side by side. The same on all hardware.</summary>
public sealed class RandomSource
{
    internal const double UnitStep = 1.0 / (1UL << 53);
    private const int BufferLength = 128;

    private readonly ulong[] buffer = new ulong[BufferLength];
    private int used;
    private Vector256<ulong> s0, s1, s2, s3;

    internal RandomSource(ulong seed)
    {
        var state = new ulong[16];
        foreach (ref var word in state.AsSpan())
        {
            word = SplitMix(ref seed);
        }

        (s0, s1, s2, s3) = (
            Vector256.LoadUnsafe(ref state[0]),
            Vector256.LoadUnsafe(ref state[4]),
            Vector256.LoadUnsafe(ref state[8]),
            Vector256.LoadUnsafe(ref state[12]));
    }

    /// <summary>A uniform number in [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)(NextBits() >> 11) * UnitStep;

    /// <summary>A uniform number between <paramref name="min"/> and <paramref name="max"/>.</summary>
    public double NextDouble(double min, double max) => min + ((max - min) * NextDouble());

    /// <summary>A uniform whole number from 0 to <paramref name="count"/> − 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int count) => Below(NextBits(), count);

    /// <summary>A standard normal number.</summary>
    public double NextNormal() => Ziggurat.Sample(this);

    /// <summary>Fills <paramref name="values"/> with uniform numbers in [0, 1).</summary>
    public void Fill(Span<double> values)
    {
        var whole = values.Length & ~3;
        var bits = MemoryMarshal.Cast<double, Vector256<ulong>>(values[..whole]);
        Fill(bits);
        foreach (ref var block in bits)
        {
            block = ToUnit(block).AsUInt64();
        }

        foreach (ref var value in values[whole..])
        {
            value = NextDouble();
        }
    }

    /// <summary>Puts <paramref name="values"/> in a uniformly random order.</summary>
    public void Shuffle(Span<int> values)
    {
        for (var i = values.Length - 1; i > 0;)
        {
            foreach (var bits in Take(i))
            {
                var k = Below(bits, i + 1);
                (values[i], values[k]) = (values[k], values[i]);
                i--;
            }
        }
    }

    /// <summary>
    /// The next results of <see cref="NextBits"/>: at least one, and as many up to <paramref name="most"/> as are at hand.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ReadOnlySpan<ulong> Take(int most)
    {
        var place = used & (BufferLength - 1);
        if (place == 0)
        {
            Refill();
        }

        var taken = buffer.AsSpan(place, Math.Min(most, BufferLength - place));
        used += taken.Length;
        return taken;
    }

    /// <summary>Uniform below <paramref name="count"/>, other than <paramref name="taken"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int NextOther(int count, int taken) => Skip(Next(count - 1), taken);

    /// <summary>Uniform below <paramref name="count"/>, other than two different numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int NextOther(int count, int first, int second)
    {
        var swap = (first ^ second) & ((second - first) >> 31);
        return Skip(Skip(Next(count - 2), first ^ swap), second ^ swap);
    }

    /// <summary>A standard Cauchy number, as the slope of a uniform point in the half disc: cheaper than a tangent.</summary>
    internal double NextCauchy()
    {
        while (true)
        {
            var bits = NextBits();
            double x = (int)bits, y = (bits >> 33) + 0.5;
            if ((x * x) + (y * y) < 1UL << 62)
            {
                return x / y;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ulong NextBits()
    {
        var place = used++ & (BufferLength - 1);
        if (place == 0)
        {
            Refill();
        }

        return Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(buffer), place);
    }

    [MethodImpl(Jit.Kernel)]
    internal void Fill(Span<Vector256<ulong>> blocks)
    {
        var (a, b, c, d) = (s0, s1, s2, s3);
        foreach (ref var block in blocks)
        {
            var sum = a + d;
            block = ((sum << 23) | (sum >>> 41)) + a;
            var shifted = b << 17;
            c ^= a;
            d ^= b;
            b ^= c;
            a ^= d;
            c ^= shifted;
            d = (d << 45) | (d >>> 19);
        }

        (s0, s1, s2, s3) = (a, b, c, d);
    }

    /// <summary>52 random bits become the mantissa of a number in [1, 2), which is then moved to [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector256<double> ToUnit(Vector256<ulong> bits) =>
        ((bits >>> 12) | Vector256<double>.One.AsUInt64()).AsDouble() - Vector256<double>.One;

    internal static ulong SplitMix(ref ulong state)
    {
        var z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>A uniform whole number below <paramref name="count"/>, from the lower 32 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int Below(ulong bits, int count) => (int)(((ulong)(uint)bits * (uint)count) >> 32);

    // Branch-free, because a random comparison cannot be predicted.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Skip(int value, int taken) => value - ((taken - 1 - value) >> 31);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Refill() => Fill(MemoryMarshal.Cast<ulong, Vector256<ulong>>(buffer.AsSpan()));
}
