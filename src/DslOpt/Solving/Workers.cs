using DslOpt.Evaluation;

namespace DslOpt;

/// <summary>Other processes that evaluate designs, or do a study's runs. The DslOpt.Cluster package has them on Orleans.</summary>
public abstract class Workers
{
    private protected Workers()
    {
    }

    /// <summary>Called before the first evaluation. Waits for a worker, unless cancelled, and throws if the model is refused.</summary>
    internal abstract IWorkerSession Open(Problem problem, SolveOptions options, CancellationToken cancellationToken);

    /// <summary>The same before a study's first run.</summary>
    internal abstract IRunSender OpenRuns(IReadOnlyList<Problem> problems, CancellationToken cancellationToken);
}

/// <summary>Workers that have accepted a study's problems. It is used from all threads at once.</summary>
internal interface IRunSender
{
    /// <summary>How many runs they can take at once, as of now.</summary>
    int Slots { get; }

    /// <summary>Blocks until a worker has done the run. The order and the reply are JSON; the reply is null if cancelled.</summary>
    string? Send(Problem problem, string order, CancellationToken cancellationToken);
}
