using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt;

/// <summary>
/// A = L·D·Lᵀ for a sparse symmetric matrix, panel by panel and without pivoting. That is safe for a definite matrix, and for a
/// quasi-definite one in any order (Vanderbei, "Symmetric quasidefinite matrices"). The signs of D give the inertia.
/// </summary>
internal sealed unsafe class SparseLdl(LdlPattern pattern)
{
    private const int None = -1;

    // The vector kernel keeps a tile of so many rows and columns in registers.
    private const int TileRows = 8;
    private const int TileColumns = 4;

    /// <summary>An update of fewer entries times columns does not repay the tiles' overhead.</summary>
    private const int LeastTiledWork = 96;

    /// <summary>The time of a factorisation that is worth interrupting is in panels of this height or more.</summary>
    private const int LeastWatchedHeight = 256;

    /// <summary>The system maps fresh memory as it is first written, which can take seconds for large factors.</summary>
    private const int ClearedPerLook = 1 << 19;

    /// <summary>L by panels, with D on its diagonal. The last tile may read past the end.</summary>
    private readonly double[] blocks = new double[pattern.Offsets[^1] + TileRows];
    private readonly double[] permuted = new double[pattern.Order.Length];

    /// <summary>The place of each row within the panel that is being formed.</summary>
    private readonly int[] placeOfRow = new int[pattern.Order.Length];

    // Each finished panel waits in the list of the next one that it updates, and remembers how many of its rows are used.
    private readonly int[] firstWaiting = new int[pattern.Rows.Lines];
    private readonly int[] nextWaiting = new int[pattern.Rows.Lines];
    private readonly int[] usedRows = new int[pattern.Rows.Lines];

    public int NegativePivots { get; private set; }

    /// <param name="entries">In the order that the pattern was given.</param>
    /// <param name="mostNegative">It gives up once more pivots than this are negative.</param>
    /// <returns>False if it gave up, or a pivot is 0 or not finite.</returns>
    [MethodImpl(Jit.Kernel)]
    public bool Factor(ReadOnlySpan<double> entries, int mostNegative = int.MaxValue)
    {
        for (var first = 0; first < blocks.Length; first += ClearedPerLook)
        {
            Array.Clear(blocks, first, Math.Min(ClearedPerLook, blocks.Length - first));
            Interruption.Poll();
        }

        Array.Fill(firstWaiting, None);
        var places = pattern.Places;
        for (var entry = 0; entry < places.Length; entry++)
        {
            blocks[places[entry]] = entries[entry];
        }

        NegativePivots = 0;
        fixed (double* all = blocks)
        fixed (int* rows = pattern.Rows.Indices, starts = pattern.Rows.Starts, firsts = pattern.FirstColumns)
        fixed (int* offsets = pattern.Offsets, placeOf = placeOfRow)
        {
            var layout = new Layout(all, rows, starts, firsts, offsets);
            for (var number = 0; number < firstWaiting.Length; number++)
            {
                var target = layout[number];
                for (var i = 0; i < target.Height; i++)
                {
                    placeOf[target.Rows[i]] = i;
                }

                for (var waiting = firstWaiting[number]; waiting != None;)
                {
                    if (target.Height >= LeastWatchedHeight)
                    {
                        Interruption.Poll();
                    }

                    var following = nextWaiting[waiting];
                    var source = layout[waiting];
                    Wait(waiting, source, Update(target, source, usedRows[waiting], placeOf));
                    waiting = following;
                }

                if (!FactorPanel(target) || NegativePivots > mostNegative)
                {
                    return false;
                }

                Wait(number, target, target.Width);
            }
        }

        return true;
    }

