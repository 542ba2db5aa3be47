using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>How to solve. Bad settings are refused, with an <see cref="ArgumentException"/>, before the first evaluation.</summary>
public sealed record SolveOptions
{
    /// <summary>Rounding in the bounds would keep a smaller gap from ever closing.</summary>
    internal const double LeastGap = 1e-9;

    /// <summary>Seven standard deviations, beyond which no model of a scatter means anything.</summary>
    private const double MostReliability = 1 - 1e-12;

    private readonly ProofEffort? proof;

    /// <summary>The method and its settings.</summary>
    public Algorithm Algorithm { get; init; } = new Auto();

    /// <summary>One seed gives one result, on one machine and version, whatever the number of threads.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The budget, which is never passed. When null it is 10,000 per variable, or less for a large model, and the
    /// default solver may stop sooner.
    /// </summary>
    public long? MaxEvaluations { get; init; }

    /// <summary>Returns the best design so far after this long.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Stops at a feasible objective this good, in the objective's own sign, once the current batch is done.</summary>
    public double? Target { get; init; }

    /// <summary>
    /// How hard to try to prove the result. Unless set, it is <see cref="ProofEffort.Brief"/> for the default solver without a
    /// <see cref="Target"/>, and otherwise <see cref="ProofEffort.Off"/>.
    /// </summary>
    public ProofEffort Proof
    {
        get => proof ?? (Algorithm is Auto && Target is null ? ProofEffort.Brief : ProofEffort.Off);
        init => proof = value;
    }

    /// <summary>A design is proved best if none is better by more than this share of its objective. From 1e-9 to 1.</summary>
    public double Gap { get; init; } = Finding.DefaultGap;

    /// <summary>Whether the default solver may hand a model to SCIP or CP-SAT, if the program references DslOpt.Engines.</summary>
    public bool UseEngines { get; init; } = true;

    /// <summary>
    /// The probability with which each constraint must hold under <see cref="ScatterAttribute"/>, from 0.5 to below 1. The default is
    /// three standard deviations.
    /// </summary>
    public double Reliability { get; init; } = 0.99865;

    /// <summary>Ignores all tolerances and scatter.</summary>
    public bool Nominal { get; init; }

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

    /// <summary>
    /// Counts an evaluation that throws or times out as infeasible, where it would end the run with an <see cref="EvaluationException"/>.
    /// </summary>
    public bool CountFailuresAsInfeasible { get; init; }

    internal ISearchObserver? Observer { get; init; }

    /// <summary>For a part of a larger run: a cap on the default budget, which need not be used.</summary>
    internal long Allowance { get; init; } = long.MaxValue;

    /// <inheritdoc cref="RunSettings.StopsAtOpenEnd"/>
    internal Func<double[], bool, bool>? StopsAtOpenEnd { get; init; }

    /// <summary>That of the call which these options serve, or null before it has begun.</summary>
    internal Watchdog? Watchdog { get; init; }

    /// <summary>Starts the clock, unless this is a stage of a call that has done so.</summary>
    internal SolveOptions Timed(CancellationToken cancellationToken) =>
        Watchdog is null ? this with { Watchdog = new(TimeLimit, cancellationToken) } : this;

    /// <summary>The limit for a stage that may take a share of the time that is left.</summary>
    internal TimeSpan? ShareOfTime(double share) => TimeLimit - ((1 - share) * (TimeLimit - Watchdog!.Elapsed));

    /// <summary>For a call of its own, with its own clock, that may take a share of the time that is left.</summary>
    internal SolveOptions Apart(double share) => this with
    {
        TimeLimit = TimeLimit is { } limit ? TimeSpan.FromTicks(Math.Max(1, (share * (limit - Watchdog!.Elapsed)).Ticks)) : null,
        Watchdog = null,
    };

    internal bool IsRobustFor(Problem problem) => !Nominal && problem.Snapshot.Declared.Variations.Length > 0;

    internal RunSettings SettingsFor(Problem problem) => new()
    {
        Seed = Seed,
        MaxEvaluations = MaxEvaluations,
        DefaultBudget = Math.Min(Allowance, MaxEvaluations ?? DefaultBudget.Of(problem.Snapshot, isAuto: Algorithm is Auto)),
        Watchdog = Watchdog ?? new(TimeLimit, CancellationToken.None),
        TimeLimit = TimeLimit,
        Target = Target,
        Threads = Threads,
        Progress = Progress,
        EvaluationTimeout = EvaluationTimeout,
        CountFailuresAsInfeasible = CountFailuresAsInfeasible,
        StopsAtOpenEnd = StopsAtOpenEnd,
        ShowsEveryFeasible = Algorithm is ParetoAlgorithm,
        OpenJournal = Journal is null ? null : () => Journal.Open(problem),
        OpenWorkers = Workers is null ? null : cancellationToken => Workers.Open(problem, this, cancellationToken),
    };

    internal void Validate(Model model)
    {
        if (model.NeedOfExperiments is { } need)
        {
            throw new InvalidOperationException(need);
        }

        (Algorithm ?? throw Settings.Refusal(nameof(Algorithm), null, "an algorithm")).Validate();
        Settings.Require(nameof(MaxEvaluations), MaxEvaluations ?? 1, 1);
        Settings.Require(nameof(Threads), Threads, 1, Limits.Threads);
        RequireDuration(nameof(TimeLimit), TimeLimit);
        RequireDuration(nameof(EvaluationTimeout), EvaluationTimeout);
        Settings.RequireDefined(nameof(Proof), Proof);
        Settings.Require(nameof(Gap), Gap, LeastGap, 1);
        Settings.Require(nameof(Reliability), Reliability, 0.5, MostReliability);
        if (!Nominal && model.Variations.Length > 0 && model.Has(CompilerServices.ModelTraits.Noisy))
        {
            throw new ArgumentException(
                $"{model.Name} is noisy and has tolerances or scatter, whose effects cannot be told apart. "
                + $"Make its random inputs parameters with [Scatter] and remove Noisy, or set {nameof(Nominal)}.");
        }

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
                $"1 for {model.Name}, because threads would race: {reason}. "
                + "Keep that state in an array field, a local or an ICloneable object, "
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
