using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt;

/// <summary>Vectors that start on a cache line. The array is not pinned: if the collector moves it, only speed is lost.</summary>
internal readonly struct AlignedBuffer
{
    private const int CacheLine = 64;

    private readonly double[] storage;
    private readonly int start;
    private readonly int blocks;

    public unsafe AlignedBuffer(int blocks)
    {
        this.blocks = blocks;
        storage = new double[(blocks * Simd.Width) + (CacheLine / sizeof(double))];
        start = (int)(-(nint)Unsafe.AsPointer(ref storage[0]) & (CacheLine - 1)) / sizeof(double);
    }

    public Span<double> Values => storage.AsSpan(start, blocks * Simd.Width);

    public Span<Vector256<double>> Blocks
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref First, blocks);
    }

    public ref Vector256<double> First
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.As<double, Vector256<double>>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(storage), start));
    }
}
