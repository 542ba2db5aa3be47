namespace DslOpt.Evaluation;

/// <summary>What the evaluation layer needs of the user's options. They have been validated.</summary>
internal sealed record RunSettings
{
    /// <summary>The default budget, which is that of the CEC competitions.</summary>
    public const int EvaluationsPerVariable = 10_000;

    // How Math.NET says that an analysis has no answer.
    private const string MathNetGivesUp = "NonConvergenceException";
    private const string MathNetCannotFactor = "Matrix must be positive definite.";

    public int Seed { get; init; }

    public long? MaxEvaluations { get; init; }

    /// <summary>What may be spent if <see cref="MaxEvaluations"/> is null. It need not be used.</summary>
    public long DefaultBudget { get; init; }

    public required Watchdog Watchdog { get; init; }

    /// <summary>On the watchdog's clock, so a stage's limit includes what earlier stages took.</summary>
    public TimeSpan? TimeLimit { get; init; }

    public double? Target { get; init; }

    public int Threads { get; init; } = 1;

    public IProgress<SolveProgress>? Progress { get; init; }

    public TimeSpan? EvaluationTimeout { get; init; }

    public bool CountFailuresAsInfeasible { get; init; }

    /// <summary>
    /// Asked about a design that has reached the end of an open side, and whether it is feasible but for rounding. True ends the run, for
    /// another to go on from there.
    /// </summary>
    public Func<double[], bool, bool>? StopsAtOpenEnd { get; init; }

    /// <summary>Any feasible design may end up in the result, as on a front, and not only the best.</summary>
    public bool ShowsEveryFeasible { get; init; }

    public Func<IJournalSession>? OpenJournal { get; init; }

    public Func<CancellationToken, IWorkerSession>? OpenWorkers { get; init; }

    /// <summary>Whether a failure only makes its design infeasible. It goes by name, since one from another process has no type.</summary>
    public bool Forgives(Exception failure) => CountFailuresAsInfeasible || (RecordedFailure.NameOf(failure), failure.Message)
        is (nameof(AnalysisException) or MathNetGivesUp, _) or (nameof(ArgumentException), MathNetCannotFactor);
}
