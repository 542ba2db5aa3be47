using DslOpt.Evaluation;

namespace DslOpt;

/// <summary>Other processes that evaluate designs. The DslOpt.Cluster package has them on Orleans.</summary>
public abstract class Workers
{
    private protected Workers()
    {
    }

    /// <summary>Called before the first evaluation. Waits for a worker, unless cancelled, and throws if the model is refused.</summary>
    internal abstract IWorkerSession Open(Problem problem, SolveOptions options, CancellationToken cancellationToken);
}
