using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Local;
using DslOpt.Modelling;
using DslOpt.Proving;
using DslOpt.Uncertainty;

namespace DslOpt;

/// <summary>
/// Solves a problem whose variables have open sides. One search covers twelve orders of magnitude of each. Where something better lies
/// beyond, the next takes a larger unit, until the design is found or the objective is seen to have no end.
/// </summary>
internal sealed class OpenRun
{
    /// <summary>Enough to cross all doubles, twelve orders of magnitude at a time.</summary>
    private const int MostStages = 30;

    /// <summary>A gain is negligible below this share of the gap, in units of the cost.</summary>
    private const double NegligibleShare = 0.01;

    /// <summary>A cost this large may be the best only because better ones overflow.</summary>
    private const double HugeCost = 1e100;

    /// <summary>A black box with fewer evaluations for each variable cannot spare those of a first look.</summary>
    private const int LeastBudgetToLook = 200;

    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly Stages stages;

    /// <summary>The cost of each design at the end of a stage's open sides that failed by rounding alone.</summary>
    private readonly List<double> missedCosts = [];

    /// <summary>The problem in the units of the present stage.</summary>
    private Problem current;

    private OpenRun(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        (this.problem, this.options, this.cancellationToken) = (problem, options, cancellationToken);
        stages = new(problem, options);
        current = problem;
    }

    /// <summary>Comparing single draws of a noisy class would tell nothing.</summary>
    public static bool Suits(Model model) => model.OpenCoordinates.Length > 0 && !model.Has(ModelTraits.Noisy);

    public static Result Solve(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        options.Validate(problem.Model);
        SolveRun.Encode(problem, options.Start);
        var run = new OpenRun(problem, options, cancellationToken);
        if (run.FindRay() is not { } ray)
        {
            return run.Search(ignoresCost: false);
        }

        // Any feasible design completes the verdict, and a search for the best would only run away.
        var found = run.Search(ignoresCost: true);
        return found.IsFeasible ? run.Unbounded(found, Rays.Along(ray, found.Facts.Design)) : found;
    }

    /// <summary>For a front, which has no one cost to follow: formulas in units in which their far limits can be met.</summary>
    public static Problem InUnitsOfLimits(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        if (!Suits(problem.Model) || !problem.Model.IsAllFormulas || problem.Model.Constraints.Length == 0)
        {
            return problem;
        }

        var run = new OpenRun(problem, options, cancellationToken);
        run.LookFirst(outcome => outcome with { Cost = outcome.IsFinite ? 0 : double.PositiveInfinity });
        return run.current;
    }

    /// <summary>With a target, the user has said how far to go.</summary>
    private Ray? FindRay()
    {
        Ray? ray = null;
        if (options.Target is null && Rays.GraphOf(problem.Snapshot) is { } recorded)
        {
            Interruption.Run(
                () => cancellationToken.IsCancellationRequested || stages.Stop is not null, () => ray = Ray.Find(problem.Model, recorded));
        }

        return ray;
    }

    private Result Search(bool ignoresCost)
    {
        var starts = ChooseFirstUnits();
        var stopsAtEnd = true;
        for (var left = MostStages; ; left--)
        {
            var wasStoppedAtEnd = false;
            bool Stops(double[] design, bool isNearMiss) => wasStoppedAtEnd = !problem.Model.IsAllFormulas || Matters(design, isNearMiss);

            var result = SolveStage(stages.Next(1, starts) with { StopsAtOpenEnd = stopsAtEnd ? Stops : null }, ignoresCost);
            var design = result.Facts.Design;
            var isAtEnd = current.Model.IsAtOpenEnd(design) || result.Run.FarMiss is not null;
            var (runaway, better) = IsFinal(result, isAtEnd) ? default : LookFrom(result, mayGoOn: isAtEnd && stopsAtEnd);
            if (runaway is not null)
            {
                return Unbounded(stages.Total(result, result.Facts, result.Run), runaway);
            }

            var isDone = better is null && (!wasStoppedAtEnd || result.IsProvedOptimal);
            if (isDone || stages.Stop is not null || left == 1)
            {
                result = isDone && options.Algorithm is Auto ? new NearDesign(problem, stages, cancellationToken).Instead(result) : result;
                return stages.Total(result, result.Facts, isDone ? result.Run : Unfinished(result.Run));
            }

            starts = better is null || better == design ? [design] : [better, design];
            stopsAtEnd = better is not null && (ScaleTo(better, from: design) || better != design);
        }
    }

