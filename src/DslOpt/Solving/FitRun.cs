using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Explaining;
using DslOpt.Local;

namespace DslOpt;

/// <summary>Adds the statistics of a fit to a search. A black box needs differences for them, so the search leaves it some room.</summary>
internal static class FitRun
{
    /// <summary>The covariance takes the cube of this many steps.</summary>
    private const int MostParameters = 500;

    // What the differences may take of the budget and of the time.
    private const int PartsOfBudget = 4;
    private const double ShareOfTime = 0.1;

    public static Result Around(Problem problem, SolveOptions options, Func<SolveOptions, Result> search, CancellationToken cancellation)
    {
        options.Validate(problem.Model);
        var model = problem.Model;
        int[] slots = [.. model.FreeSlots.Where(slot => !model.Axes[slot].IsDiscrete)];
        if (model.Has(ModelTraits.Noisy))
        {
            const string NoFit = "The class is noisy, so its residuals have no fixed values and there are no statistics of the fit.";
            return search(options).After(facts => facts with { Notes = [NoFit, .. facts.Notes] });
        }

        var hindrance = slots.Length > MostParameters ? $"there are more than {MostParameters} real variables" : null;
        var needsRoom = !model.IsAllFormulas && hindrance is null && slots.Length > 0;
        var result = search(needsRoom ? LeavingRoom(options, slots.Length) : options);
        var run = result.Run with { Options = options };
        if (result.History.Count == 0 || result.IsUnbounded || SumOfSquares.OfDeclared(problem.Snapshot) is not { } squares
            || (!squares.IsExact && result.Facts.Residuals.Length == 0))
        {
            return result.After(_ => run);
        }

        var residuals = result.Facts.Residuals.Length > 0 ? squares.Of(result.Facts.Residuals) : squares.At(result.Facts.Design);
        hindrance ??= !result.IsFeasible ? "the design is not feasible"
            : (long)residuals.Values.Length * slots.Length > LeastSquaresDescent.MostEntries ? "the Jacobian is too large"
            : null;
        var slopes = new FitSlopes(model, squares, result.Facts.Design, slots);
        var needsLimits = result.Constraints.Any(line => line.IsActive);
        if (hindrance is null && slots.Length > 0 && (!slopes.TakeExact() || needsLimits))
        {
            run = run with { Evaluations = run.Evaluations + Differentiate(result, slopes, options, cancellation) };
            hindrance = slopes.IsComplete ? null : "the run left no time or budget for slopes, or the model failed beside the best design";
        }

        var fit = new FitReport(model, result.Facts.Design, slots, residuals, hindrance is null ? slopes : null, hindrance);
        run = run with { Elapsed = options.Watchdog!.Elapsed };
        return new Result(problem, result.Facts with { Fit = fit }, run, result.History, result.Best);
    }

    private static SolveOptions LeavingRoom(SolveOptions options, int parameters)
    {
        var affordable = options.MaxEvaluations / PartsOfBudget ?? 0;
        var room = affordable < FitSlopes.LeastEvaluations(parameters) ? 0 : Math.Min(affordable, FitSlopes.MostEvaluations(parameters));
        return options with { MaxEvaluations = options.MaxEvaluations - room, TimeLimit = options.ShareOfTime(1 - ShareOfTime) };
    }

    /// <returns>The evaluations that it spent. Those of formulas are free.</returns>
    private static long Differentiate(Result result, FitSlopes slopes, SolveOptions options, CancellationToken cancellation)
    {
        var (problem, isFree) = (result.Problem, result.Problem.Model.IsAllFormulas);
        var left = (isFree ? null : options.MaxEvaluations - result.Evaluations) ?? long.MaxValue;
        if (left <= 0 || options.Watchdog!.HasLeftRunning)
        {
            return 0;
        }

        var own = isFree ? new SolveOptions() : options with { Progress = null };
        using var direct = new DirectRun(problem, own with { MaxEvaluations = left }, problem.Snapshot, isFree ? default : cancellation);
        direct.Supervise(() => slopes.TakeDifferences(left, (designs, take) => direct.Measure(designs, take)));
        return isFree ? 0 : direct.Ledger.Evaluations;
    }
}
