using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>One bit per member and coordinate: a set bit takes the mutant's coordinate, a clear one keeps the parent's.</summary>
internal sealed class CrossoverMask
{
    private const int WordBits = 16;
    private const int RateSteps = 1 << 15;
    private const int UsualDraws = 256;

    private readonly RandomSource random;
    private readonly int capacity;
    private readonly int dimension;
    private readonly int blocks;
    private readonly int wordsPerRow;
    private readonly ushort[] words;
    private readonly Vector256<ulong>[] draws;
    private int[]? ones;

    public CrossoverMask(Search search, int capacity)
    {
        (random, this.capacity, dimension) = (search.Random, capacity, search.Dimension);
        blocks = Simd.RoundUp(dimension) / Simd.Width;
        wordsPerRow = (dimension + WordBits - 1) / WordBits;
        words = new ushort[capacity * wordsPerRow];

        // Random bits take sixteen times the room of the mask, so they come in portions: at least a row, or half a draw for each member.
        draws = new Vector256<ulong>[Math.Max(Math.Min(words.Length + 1, UsualDraws), Math.Max(wordsPerRow, (capacity / 2) + 2))];
    }

    /// <summary>The sixteen ways of choosing among four lanes.</summary>
    private static ReadOnlySpan<long> LaneChoices =>
    [
        0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, 0, -1, -1, 0, 0, 0, 0, -1, 0, -1, 0, -1, 0, 0, -1, -1, 0, -1, -1, -1, 0,
        0, 0, 0, -1, -1, 0, 0, -1, 0, -1, 0, -1, -1, -1, 0, -1, 0, 0, -1, -1, -1, 0, -1, -1, 0, -1, -1, -1, -1, -1, -1, -1,
    ];

    public bool TakesMutant(int member, int coordinate) =>
        ((words[(member * wordsPerRow) + (coordinate / WordBits)] >> (coordinate % WordBits)) & 1) != 0;

    /// <summary>Binomial crossover: each coordinate with its member's rate (to 1 in 32,768), and one for certain.</summary>
    [MethodImpl(Jit.Kernel)]
    public void DrawBinomial(ReadOnlySpan<double> rates)
    {
        var rowsAtOnce = draws.Length / wordsPerRow;
        for (var first = 0; first < rates.Length; first += rowsAtOnce)
        {
            var bits = Draw(Math.Min(rowsAtOnce, rates.Length - first) * wordsPerRow);
            var rows = words.AsSpan(first * wordsPerRow, bits.Length);
            for (int i = first, word = 0; word < bits.Length; i++)
            {
                var lastHit = LastHit(rates[i]);
                for (var end = word + wordsPerRow; word < end; word++)
                {
                    rows[word] = (ushort)Hits(bits[word], lastHit);
                }
            }
        }

        for (var i = 0; i < rates.Length; i++)
        {
            TakeMutant(i, random.Next(dimension));
        }
    }

    /// <summary>The same with one rate for all members.</summary>
    [MethodImpl(Jit.Kernel)]
    public void DrawBinomial(double rate)
    {
        var (lastHit, count, coordinates) = (LastHit(rate), capacity, dimension);
        if (blocks == 1)
        {
            DrawSingleBlocks(lastHit);
            return;
        }

        for (var first = 0; first < words.Length; first += draws.Length)
        {
            var bits = Draw(Math.Min(draws.Length, words.Length - first));
            var rows = words.AsSpan(first, bits.Length);
            for (var word = 0; word < bits.Length; word++)
            {
                rows[word] = (ushort)Hits(bits[word], lastHit);
            }
        }

        var picks = MemoryMarshal.Cast<Vector256<ulong>, uint>(Draw((count + 7) / 8));
        for (var i = 0; i < count; i++)
        {
            TakeMutant(i, RandomSource.Below(picks[i], coordinates));
        }
    }

