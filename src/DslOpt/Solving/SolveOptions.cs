using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>How to solve. Bad settings are refused, with an <see cref="ArgumentException"/>, before the first evaluation.</summary>
public sealed record SolveOptions
{
    internal const int EvaluationsPerVariable = 10_000;

    /// <summary>The method and its settings.</summary>
    public Algorithm Algorithm { get; init; } = new Auto();

    /// <summary>One seed gives one result, on one machine and version, whatever the number of threads.</summary>
    public int Seed { get; init; }

    /// <summary>The budget, which is never passed. When null it is 10,000 per variable, and the default solver may stop sooner.</summary>
    public long? MaxEvaluations { get; init; }

    /// <summary>Returns the best design so far after this long.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Stops at a feasible objective this good, in the objective's own sign, once the current batch is done.</summary>
    public double? Target { get; init; }

    /// <summary>The most evaluations that run at once. For simulations that wait, it may well exceed the number of cores.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>How infeasible designs rank. When null, the algorithm chooses.</summary>
    public ConstraintHandling? ConstraintHandling { get; init; }

    /// <summary>How a step past a bound is brought back. When null, the algorithm chooses.</summary>
    public BoundsHandling? BoundsHandling { get; init; }

    /// <summary>Designs to begin from: instances of the same class, within the bounds. They are evaluated first, on the budget.</summary>
    public IReadOnlyList<IProblem>? Start { get; init; }

    /// <summary>Told of the first batch, then at most ten times a second, and at the end.</summary>
    public IProgress<SolveProgress>? Progress { get; init; }

    /// <summary>Stores each evaluation, so that solving again resumes.</summary>
    public Journal? Journal { get; init; }

    /// <summary>Sends evaluations to other processes.</summary>
    public Workers? Workers { get; init; }

    /// <summary>An evaluation that takes longer fails with a <see cref="TimeoutException"/>, and its token is cancelled.</summary>
    public TimeSpan? EvaluationTimeout { get; init; }

    /// <summary>Counts an evaluation that throws or times out as infeasible, where it would end the run with an <see cref="EvaluationException"/>.</summary>
    public bool CountFailuresAsInfeasible { get; init; }

    internal ISearchObserver? Observer { get; init; }

    internal void Validate(Model model)
    {
        (Algorithm ?? throw Settings.Refusal(nameof(Algorithm), null, "an algorithm")).Validate();
        Settings.Require(nameof(MaxEvaluations), MaxEvaluations ?? 1, 1);
        Settings.Require(nameof(Threads), Threads, 1, Limits.Threads);
        RequireDuration(nameof(TimeLimit), TimeLimit);
        RequireDuration(nameof(EvaluationTimeout), EvaluationTimeout);
        if (Target is double.NaN)
        {
            throw Settings.Refusal(nameof(Target), Target, "a number");
        }

        if (ConstraintHandling is { } constraintHandling)
        {
            Settings.RequireDefined(nameof(ConstraintHandling), constraintHandling);
        }

        if (BoundsHandling is { } boundsHandling)
        {
            Settings.RequireDefined(nameof(BoundsHandling), boundsHandling);
        }

        if (Threads > 1 && Workers is null && model.SharedState is { } reason)
        {
            throw Settings.Refusal(
                nameof(Threads),
                Threads,
                $"1 for {model.Name}, because threads would race: {reason}. Keep that state in an array field, a local or an ICloneable object, "
                + "or guard it and declare [Problem(ThreadSafe = true)]");
        }
    }

    private static void RequireDuration(string name, TimeSpan? duration)
    {
        if (duration <= TimeSpan.Zero)
        {
            throw Settings.Refusal(name, duration, "above 0, or null for no limit");
        }
    }
}

/// <summary>How designs that break a constraint rank.</summary>
public enum ConstraintHandling
{
    /// <summary>All infeasible designs tie behind every feasible one.</summary>
    DeathPenalty,

    /// <summary>Feasible designs come first, then the others by their total violation.</summary>
    FeasibilityFirst,

    /// <summary>As <see cref="FeasibilityFirst"/>, but a violation below a level counts as none. The level falls to 0 in the first fifth of the budget.</summary>
    Epsilon,
}

/// <summary>What becomes of a coordinate that a step took past a bound.</summary>
public enum BoundsHandling
{
    /// <summary>It is set to the bound.</summary>
    Clip,

    /// <summary>It goes halfway from where it was to the bound.</summary>
    Midpoint,

    /// <summary>It is mirrored in the bound.</summary>
    Reflect,

    /// <summary>It is drawn afresh between the bounds.</summary>
    Redraw,

    /// <summary>It is drawn afresh in the quarter of the range next to the bound.</summary>
    RedrawNearBound,
}
