using DslOpt.Discrete;
using DslOpt.Reformulating;
using Google.OrTools.Sat;

namespace DslOpt.Engines;

internal static class CpSatSolver
{
    private const string Name = "CP-SAT";

    /// <summary>Its unit of deterministic time takes about two seconds.</summary>
    private const double StepsPerUnit = 2e9;

    /// <summary>Writing and presolving the model, which its own count leaves out.</summary>
    private const int StepsPerRow = 20_000;

    public static EngineVerdict Solve(WholeModel whole, EngineTask task, IEngineListener listener, CancellationToken stop)
    {
        var constant = task.Model.Cost.Constant;
        double CostOf(double objective) => (objective / whole.CostScale) + constant;

        using var solver = new CpSolver
        {
            StringParameters = FormattableString.Invariant($"""
                num_workers:1 catch_sigint_signal:false random_seed:{task.Seed} max_deterministic_time:{task.Steps / StepsPerUnit}
                linearization_level:{(HasAmounts(task.Model) ? 1 : 2)}
                """),
        };
        void StopIfDone(double bound)
        {
            if (stop.IsCancellationRequested || listener.Suffices(CostOf(bound)))
            {
                solver.StopSearch();
            }
        }

        using var solutions = new Solutions(task.Model.Columns.Count, listener, StopIfDone);
        solver.SetBestBoundCallback(StopIfDone);
        using var registration = stop.Register(solver.StopSearch);
        var status = stop.IsCancellationRequested ? CpSolverStatus.Unknown : solver.Solve(whole.Model, solutions);
        var steps = (long)(StepsPerUnit * (solver.Response?.DeterministicTime ?? 0)) + ((long)StepsPerRow * task.Model.Rows.Count);
        return status switch
        {
            CpSolverStatus.ModelInvalid => throw new EngineException($"{Name} refused the model: {solver.SolutionInfo()}."),
            CpSolverStatus.Infeasible => new(Name, double.PositiveInfinity, IsFinished: true, steps),
            CpSolverStatus.Unknown => new(Name, double.NegativeInfinity, IsFinished: false, steps),
            _ => new(Name, CostOf(solver.BestObjectiveBound), status == CpSolverStatus.Optimal, steps),
        };
    }

    /// <summary>
    /// Whether a variable is a time or a count, and no choice among values. Then logic is better left out of the linear relaxation, which
    /// it would only slow. Among choices alone the relaxation needs it.
    /// </summary>
    private static bool HasAmounts(AlgebraicModel model) => model.Columns.Where(column => column.Slot >= 0).GroupBy(column => column.Slot)
        .Any(own => own.Count() == 1 && own.First().Upper - own.First().Lower > 1);

    private sealed class Solutions(int columns, IEngineListener listener, Action<double> onBound) : CpSolverSolutionCallback
    {
        public override void OnSolutionCallback()
        {
            listener.Found([.. Enumerable.Range(0, columns).Select(j => (double)SolutionIntegerValue(j))]);
            onBound(BestObjectiveBound());
        }
    }
}
