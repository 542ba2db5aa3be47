using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// A search that only compares outcomes drifts to the edge of an equality's default tolerance. Shortly before it ends, this moves
/// its best design onto the equalities, and the run stops trusting what the tolerance gives.
/// </summary>
internal static class EqualityPolish
{
    /// <summary>Enough for a projection with exact slopes.</summary>
    private const int Evaluations = 20;

    /// <summary>The share of the budget left at that time, which also lets a generation pass.</summary>
    private const double LastShare = 0.02;

    /// <summary>Runs an algorithm, with the polish if the model needs one.</summary>
    public static void Around(Search search, Action<Search> algorithm)
    {
        if (!search.Ledger.Best.Looseness.Matters || search.Model.Has(ModelTraits.Noisy))
        {
            algorithm(search);
            return;
        }

        search.Appointment = (DueAt(search), () => Settle(search));
        algorithm(search);
        Settle(search);
    }

    private static long DueAt(Search search)
    {
        var needed = Evaluations + (search.Model.IsAllFormulas ? 0 : search.Dimension);

        // A generation may be long, and the budget must not end with the one that passes the appointment.
        var generation = Math.Min(search.Budget / 5, 200);
        return search.Budget - needed - Math.Max(generation, (long)(LastShare * search.Budget));
    }

    private static void Settle(Search search)
    {
        var best = search.Ledger.Best;
        var problem = new LocalProblem(search);
        var rows = best.Outcome.IsFeasible ? problem.Derivatives.RowsFor(best.Measurement.Readings.Values).Length : 0;
        if (rows > 0 && !best.IsSettled && problem.Reals.Length > 0 && Descent.IsDense(problem.Reals.Length, rows))
        {
            problem.Lockstep.Run(new Routine(Steps(problem, best)));
        }
    }

    private static IEnumerable<Work> Steps(LocalProblem problem, Incumbent best)
    {
        var loose = new Sample(best.Point.ToArray());
        yield return loose;
        if (!loose.IsFeasible || loose.Looseness == 0)
        {
            yield break;
        }

        var slopes = new Slopes(problem.Reals.Length, problem.Rows.Length);
        yield return new Differentiator(problem).At(loose, slopes);
        var projection = new Projection(problem, new Repair(problem));
        yield return new Routine(projection.Run(loose, slopes));
        if (projection.End.Looseness < loose.Looseness / 2)
        {
            // What the projection lost is what the tolerance had bought.
            best.Distrust(4 * Math.Abs(projection.End.Cost - loose.Cost) / loose.Looseness);
            yield return projection.End;
        }
    }
}