    /// <summary>Whether the variables that have run far gain by it, as opposed to drifting.</summary>
    private bool Matters(double[] design, bool isNearMiss)
    {
        var matters = false;
        WithMeasure(measure => matters = new Extrapolation(current.Model, design, isNearMiss ? CostOnly(measure) : measure, default)
            .GainsByDistance());
        return matters;
    }

    private static Func<double[], Outcome> CostOnly(Func<double[], Outcome> measure) => design => measure(design) with { Violation = 0 };

    private Result SolveStage(SolveOptions stage, bool ignoresCost)
    {
        var staged = current;
        if (ignoresCost)
        {
            staged = new Problem(current.Snapshot.Twin(), current.Name);
            Array.Clear(staged.Model.Weights);
            stage = stage with { Proof = stage.Proof, Target = 0 };
        }

        var result = staged.SolveInBox(stage, cancellationToken);
        stages.Add(result, hasSameCost: !ignoresCost);
        return result;
    }

    /// <summary>A budget that is given is all spent by the first search, so what that would not see must be looked for before it.</summary>
    /// <returns>The designs to begin from, or none for the user's.</returns>
    private double[][] ChooseFirstUnits()
    {
        var model = problem.Model;
        if (options.Start is [var given, ..])
        {
            var start = problem.Snapshot.DesignOf(given);
            if (model.IsAtOpenEnd(start))
            {
                ScaleTo(start);
            }

            return [];
        }

        var mayLook = options.MaxEvaluations >= (model.IsAllFormulas ? 1 : LeastBudgetToLook * (long)model.FreeSlots.Length);
        return mayLook && LookFirst(outcome => outcome) is { } better ? [better] : [];
    }

    /// <summary>Looks from the instance's own values, and takes the units of a far better design.</summary>
    /// <returns>That design, or null.</returns>
    private double[]? LookFirst(Func<Outcome, Outcome> judge)
    {
        var model = problem.Model;
        var design = new double[model.Axes.Length];
        model.Decode((FixedStarts.Own(problem.Snapshot) ?? FixedStarts.Centre(model)).Point, design);
        double[]? better = null;
        WithMeasure(measure =>
        {
            var look = new Extrapolation(model, design, actual => judge(measure(actual)), Negligible(measure(design), default));
            look.Run();
            better = look.Better;
        });
        return better is not null && model.IsAtOpenEnd(better) && ScaleTo(better) ? better : null;
    }

    /// <summary>Takes the unit of each variable that is far out in a design, or was moved to very near its anchor.</summary>
    /// <returns>Whether any unit has changed.</returns>
    private bool ScaleTo(double[] design, double[]? from = null)
    {
        var before = current.Snapshot.Declared.Axes;
        bool IsOutOfScale(int slot) => Extrapolation.IsFar(before[slot], design[slot])
            || (from is not null && from[slot] != design[slot] && Extrapolation.IsNear(before[slot], design[slot]));

        Axis[] axes = [.. before.Select((axis, slot) => IsOutOfScale(slot) ? axis.ScaledTo(design[slot]) : axis)];
        var hasChanged = !axes.SequenceEqual(before);
        current = hasChanged ? new(current.Snapshot.With(axes), current.Name) : current;
        return hasChanged;
    }

    private bool HasRunFar(double[] design) => problem.Model.Axes.Zip(design, Extrapolation.IsFar).Contains(true);

    /// <summary>A proof also covers designs whose arithmetic overflows, so far out it may only show where that happens.</summary>
    private bool IsFinal(Result result, bool isAtEnd) =>
        result.History.Count == 0 || result.IsProvedInfeasible || !result.Run.IsConfirmed
        || (result.IsFeasible && !problem.Model.HasObjective)
        || result.StopReason is StopReason.TargetReached or StopReason.Cancelled or StopReason.TimeLimit
        || (result.IsProvedOptimal && !isAtEnd && !HasRunFar(result.Facts.Design) && Math.Abs(result.Objective) < HugeCost);

