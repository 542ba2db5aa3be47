using DslOpt.Modelling;
using DslOpt.Surrogates;

namespace DslOpt.Algorithms;

/// <summary>
/// For simulations that are slow or rough: a trust-region method on a model of each output, which reuses every evaluation and takes
/// members that are formulas exactly. Without <see cref="SolveOptions.MaxEvaluations"/> it stops when three descents agree.
/// </summary>
public sealed record Surrogate : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "surrogate";

    /// <summary>
    /// The designs that are evaluated at once, from 1 to 4,096. A larger batch keeps more threads busy and spends more evaluations. When
    /// null, it follows from the budget: 1 for a small one, and up to 8.
    /// </summary>
    public int? BatchSize { get; init; }

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.FeasibilityFirst;

    /// <inheritdoc/>
    protected internal override void Validate() => Settings.Require(nameof(BatchSize), BatchSize ?? 1, 1, Limits.Threads);

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        if (search.Dimension > SurrogateSearch.MostVariables)
        {
            throw Settings.Refusal(
                "The number of variables", search.Dimension, $"at most {SurrogateSearch.MostVariables} for {Name}; use auto");
        }

        new SurrogatePlan(search, BatchSize).Run();
    }
}
