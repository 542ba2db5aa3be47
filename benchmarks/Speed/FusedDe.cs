using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lane = System.Runtime.Intrinsics.Vector256<double>;

namespace Speed;

/// <summary>The practical limit: DE with the objective fused in by hand. It keeps no promise, no history and no account.</summary>
internal static unsafe class FusedDe
{
    // A 16-bit draw below this takes the mutant: 0.9 of 65,536.
    private const long Rate = 58_982;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Run(Workload work)
    {
        var (n, size, blocks, state) = (work.Dimension, work.Population, (work.Dimension + 3) / 4, 0x9E3779B97F4A7C15UL);
        var memory = (Lane*)NativeMemory.AlignedAlloc((nuint)((size + 4) * blocks * sizeof(Lane)), 64);
        var (rows, costs) = (new nint[size], new double[size]);
        Lane* lower = memory + size * blocks, upper = lower + blocks, trial = upper + blocks;
        for (var j = 0; j < 4 * blocks; j++)
        {
            ((double*)lower)[j] = work.Lower(j);
            ((double*)upper)[j] = work.Upper(j);
            for (var i = 0; i < size; i++)
            {
                ((double*)(memory
                    + i * blocks))[j] = work.Lower(j) + (Next(ref state) >> 11) * (work.Upper(j) - work.Lower(j)) / (1UL << 53);
            }
        }

        for (var i = 0; i < size; i++)
        {
            (rows[i], costs[i]) = ((nint)(memory + i * blocks), Cost((double*)(memory + i * blocks), n));
        }

        var (quarters, rates) = (
            Vector256.Create(0xFFFFL, 0xFFFFL << 16, 0xFFFFL << 32, 0x7FFFL << 48),
            Vector256.Create(Rate, Rate << 16, Rate << 32, Rate / 2 << 48));
        for (int evaluation = size, i = 0; evaluation < work.Evaluations; evaluation++, i = i + 1 == size ? 0 : i + 1)
        {
            int a, b, c, certain;
            do
            {
                var bits = Next(ref state);
                (a, b, c, certain) = (Below(bits, size), Below(bits >> 16, size), Below(bits >> 32, size), Below(bits >> 48, n));
            }
            while (a == i | b == i | c == i | a == b | a == c | b == c);
            Lane* parent = (Lane*)rows[i], origin = (Lane*)rows[a], plus = (Lane*)rows[b], minus = (Lane*)rows[c];
            var offsets = Vector256<long>.Indices - Vector256.Create((long)certain);
            for (var j = 0; j < blocks; j++, offsets += Vector256.Create(4L))
            {
                var takes = Vector256.LessThan(Vector256.Create((long)Next(ref state)) & quarters, rates) | Vector256.IsZero(offsets);
                trial[j] = Vector256.ConditionalSelect(
                    takes.AsDouble(), Vector256.ClampNative(origin[j] + 0.5 * (plus[j] - minus[j]), lower[j], upper[j]), parent[j]);
            }

            if (Cost((double*)trial, n) is var value && value <= costs[i])
            {
                (rows[i], costs[i]) = ((nint)trial, value);
                trial = parent;
            }
        }

        NativeMemory.AlignedFree(memory);
        return costs.Min();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Below(ulong bits, int count) => (int)(((bits & 0xFFFF) * (uint)count) >> 16);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Next(ref ulong state)
    {
        var product = Math.BigMul(state += 0xA0761D6478BD642F, state ^ 0xE7037ED1A0B428DB);
        return (ulong)(product >> 64) ^ (ulong)product;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Cost(double* x, int n)
    {
        if (n == 4)
        {
            var (square, shell) = (x[2] * x[2], x[0] * x[0]);
            var holds = x[0] >= 0.0193
                * x[2] & x[1] >= 0.00954 * x[2] & Math.PI * square * (x[3] + 4.0 / 3 * x[2]) >= 1_296_000 & x[3] <= 240;
            return holds
                ? 0.6224 * x[0] * x[2] * x[3] + 1.7781 * x[1] * square + shell * (3.1661 * x[3] + 19.84 * x[2])
                : double.PositiveInfinity;
        }

        var (sums, i) = (Lane.Zero, 0);
        for (; i + 4 < n; i += 4)
        {
            var here = Vector256.Load(x + i);
            var (valley, offset) = (Vector256.Load(x + i + 1) - here * here, here - Lane.One);
            sums += 100 * valley * valley + offset * offset;
        }

        var sum = Vector256.Sum(sums);
        for (; i < n - 1; i++)
        {
            sum += (100 * Square(x[i + 1] - x[i] * x[i])) + Square(x[i] - 1);
        }

        return sum;
    }

    private static double Square(double value) => value * value;
}
