using DslOpt.Local;

namespace DslOpt.Algorithms;

/// <summary>
/// A local solver: sequential quadratic programming over the real variables, with neighbour moves on the discrete ones. It
/// begins at each start design, or else at the best of a few random points, and starts afresh only while nothing is feasible.
/// </summary>
public sealed record Sqp : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "sqp";

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.FeasibilityFirst;

    /// <inheritdoc/>
    protected internal override void Run(Search search) => Descend(new LocalProblem(search, Method.QuasiNewton));

    internal static void Descend(LocalProblem problem)
    {
        var search = problem.Search;
        if (!problem.Starts.Survey())
        {
            return;
        }

        var local = new LocalSearch(problem);
        foreach (var start in problem.Starts.First(onlyOneKind: true))
        {
            problem.Lockstep.Run(local.From(start, LocalProblem.WideStep));
        }

        while (search.IsRunning && !(search.Ledger.Best.Outcome.IsFeasible && local.SawSlope))
        {
            problem.Lockstep.Run(local.From(problem.Starts.Random(), LocalProblem.WideStep));
        }
    }
}
