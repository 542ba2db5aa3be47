using DslOpt.Evaluation;

namespace DslOpt;

/// <summary>Other processes that evaluate designs. The DslOpt.Cluster package has them on Orleans.</summary>
public abstract class Workers
{
    private protected Workers()
    {
    }

    /// <summary>Called before the first evaluation.</summary>
    internal abstract IWorkerSession Open(Problem problem, SolveOptions options);
}
