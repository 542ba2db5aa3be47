using DslOpt.Local;

namespace DslOpt.Algorithms;

/// <summary>
/// A local solver for large models: a primal-dual interior-point method with exact sparse derivatives. It starts as <see cref="Sqp"/>
/// does, and moves discrete variables likewise. It needs every member as a formula; for any other class it runs <see cref="Sqp"/>.
/// </summary>
public sealed record InteriorPoint : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "interior-point";

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.FeasibilityFirst;

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        var problem = new LocalProblem(search, Method.Interior);
        if (problem.Formulas is null)
        {
            var recorded = search.Evaluator.Snapshot.Recorded;
            var why = recorded?.Unread is [var first, ..] ? $" {first.Name} is none: {first.Reason}."
                : recorded?.AboutBlock(search.Model) is { } block ? $" {block}, which has no second derivatives."
                : "";
            search.Ledger.Notes.Add($"interior-point needs every member as a formula, so sqp ran instead.{why}");
        }

        Sqp.Descend(problem);
    }
}
