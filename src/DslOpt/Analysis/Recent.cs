namespace DslOpt.Analysis;

/// <summary>
/// A thread's last factors. The class, the check of its graph and the gradient each factor the same matrix, as do further right sides.
/// </summary>
internal static class Recent<T>
    where T : class
{
    /// <summary>Weak, so that nothing outlasts a run.</summary>
    [ThreadStatic]
    private static WeakReference<T>? last;

    public static T? Factors => last is not null && last.TryGetTarget(out var factors) ? factors : null;

    public static T Keep(T factors)
    {
        (last ??= new(factors)).SetTarget(factors);
        return factors;
    }
}
