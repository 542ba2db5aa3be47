using System.Runtime.CompilerServices;

namespace DslOpt;

internal static class Jit
{
    /// <summary>
    /// For a hot loop: optimised from its first call, and compiled by itself. Inlined, it would use up its caller's
    /// inlining budget, and its own small helpers would become calls.
    /// </summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