    private RunFacts Unfinished(RunFacts run) => run with
    {
        StopReason = stages.Stop ?? run.StopReason,
        Proof = null,
        Notes =
        [
            "The search had run far out along an open side when it ended, and a better design may lie there. "
                + "Give the instance's variables values of the right size, or allow more.",
        ],
    };

    private Result Unbounded(Result found, Runaway runaway)
    {
        var facts = found.Facts.Unpriced(isShown: _ => true);
        var run = found.Run with { StopReason = StopReason.Converged, Proof = null, Runaway = runaway };
        return new Result(problem, facts, run with { Notes = [runaway.Describe(problem.Model)] }, found.History, found.Best);
    }

    /// <returns>The verdict, or else a design around which to search next. Neither if the search has seen all that matters.</returns>
    private (Runaway? Runaway, double[]? Better) LookFrom(Result result, bool mayGoOn)
    {
        var (model, design, miss) = (current.Model, result.Facts.Design, result.Run.FarMiss);
        var (first, last) = (result.History[0], result.History[^1]);
        var negligible = Negligible(new(first.Objective, first.Violation), new(last.Objective, last.Violation));
        (Runaway? Runaway, double[]? Better) found = default;
        WithMeasure(measure =>
        {
            if (result.IsFeasible && HasRunFar(miss ?? design) && Rays.GraphOf(current.Snapshot) is { } recorded)
            {
                found.Runaway = Rays.From(model, recorded, design);
            }

            var look = new Extrapolation(model, design, measure, negligible);
            if (found == default)
            {
                look.Run();
                found = (look.Runaway, look.Better);
            }

            if (found == default && mayGoOn)
            {
                found = miss is null ? (null, look.GainsByDistance() ? design : null) : FollowMiss(design, miss, measure, negligible);
            }
        });
        return found;
    }

    private (Runaway?, double[]?) FollowMiss(double[] design, double[] miss, Func<double[], Outcome> measure, Outcome negligible)
    {
        if (!new Extrapolation(current.Model, miss, CostOnly(measure), negligible).GainsByDistance())
        {
            return default;
        }

        missedCosts.Add(measure(miss).Cost);
        return Extrapolation.IsEndless(missedCosts, miss) ? (new(design, miss, IsProved: false), null) : (null, miss);
    }

    /// <summary>Lends work a way to evaluate any design, until the budget or the time ends. Formulas cost no budget.</summary>
    private void WithMeasure(Action<Func<double[], Outcome>> work)
    {
        var (snapshot, model) = (current.Snapshot, current.Model);
        if (!model.IsAllFormulas && stages.Stop is not null)
        {
            return;
        }

        var settings = stages.Next(1).SettingsFor(current) with { Progress = null };
        settings = model.IsAllFormulas ? settings with { OpenJournal = null, OpenWorkers = null } : settings;
        using var ledger = new Ledger(model, settings, cancellationToken) { HasBegun = true };
        using var probe = new Probe(snapshot, settings, ledger);
        try
        {
            ledger.Supervise(() => work(Measure));
        }
        catch (OperationCanceledException) when (probe.Remaining <= 0 || ledger.IsInterrupted)
        {
            // What the search found stands.
        }

        probe.Settle();
        stages.Count(ledger.Evaluations);

        Outcome Measure(double[] actual)
        {
            Interruption.Poll();
            var measurement = new Measurement([.. actual]);
            measurement.CopyFrom(model.IsAllFormulas ? probe.MeasureFreely(actual) : probe.Measure(actual));
            snapshot.Align(measurement);
            return measurement.HasReadings ? Judge(model, measurement.Readings.Values) : Outcome.Worst;
        }
    }

    private static Outcome Judge(Model model, ReadOnlySpan<double> readings)
    {
        var count = model.Objectives.Length;
        return double.IsNegativeInfinity(model.CostOf(readings))
            ? model.Judge([.. new double[count], .. readings[count..]]) with { Cost = double.NegativeInfinity }
            : model.Judge(readings);
    }

    /// <summary>The unit of the cost, and that of the violation, is 1 unless it has changed by less.</summary>
    private Outcome Negligible(Outcome from, Outcome to)
    {
        double Of(double change) => NegligibleShare * options.Gap * Math.Min(1, Math.Abs(change));
        return new(Of(from.Cost - to.Cost), Of(from.Violation - to.Violation));
    }
}
