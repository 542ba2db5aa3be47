using DslOpt.Algorithms;

namespace DslOpt;

/// <summary>An optimisation method with its settings. Derive from it to add your own.</summary>
public abstract partial record Algorithm
{
    /// <summary>The name that <see cref="Parse"/> takes and results show.</summary>
    public abstract string Name { get; }

    /// <summary>Used where <see cref="SolveOptions.ConstraintHandling"/> is unset.</summary>
    protected internal virtual ConstraintHandling DefaultConstraintHandling => ConstraintHandling.DeathPenalty;

    /// <summary>Used where <see cref="SolveOptions.BoundsHandling"/> is unset.</summary>
    protected internal virtual BoundsHandling DefaultBoundsHandling => BoundsHandling.Clip;

    /// <summary>Throws an <see cref="ArgumentException"/> for a bad setting. Called before the first evaluation.</summary>
    protected internal virtual void Validate()
    {
    }

    /// <summary>Searches while <see cref="Search.IsRunning"/>. Returning sooner reports <see cref="StopReason.Converged"/>.</summary>
    protected internal abstract void Run(Search search);
}
