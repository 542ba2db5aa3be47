using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Modelling;
using DslOpt.Proving;
using DslOpt.Uncertainty;

namespace DslOpt;

/// <summary>
/// Solves a problem whose variables have open sides. One search covers twelve orders of magnitude of each. Where something better lies
/// beyond, the next takes a larger unit, until the design is found or the objective is seen to have no end.
/// </summary>
internal sealed class OpenRun(Problem problem, SolveOptions options, CancellationToken cancellationToken)
{
    /// <summary>Enough to cross all doubles, twelve orders of magnitude at a time.</summary>
    private const int MostStages = 30;

    /// <summary>A gain is negligible below this share of the gap, in units of the cost, or at its rounding.</summary>
    private const double NegligibleShare = 0.01, Rounding = 2e-15;

    /// <summary>A cost this large may be the best only because better ones overflow.</summary>
    private const double HugeCost = 1e100;

    /// <summary>The far design of a ray lies so many times the size of the near one away.</summary>
    private const double RayLength = 1e6;

    private readonly Stages stages = new(problem, options);

    /// <summary>Comparing single draws of a noisy class would tell nothing.</summary>
    public static bool Suits(Model model) => model.OpenCoordinates.Length > 0 && !model.Has(ModelTraits.Noisy);

    public static Result Solve(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        options.Validate(problem.Model);
        var run = new OpenRun(problem, options, cancellationToken);
        return run.FindRay() is { } ray ? run.SolveAlong(ray) : run.Search(problem, options.Target);
    }

    private static Problem ScaledTo(Problem current, double[] design)
    {
        var axes = current.Snapshot.Declared.Axes.Zip(design, (axis, value) => Extrapolation.IsFar(axis, value) ? axis.ScaledTo(value) : axis);
        return new(current.Snapshot.With([.. axes]), current.Name);
    }

    /// <summary>With a target, the user has said how far to go.</summary>
    private Ray? FindRay()
    {
        Ray? ray = null;
        if (options.Target is null && problem.Model.IsAllFormulas && problem.Snapshot.Recorded is { IsComplete: true } recorded)
        {
            Interruption.Run(
                () => cancellationToken.IsCancellationRequested || stages.Stop is not null, () => ray = Ray.Find(problem.Model, recorded));
        }

        return ray;
    }

    /// <summary>Any feasible design completes the verdict, and a search for the best would only run away.</summary>
    private Result SolveAlong(Ray ray)
    {
        var found = Search(problem, target: double.MaxValue * problem.Model.SwapSign(1), ignoresCost: true);
        if (!found.IsFeasible)
        {
            return found;
        }

        var from = found.Facts.Design;
        var length = RayLength * (1 + Dense.MaxAbs(from)) / Dense.MaxAbs(ray.Steps);
        return Unbounded(found, new(from, [.. from.Zip(ray.Steps, (value, step) => value + (length * step))], ray.IsExact));
    }

    private Result Search(Problem current, double? target, bool ignoresCost = false)
    {
        double[]? start = null;
        var stopsAtEnd = true;
        if (options.Start is [var given, ..] && given?.GetType() == problem.Template.GetType()
            && problem.Snapshot.DesignOf(given) is var first && problem.Model.IsAtOpenEnd(first))
        {
            current = ScaledTo(current, first);
        }

        for (var left = MostStages; ; left--)
        {
            var next = stages.Next(1, start) with { StopsAtOpenEnd = stopsAtEnd && left > 1, Proof = options.Proof, Target = target };
            var result = (ignoresCost ? WithoutCost(current) : current).SolveInBox(next, cancellationToken);
            stages.Add(result, hasSameCost: !ignoresCost);
            var (design, isAtEnd) = (result.Facts.Design, current.Model.IsAtOpenEnd(result.Facts.Design));
            var (runaway, better) = IsFinal(result, isAtEnd) ? default : LookFurther(current, result, isAtEnd && stopsAtEnd);
            var hasMoreToDo = better is not null || (isAtEnd && stopsAtEnd && result.StopReason == StopReason.Converged);
            if (runaway is not null || !hasMoreToDo || stages.Stop is not null || left == 1)
            {
                var total = stages.Total(result, result.Facts, hasMoreToDo && runaway is null ? Unfinished(result.Run) : result.Run);
                return runaway is null ? total : Unbounded(total, runaway);
            }

            start = better ?? design;
            stopsAtEnd = better is not null;
            current = better is null ? current : ScaledTo(current, better);
        }
    }

