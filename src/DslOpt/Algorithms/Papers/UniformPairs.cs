using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>Two uniform numbers of 32 bits from each draw, for moves that take several for every coordinate.</summary>
internal readonly struct UniformPairs(RandomSource random, int blocks)
{
    private readonly Vector256<ulong>[] bits = new Vector256<ulong>[blocks];

    public (Vector256<double> First, Vector256<double> Second) this[nint block]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (RandomSource.ToUnit(bits[block] & Vector256.Create(~0UL << 32)), RandomSource.ToUnit(bits[block] << 32));
    }

    public void Draw() => random.Fill(bits);
}
