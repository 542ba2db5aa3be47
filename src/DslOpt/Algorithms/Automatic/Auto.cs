using DslOpt.Automatic;

namespace DslOpt.Algorithms;

/// <summary>
/// The default solver. It combines restarts of a local solver with population search, by what the model is like and what
/// the search finds. Without <see cref="SolveOptions.MaxEvaluations"/> it stops when independent restarts agree.
/// </summary>
public sealed record Auto : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "auto";

    /// <summary>One to use in place of the installed one.</summary>
    internal Discrete.Engine? Engine { get; init; }

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.FeasibilityFirst;

    /// <inheritdoc/>
    protected internal override BoundsHandling DefaultBoundsHandling => BoundsHandling.Midpoint;

    /// <inheritdoc/>
    protected internal override void Run(Search search) => new PlanRun(search, Engine).Run();
}
