using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>A mutant that is computed block by block, inside the crossover loop, and never stored.</summary>
internal interface IMutant
{
    Vector256<double> At(nint block);
}

/// <summary>origin + factor·(plus − minus).</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct OneDifference(Row origin, double factor, Row plus, Row minus) : IMutant
{
    private readonly Row origin = origin, plus = plus, minus = minus;
    private readonly Vector256<double> factor = Vector256.Create(factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> At(nint block) => origin[block] + (factor * (plus[block] - minus[block]));
}

/// <summary>current + pull·(goal − current) + factor·(plus − minus).</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct TwoDifferences(Row current, double pull, Row goal, double factor, Row plus, Row minus) : IMutant
{
    private readonly Row current = current, goal = goal, plus = plus, minus = minus;
    private readonly Vector256<double> pull = Vector256.Create(pull), factor = Vector256.Create(factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> At(nint block) =>
        current[block] + (pull * (goal[block] - current[block])) + (factor * (plus[block] - minus[block]));
}
