namespace DslOpt;

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>The budget is spent.</summary>
    MaxEvaluations,

    /// <summary>The algorithm ended by itself. A note says why.</summary>
    Converged,

    /// <summary>A feasible design is as good as the target.</summary>
    TargetReached,

    /// <summary>The time limit has passed.</summary>
    TimeLimit,

    /// <summary>The token was cancelled.</summary>
    Cancelled,

    /// <summary>The problem's own code threw. Seen in <see cref="EvaluationException.BestSoFar"/>.</summary>
    Failed,
}

/// <summary>Where a run stands.</summary>
/// <param name="Evaluations">The evaluations spent.</param>
/// <param name="Budget">The most that may be spent.</param>
/// <param name="Objective">The best design's objective; NaN before the first finite value.</param>
/// <param name="IsFeasible">Whether that design is feasible.</param>
/// <param name="Elapsed">The time since the start.</param>
public readonly record struct SolveProgress(long Evaluations, long Budget, double Objective, bool IsFeasible, TimeSpan Elapsed);

/// <summary>A moment at which the best design changed.</summary>
/// <param name="Evaluations">The number of the evaluation, from 1.</param>
/// <param name="Objective">The new best design's objective.</param>
/// <param name="Violation">The sum of the amounts by which it fails its constraints.</param>
public readonly record struct Improvement(long Evaluations, double Objective, double Violation)
{
    /// <summary>Whether the design is feasible.</summary>
    public bool IsFeasible => Violation == 0;
}