    private static Problem WithoutCost(Problem current)
    {
        var twin = new Problem(current.Snapshot.Twin(), current.Name);
        Array.Clear(twin.Model.Weights);
        return twin;
    }

    private bool IsFinal(Result result, bool isAtEnd) =>
        result.History.Count == 0 || result.IsProvedInfeasible || !result.Run.IsConfirmed
        || (result.IsFeasible && !problem.Model.HasObjective)
        || result.StopReason is StopReason.TargetReached or StopReason.Cancelled or StopReason.TimeLimit
        || (result.IsProvedOptimal && !isAtEnd && Math.Abs(result.Objective) < HugeCost);

    private RunFacts Unfinished(RunFacts run) => run with
    {
        StopReason = stages.Stop ?? run.StopReason,
        Proof = null,
        Notes =
        [
            "A better design lies far out along an open side, and the run ended before it got there. "
                + "Give the instance's variables values of the right size, or allow more.",
        ],
    };

    private Result Unbounded(Result found, Runaway runaway)
    {
        var facts = found.Facts with { Constraints = found.Facts.Constraints.ConvertAll(line => line.WithoutPrice()), BoundPrices = null };
        var run = found.Run with { StopReason = StopReason.Converged, Proof = null, Runaway = runaway, Notes = [runaway.Describe(problem.Model)] };
        return new Result(problem, facts, run, found.History, found.Best);
    }

    /// <returns>The verdict, or else a design around which to search next. Neither if the search has seen all that matters.</returns>
    private (Runaway? Runaway, double[]? Better) LookFurther(Problem current, Result result, bool mayGoOn)
    {
        var (snapshot, model, design) = (current.Snapshot, current.Model, result.Facts.Design);
        var settings = stages.Next(1, start: null).SettingsFor(current) with { Progress = null };
        settings = model.IsAllFormulas ? settings with { OpenJournal = null, OpenWorkers = null } : settings;
        if (!model.IsAllFormulas && stages.Stop is not null)
        {
            return default;
        }

        using var ledger = new Ledger(model, settings, cancellationToken) { HasBegun = true };
        using var probe = new Probe(snapshot, settings, ledger);
        var look = new Extrapolation(model, design, Measure, Negligible(result));
        var gainsByDistance = false;
        try
        {
            ledger.Supervise(() =>
            {
                look.Run(triesAll: !model.Has(ModelTraits.Simulated));
                gainsByDistance = mayGoOn && look is { Runaway: null, Better: null } && look.GainsByDistance();
            });
        }
        catch (OperationCanceledException) when (probe.Remaining <= 0 || ledger.IsInterrupted)
        {
            gainsByDistance = false;
        }

        probe.Settle();
        stages.Count(ledger.Evaluations);
        return (look.Runaway, look.Better ?? (gainsByDistance ? design : null));

        Outcome Measure(double[] actual)
        {
            Interruption.Poll();
            var measurement = new Measurement([.. actual]);
            measurement.CopyFrom(model.IsAllFormulas ? probe.MeasureFreely(actual) : probe.Measure(actual));
            snapshot.Align(measurement);
            return measurement.HasReadings ? Judge(model, measurement.Readings.Values) : Outcome.Worst;
        }
    }

    private static Outcome Judge(Model model, ReadOnlySpan<double> readings) => double.IsNegativeInfinity(model.CostOf(readings))
        ? model.Judge([.. new double[model.Objectives.Length], .. readings[model.Objectives.Length..]]) with { Cost = double.NegativeInfinity }
        : model.Judge(readings);

    private Outcome Negligible(Result result)
    {
        var (first, last) = (result.History[0], result.History[^1]);
        double Of(double from, double to) => (NegligibleShare * options.Gap * Math.Min(1, Math.Abs(from - to))) + (Rounding * Math.Abs(to));
        return new(Of(first.Objective, last.Objective), Of(first.Violation, last.Violation));
    }
}
