using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Suites.Cec;

/// <summary>
/// A matrix laid out for products with a vector: panels of 16 rows, column by column, so that no sum across lanes is needed.
/// </summary>
internal sealed class Rotation
{
    public const int PanelRows = 16;
    private const int CacheLine = 64;

    private readonly double[] storage;
    private readonly int start;
    private readonly int size;

    /// <param name="rows">A square matrix of even size.</param>
    public Rotation(double[][] rows)
    {
        size = rows.Length;
        storage = GC.AllocateArray<double>(
            ((size + PanelRows - 1) / PanelRows * PanelRows * size) + (CacheLine / sizeof(double)), pinned: true);
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLine - 1)) / sizeof(double);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                storage[start + (((i / PanelRows * size) + j) * PanelRows) + (i % PanelRows)] = rows[i][j];
            }
        }
    }

    /// <summary>Writes whole panels: <paramref name="product"/> must have room for them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ref double vector, ref double product)
    {
        ref var entry = ref Unsafe.As<double, Vector256<double>>(ref storage[start]);
        for (nuint row = 0, count = (nuint)size; row < count; row += PanelRows)
        {
            // Even and odd columns have sums of their own, so that eight are under way at once.
            Vector256<double> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
            for (nuint j = 0; j < count; j += 2, entry = ref Unsafe.Add(ref entry, 8))
            {
                Vector256<double> even = Vector256.Create(Unsafe.Add(ref vector, j)), odd = Vector256.Create(Unsafe.Add(ref vector, j + 1));
                a = Vector256.MultiplyAddEstimate(entry, even, a);
                b = Vector256.MultiplyAddEstimate(Unsafe.Add(ref entry, 1), even, b);
                c = Vector256.MultiplyAddEstimate(Unsafe.Add(ref entry, 2), even, c);
                d = Vector256.MultiplyAddEstimate(Unsafe.Add(ref entry, 3), even, d);
                e = Vector256.MultiplyAddEstimate(Unsafe.Add(ref entry, 4), odd, e);
                f = Vector256.MultiplyAddEstimate(Unsafe.Add(ref entry, 5), odd, f);
                g = Vector256.MultiplyAddEstimate(Unsafe.Add(ref entry, 6), odd, g);
                h = Vector256.MultiplyAddEstimate(Unsafe.Add(ref entry, 7), odd, h);
            }

            (a + e).StoreUnsafe(ref product, row);
            (b + f).StoreUnsafe(ref product, row + 4);
            (c + g).StoreUnsafe(ref product, row + 8);
            (d + h).StoreUnsafe(ref product, row + 12);
        }
    }
}
