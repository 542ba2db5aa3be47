using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>A point as blocks of four coordinates, for kernels. The index is not checked: keep it below <see cref="Population.Blocks"/>.</summary>
internal readonly ref struct Row
{
    private readonly ref Vector256<double> first;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row(ref Vector256<double> first) => this.first = ref first;

    public ref Vector256<double> this[nint block]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref first, block);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyFrom(Row source, nint blocks)
    {
        for (nint j = 0; j < blocks; j++)
        {
            this[j] = source[j];
        }
    }
}
