using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>A population's rows, for a loop that should not look up its fields for every member. The index is not checked.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct Rows(ref Vector256<double> memory, nint[] offsets)
{
    private readonly ref Vector256<double> memory = ref memory;
    private readonly ref nint offsets = ref MemoryMarshal.GetArrayDataReference(offsets);

    public Row this[int member]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(ref Unsafe.AddByteOffset(ref memory, Unsafe.Add(ref offsets, (uint)member)));
    }
}

/// <summary>
/// A point as blocks of four coordinates, for kernels. The index is not checked: keep it below <see cref="Population.Blocks"/>.
/// </summary>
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