    /// <summary>Overwrites a right-hand side with the solution.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Solve(Span<double> vector)
    {
        var order = pattern.Order;
        for (var k = 0; k < order.Length; k++)
        {
            permuted[k] = vector[order[k]];
        }

        fixed (double* all = blocks, x = permuted)
        fixed (int* rows = pattern.Rows.Indices, starts = pattern.Rows.Starts, firsts = pattern.FirstColumns, offsets = pattern.Offsets)
        {
            var layout = new Layout(all, rows, starts, firsts, offsets);
            for (var number = 0; number < firstWaiting.Length; number++)
            {
                SolveForwards(layout[number], x);
            }

            for (var number = firstWaiting.Length - 1; number >= 0; number--)
            {
                SolveBackwards(layout[number], x);
            }
        }

        for (var k = 0; k < order.Length; k++)
        {
            vector[order[k]] = permuted[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SolveForwards(Panel panel, double* x)
    {
        for (var k = 0; k < panel.Width; k++)
        {
            var column = panel.Column(k);
            var value = x[panel.First + k];
            x[panel.First + k] = value / column[k];
            for (var i = k + 1; i < panel.Height; i++)
            {
                x[panel.Rows[i]] -= column[i] * value;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SolveBackwards(Panel panel, double* x)
    {
        for (var k = panel.Width - 1; k >= 0; k--)
        {
            var column = panel.Column(k);
            var value = x[panel.First + k];
            for (var i = panel.Height - 1; i > k; i--)
            {
                value -= column[i] * x[panel.Rows[i]];
            }

            x[panel.First + k] = value;
        }
    }

    /// <summary>Subtracts from a panel what an earlier one adds to its columns, which are the earlier one's next rows.</summary>
    /// <returns>How many of the source's rows are now used.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Update(Panel target, Panel source, int from, int* placeOf)
    {
        var to = from + 1;
        while (to < source.Height && source.Rows[to] < target.First + target.Width)
        {
            to++;
        }

        if (source.Width > 1 && (source.Height - from) * (to - from) * source.Width >= LeastTiledWork)
        {
            UpdateInTiles(target, source, from, to, placeOf);
            return to;
        }

        for (var k = 0; k < source.Width; k++)
        {
            var column = source.Column(k);
            for (var j = from; j < to; j++)
            {
                var into = target.Column(source.Rows[j] - target.First);
                var factor = column[j] * column[k];
                for (var i = j; i < source.Height; i++)
                {
                    into[placeOf[source.Rows[i]]] -= factor * column[i];
                }
            }
        }

        return to;
    }

    /// <summary>A tile also writes above the target's diagonal, where nothing is ever read.</summary>
    [MethodImpl(Jit.Kernel)]
    [SkipLocalsInit]
    private static void UpdateInTiles(Panel target, Panel source, int from, int to, int* placeOf)
    {
        var factors = stackalloc double[TileColumns * LdlPattern.WidestPanel];
        var tile = stackalloc double[TileColumns * TileRows];
        var into = stackalloc double*[TileColumns];
        for (var j = from; j < to; j += TileColumns)
        {
            var columns = Math.Min(TileColumns, to - j);
            for (var k = 0; k < source.Width; k++)
            {
                var column = source.Column(k);
                (Vector256.Load(column + j) * column[k]).Store(factors + (TileColumns * k));
            }

            for (var c = 0; c < columns; c++)
            {
                into[c] = target.Column(source.Rows[j + c] - target.First);
            }

            for (var i = j; i < source.Height; i += TileRows)
            {
                MultiplyTile(source.Values + i, source.Height, source.Width, factors, tile);
                var rows = Math.Min(TileRows, source.Height - i);
                var first = placeOf[source.Rows[i]];
                if (rows == TileRows && placeOf[source.Rows[i + TileRows - 1]] == first + TileRows - 1)
                {
                    for (var c = 0; c < columns; c++)
                    {
                        var run = into[c] + first;
                        (Vector256.Load(run) - Vector256.Load(tile + (TileRows * c))).Store(run);
                        (Vector256.Load(run + Simd.Width) - Vector256.Load(tile + (TileRows * c) + Simd.Width)).Store(run + Simd.Width);
                    }

                    continue;
                }

                for (var r = 0; r < rows; r++)
                {
                    var place = placeOf[source.Rows[i + r]];
                    for (var c = 0; c < columns; c++)
                    {
                        into[c][place] -= tile[(TileRows * c) + r];
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MultiplyTile(double* values, int stride, int width, double* factors, double* tile)
    {
        Vector256<double> a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
        for (var k = 0; k < width; k++, values += stride, factors += TileColumns)
        {
            var (upper, lower) = (Vector256.Load(values), Vector256.Load(values + Simd.Width));
            Accumulate(ref a0, ref a1, upper, lower, factors[0]);
            Accumulate(ref b0, ref b1, upper, lower, factors[1]);
            Accumulate(ref c0, ref c1, upper, lower, factors[2]);
            Accumulate(ref d0, ref d1, upper, lower, factors[3]);
        }

        a0.Store(tile);
        a1.Store(tile + 4);
        b0.Store(tile + 8);
        b1.Store(tile + 12);
        c0.Store(tile + 16);
        c1.Store(tile + 20);
        d0.Store(tile + 24);
        d1.Store(tile + 28);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        ref Vector256<double> upperSum, ref Vector256<double> lowerSum, Vector256<double> upper, Vector256<double> lower, double factor)
    {
        var factors = Vector256.Create(factor);
        upperSum = Vector256.MultiplyAddEstimate(upper, factors, upperSum);
        lowerSum = Vector256.MultiplyAddEstimate(lower, factors, lowerSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool FactorPanel(Panel panel)
    {
        for (var j = 0; j < panel.Width; j++)
        {
            var column = panel.Column(j);
            for (var k = 0; k < j; k++)
            {
                var earlier = panel.Column(k);
                var factor = earlier[j] * earlier[k];
                var i = j;
                for (; i + Simd.Width <= panel.Height; i += Simd.Width)
                {
                    (Vector256.Load(column + i) - (factor * Vector256.Load(earlier + i))).Store(column + i);
                }

                for (; i < panel.Height; i++)
                {
                    column[i] -= factor * earlier[i];
                }
            }

            var inverse = 1 / column[j];
            if (inverse == 0 || !double.IsFinite(inverse))
            {
                return false;
            }

            NegativePivots += inverse < 0 ? 1 : 0;
            for (var i = j + 1; i < panel.Height; i++)
            {
                column[i] *= inverse;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Wait(int number, Panel panel, int used)
    {
        if (used < panel.Height)
        {
            var next = pattern.PanelOf[panel.Rows[used]];
            usedRows[number] = used;
            nextWaiting[number] = firstWaiting[next];
            firstWaiting[next] = number;
        }
    }

    private readonly struct Layout(double* blocks, int* rows, int* starts, int* firsts, int* offsets)
    {
        public Panel this[int number]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => new()
            {
                Values = blocks + offsets[number],
                Rows = rows + starts[number],
                First = firsts[number],
                Width = firsts[number + 1] - firsts[number],
                Height = starts[number + 1] - starts[number],
            };
        }
    }

    private struct Panel
    {
        public double* Values;
        public int* Rows;
        public int First, Width, Height;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly double* Column(int k) => Values + (k * Height);
    }
}
