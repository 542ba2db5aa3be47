using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>A formula for one block of a mutant, from up to four points and two factors.</summary>
internal interface IMutation
{
    static abstract Vector256<double> At(nint block, Row w, Row x, Row y, Row z, Vector256<double> first, Vector256<double> second);
}

/// <summary>A mutant that is computed block by block, inside the crossover loop, and never stored.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct Mutant<TMutation>(Row w, Row x, Row y, Row z, double first, double second)
    where TMutation : struct, IMutation
{
    private readonly Row w = w, x = x, y = y, z = z;
    private readonly Vector256<double> first = Vector256.Create(first), second = Vector256.Create(second);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> At(nint block) => TMutation.At(block, w, x, y, z, first, second);
}

/// <summary>origin + factor·(plus − minus).</summary>
internal readonly struct OneDifference : IMutation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mutant<OneDifference> Of(Row origin, double factor, Row plus, Row minus) => new(origin, plus, minus, default, factor, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> At(nint block, Row w, Row x, Row y, Row z, Vector256<double> first, Vector256<double> second) =>
        w[block] + (first * (x[block] - y[block]));
}

/// <summary>current + pull·(goal − current) + factor·(plus − minus).</summary>
internal readonly struct TwoDifferences : IMutation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mutant<TwoDifferences> Of(Row current, double pull, Row goal, double factor, Row plus, Row minus) =>
        new(current, goal, plus, minus, pull, factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> At(nint block, Row w, Row x, Row y, Row z, Vector256<double> first, Vector256<double> second) =>
        w[block] + (first * (x[block] - w[block])) + (second * (y[block] - z[block]));
}