    /// <summary>The mask M of the monkey king family: a lower triangle, stacked, with its columns and rows shuffled.</summary>
    [MethodImpl(Jit.Kernel)]
    public void DrawTriangular(int count, TriangularMask kind)
    {
        var rows = (ones ??= new int[capacity]).AsSpan(0, count);
        for (int i = 0, k = 1; i < count; i++, k = k == dimension ? 1 : k + 1)
        {
            rows[i] = k;
        }

        random.Shuffle(rows);
        for (var i = 0; i < count; i++)
        {
            var takesAll = rows[i] == dimension && (kind == TriangularMask.Practical || dimension == 1);
            var taken = kind == TriangularMask.Reversed || takesAll ? rows[i] : dimension - rows[i];
            DrawSubset(words.AsSpan(i * wordsPerRow, wordsPerRow), taken);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cross<TMutation>(int member, Row trial, Row parent, Mutant<TMutation> mutant)
        where TMutation : struct, IMutation
    {
        ref var word = ref words[member * wordsPerRow];
        ref var choices = ref Unsafe.As<long, Vector256<double>>(ref MemoryMarshal.GetReference(LaneChoices));
        nint j = 0, count = blocks;
        for (; j + 3 < count; j += 4, word = ref Unsafe.Add(ref word, 1))
        {
            nint sixteen = word;
            var (a, b, c, d) = (mutant.At(j), mutant.At(j + 1), mutant.At(j + 2), mutant.At(j + 3));
            trial[j] = Vector256.ConditionalSelect(Unsafe.Add(ref choices, sixteen & 15), a, parent[j]);
            trial[j + 1] = Vector256.ConditionalSelect(Unsafe.Add(ref choices, (sixteen >> 4) & 15), b, parent[j + 1]);
            trial[j + 2] = Vector256.ConditionalSelect(Unsafe.Add(ref choices, (sixteen >> 8) & 15), c, parent[j + 2]);
            trial[j + 3] = Vector256.ConditionalSelect(Unsafe.Add(ref choices, sixteen >> 12), d, parent[j + 3]);
        }

        for (var shift = 0; j < count; j++, shift += Simd.Width)
        {
            trial[j] = Vector256.ConditionalSelect(Unsafe.Add(ref choices, (nint)((word >> shift) & 15)), mutant.At(j), parent[j]);
        }
    }

    /// <summary>A draw gives sixteen bits, which serve four members of one block. The last draws pick the certain coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DrawSingleBlocks(Vector256<short> lastHit)
    {
        var (rows, coordinates, wordDraws, hits) = (words, dimension, (capacity + 3) / 4, 0u);
        var bits = Draw(wordDraws + ((capacity + 7) / 8));
        var picks = MemoryMarshal.Cast<Vector256<ulong>, uint>(bits[wordDraws..]);
        for (var i = 0; i < rows.Length; i++, hits >>= Simd.Width)
        {
            hits = (i & 3) == 0 ? Hits(bits[i >> 2], lastHit) : hits;
            rows[i] = (ushort)(hits | (1u << RandomSource.Below(picks[i], coordinates)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector256<ulong>> Draw(int count)
    {
        var bits = draws.AsSpan(0, count);
        random.Fill(bits);
        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeMutant(int member, int coordinate) =>
        words[(member * wordsPerRow) + (coordinate >> 4)] |= (ushort)(1 << (coordinate & (WordBits - 1)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<short> LastHit(double rate) =>
        Vector256.Create((short)(double.ConvertToIntegerNative<int>(rate * RateSteps) - 1));

    /// <summary>A bit for each of sixteen 15-bit draws that is at most <paramref name="lastHit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Hits(Vector256<ulong> bits, Vector256<short> lastHit) =>
        ~Vector256.GreaterThan((bits.AsUInt16() >>> 1).AsInt16(), lastHit).ExtractMostSignificantBits();

    /// <summary>
    /// Sets exactly <paramref name="size"/> uniformly chosen bits, by Floyd's method on the smaller of the set and its complement.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DrawSubset(Span<ushort> row, int size)
    {
        var drawn = Math.Min(size, dimension - size);
        if (dimension <= 64)
        {
            // In a register, one pick need not wait for the store of the one before.
            var bits = 0UL;
            for (var last = dimension - drawn; last < dimension;)
            {
                foreach (var draw in random.Take(dimension - last))
                {
                    var pick = RandomSource.Below(draw, last + 1);
                    bits |= (1UL << pick) | (((bits >> pick) & 1) << last++);
                }
            }

            bits = drawn == size ? bits : ~bits;
            for (var word = 0; word < row.Length; word++, bits >>= WordBits)
            {
                row[word] = (ushort)bits;
            }

            return;
        }

        row.Clear();
        for (var last = dimension - drawn; last < dimension; last++)
        {
            var pick = random.Next(last + 1);
            pick += (last - pick) & -((row[pick >> 4] >> (pick & (WordBits - 1))) & 1);
            row[pick >> 4] |= (ushort)(1 << (pick & (WordBits - 1)));
        }

        var flip = (ushort)(drawn == size ? 0 : ushort.MaxValue);
        foreach (ref var word in row)
        {
            word ^= flip;
        }
    }
}

internal enum TriangularMask
{
    /// <summary>As printed, but a row of all ones takes the whole mutant. Otherwise no trial moves every coordinate.</summary>
    Practical,

    /// <summary>A one keeps the parent's coordinate.</summary>
    Printed,

    /// <summary>A one takes the mutant's coordinate.</summary>
    Reversed,
}
