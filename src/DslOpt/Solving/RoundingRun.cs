using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>Rounds a result, by solving the problem again with each real variable as a catalogue of the short numbers near it.</summary>
internal sealed class RoundingRun
{
    public const int MostDigits = 15;

    /// <summary>The short numbers on each side of a value: at first, and then if none of those designs is feasible.</summary>
    private const int Reach = 10, WideReach = 100;

    /// <summary>The evaluations for each variable. Those of a black box go to the surrogate.</summary>
    private const int BudgetOfFormulas = 2000, BudgetOfBlackBox = 40;

    /// <summary>Up to so many variables, formulas are cheap enough to solve for every smaller number of digits too.</summary>
    private const int FewVariables = 30;

    private readonly Result exact;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellationToken;
    private long evaluations;
    private bool wasCancelled;

    private RoundingRun(Result exact, CancellationToken cancellationToken)
    {
        (this.exact, this.cancellationToken) = (exact, cancellationToken);
        evaluations = exact.Evaluations;
        var before = exact.Run.Options;
        options = new SolveOptions
        {
            Seed = before.Seed,
            Threads = before.Workers is null ? before.Threads : 1,
            Gap = before.Gap,
            Reliability = before.Reliability,
            Nominal = before.Nominal,
            EvaluationTimeout = before.EvaluationTimeout,
            CountFailuresAsInfeasible = before.CountFailuresAsInfeasible,
            TimeLimit = before.TimeLimit,
        }.Timed(cancellationToken);
    }

    private Model Model => exact.Problem.Model;

    private bool HasEqualities => Array.Exists(Model.Constraints, constraint => constraint.IsEquality)
        || (Model.IsAllFormulas && exact.Problem.Snapshot.Recorded is { } recorded
            && Array.Exists(recorded.Rows, row => EqualityRules.DifferenceOf(recorded.Graph, row) >= 0));

    private bool MayGoOn => !wasCancelled && !(options.Watchdog!.Elapsed >= options.TimeLimit);

    public static Result Of(Result result, int digits, CancellationToken cancellationToken)
    {
        Settings.Require(nameof(digits), digits, 1, MostDigits);
        if (result.IsUnbounded)
        {
            return result;
        }

        var run = new RoundingRun(result, cancellationToken);
        return run.Report(run.Best(digits), digits);
    }

    /// <summary>A design with fewer digits is one with more, so it takes part where luck could make it the better one.</summary>
    private Result Best(int digits)
    {
        var numbers = new ShortNumbers(Model, exact.Facts.Design, digits);
        var best = HasEqualities ? Solve(numbers.OnOnePlace(Reach), rival: null) : null;
        best = best is null || MayGoOn ? Solve(numbers.Nearby(Reach), best) : best;
        best = !best.IsFeasible && Model.IsAllFormulas && MayGoOn ? Solve(numbers.Nearby(WideReach), best) : best;
        var isFree = best.IsFeasible && Model.SwapSign(best.Objective - exact.Objective) <= options.Gap * Math.Abs(exact.Objective);
        var mayBeLucky = HasEqualities || (Model.IsAllFormulas && Model.FreeSlots.Length <= FewVariables);
        if (digits == 1 || isFree || !mayBeLucky || !MayGoOn)
        {
            return best;
        }

        // With fewer digits, a variable between close bounds may have kept its exact value.
        var shorter = Best(digits - 1);
        return ShortNumbers.AboutLongOnes(Model, shorter.Facts.Design, digits) is null ? Better(best, shorter) : best;
    }

    private Result Better(Result first, Result second) =>
        second.IsFeasible && (!first.IsFeasible || Model.SwapSign(second.Objective - first.Objective) < 0) ? second : first;

    /// <summary>Starts from a feasible rival's values, or else from the nearest ones.</summary>
    private Result Solve(Axis[] axes, Result? rival)
    {
        if (rival is { IsFeasible: true })
        {
            axes = [.. axes.Zip(rival.Facts.Design, Including)];
        }

        var grid = new Problem(exact.Problem.Snapshot.With(axes), exact.Problem.Name);
        var near = rival is { IsFeasible: true } ? rival : exact;
        double[] start = [.. axes.Zip(near.Facts.Design, (axis, value) => axis.ValueAt(axis.CoordinateOf(value)))];
        var perVariable = grid.Model.IsAllFormulas ? BudgetOfFormulas : BudgetOfBlackBox;
        var allowance = options.IsRobustFor(grid) ? long.MaxValue : perVariable * (grid.Model.FreeSlots.Length + 1L);
        var stage = options with { Start = [grid.Snapshot.Instantiate(start)], Allowance = allowance };
        var result = grid.Solve(stage with { TimeLimit = options.ShareOfTime(0.5) }, cancellationToken);
        evaluations += result.Evaluations;
        wasCancelled |= result.StopReason == StopReason.Cancelled;
        return rival is null ? result : Better(result, rival);
    }

    private static Axis Including(Axis axis, double value) => axis.Allows(value) || !axis.IsCatalogue ? axis : Axis.Among(
        axis.Variable,
        axis.Element,
        [.. Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => axis.ValueOfLevel(level)).Append(value).Order()],
        names: null);

    private Result Report(Result rounded, int digits)
    {
        var findings = rounded.Facts.Standing is { } standing ? new Uncertainty.Findings(standing).OfDesign() : [];
        string[] unrounded = ShortNumbers.AboutLongOnes(Model, rounded.Facts.Design, digits) is { } note ? [note] : [];
        var run = rounded.Run with
        {
            Options = exact.Run.Options,
            StopReason = wasCancelled ? StopReason.Cancelled : exact.StopReason,
            Proof = null,
            Evaluations = evaluations,
            Gradients = exact.Gradients,
            Elapsed = exact.Elapsed + options.Watchdog!.Elapsed,
            Notes = [.. rounded.Run.IsConfirmed ? findings : rounded.Notes, .. unrounded, Cost(exact, rounded, digits)],
        };
        List<Improvement> history =
            [.. rounded.History.Select(step => step with { Evaluations = step.Evaluations + evaluations - rounded.Evaluations })];
        var limits = rounded.Facts.Limits.Value with { BoundPrices = null };
        return new Result(exact.Problem, rounded.Facts with { Limits = new(limits), Fit = exact.Fit }, run, history, rounded.Best);
    }

    private static string Cost(Result exact, Result rounded, int digits)
    {
        if (!rounded.IsFeasible)
        {
            var hasEquality = Array.Exists(exact.Problem.Model.Constraints, constraint => constraint.IsExact);
            return $"No feasible design with {digits} digits was found nearby. "
                + $"Allow more digits{(hasEquality ? ", or give the equalities a Tolerance" : "")}.";
        }

        var loss = exact.Problem.Model.SwapSign(rounded.Objective - exact.Objective);
        return exact.IsFeasible && loss > 0
            ? $"Rounding to {digits} digits costs {Change(loss, exact.Objective)} against {Number(exact.Objective)}."
            : $"Rounding to {digits} digits costs nothing.";
    }
}
