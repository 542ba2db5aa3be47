using DslOpt.Reformulating;

namespace DslOpt.Discrete;

/// <summary>Solvers of algebraic models from another package. They only propose: the class judges each design.</summary>
internal abstract class Engine
{
    public const string Package = "DslOpt.Engines";

    /// <summary>That of the package, if the program references it.</summary>
    public static Engine? Installed { get; } =
        Type.GetType("DslOpt.Engines.OrToolsEngine, DslOpt.Engines") is { } type ? (Engine?)Activator.CreateInstance(type) : null;

    /// <summary>Whether it has all the operations of a model.</summary>
    public abstract bool Takes(AlgebraicModel model);

    /// <summary>Minimises the cost on one thread, and prints nothing. Strict limits admit their edge.</summary>
    /// <exception cref="EngineException">Its library did not load, or failed.</exception>
    public abstract EngineVerdict Solve(EngineTask task, IEngineListener listener, CancellationToken stop);
}

/// <param name="Model">What to solve.</param>
/// <param name="Seed">Not negative.</param>
/// <param name="Steps">The most work, in steps of about a nanosecond that are counted and not timed.</param>
/// <param name="HasStart">The model's start is feasible.</param>
internal sealed record EngineTask(AlgebraicModel Model, int Seed, long Steps, bool HasStart);

/// <param name="Solver">Its name.</param>
/// <param name="Bound">No solution costs less. It is +∞ if there is none.</param>
/// <param name="IsFinished">It has nothing left to search.</param>
/// <param name="Steps">The work that it took.</param>
internal sealed record EngineVerdict(string Solver, double Bound, bool IsFinished, long Steps);

/// <summary>What an engine tells while it runs. No member throws.</summary>
internal interface IEngineListener
{
    /// <summary>It has a better solution.</summary>
    void Found(double[] columns);

    /// <summary>Asks for real values that suit the whole ones of a relaxation, after so many steps of its own.</summary>
    double[]? Complete(double[] columns, long steps);

    /// <summary>Whether a bound is as high as is needed.</summary>
    bool Suffices(double bound);
}

internal sealed class EngineException(string message, Exception? cause = null) : Exception(message, cause);
