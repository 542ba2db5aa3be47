using DslOpt.Evaluation;

namespace DslOpt;

/// <summary>Other processes that evaluate designs. The DslOpt.Cluster package has them on Orleans.</summary>
public abstract class Workers
{
    private protected Workers()
    {
    }

    /// <summary>Called before the first evaluation. The runner is used from all threads at once.</summary>
    internal abstract IDesignRunner Open(Problem problem, SolveOptions options);
}
