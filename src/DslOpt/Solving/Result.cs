using System.Text.Json.Serialization;

namespace DslOpt;

/// <summary>The best feasible design that a run evaluated or, if there was none, the least violating one. Prints as a table.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public class Result : DesignReport
{
    internal Result(Problem problem, DesignFacts facts, RunFacts run, IReadOnlyList<Improvement> history, IProblem best)
        : base(problem, run.Proof is { IsInfeasible: true } proof ? facts.WithConflict(proof.Conflict) : facts)
    {
        Run = run;
        Best = best;
        History = history;
        IsFeasible &= run.IsConfirmed;
    }

    private protected Result(Result result)
        : base(result)
    {
        Run = result.Run;
        Best = result.Best;
        History = result.History;
    }

    /// <summary>The same with what earlier attempts spent and found out.</summary>
    internal Result After(Func<RunFacts, RunFacts> attempts) => new(Problem, Facts, attempts(Run), History, Best);

    /// <summary>A copy of the instance with the variables set and its simulation's outputs.</summary>
    /// <remarks>JSON leaves it out, since not every class can be serialised. The variables and the objectives are there.</remarks>
    [JsonIgnore]
    public IProblem Best { get; }

    /// <summary>The algorithm that ran, with its settings.</summary>
    public Algorithm Algorithm => Run.Algorithm;

    /// <summary>The seed that repeats the run.</summary>
    public int Seed => Run.Seed;

    /// <summary>Why the run ended.</summary>
    public StopReason StopReason => Run.StopReason;

    /// <summary>
    /// No feasible design is better than this, in the sign of <see cref="DesignReport.Objective"/>. Null if no proof was tried, if it
    /// found no bound, or if no design is feasible.
    /// </summary>
    public double? Bound => Run.Proof?.Bound;

    /// <summary>Whether no feasible design is better than this one by more than <see cref="SolveOptions.Gap"/>.</summary>
    public bool IsProvedOptimal => Run.Proof?.IsOptimal ?? false;

    /// <summary>
    /// Whether no design within the bounds is feasible. The last of the <see cref="Notes"/> names constraints that conflict.
    /// </summary>
    public bool IsProvedInfeasible => Run.Proof?.IsInfeasible ?? false;

    /// <summary>
    /// Whether the objective improves without end, so that <see cref="Best"/> is only a feasible design. The last of the
    /// <see cref="Notes"/> names the variables that run away, and says whether this is proved or only seen.
    /// </summary>
    public bool IsUnbounded => Run.Runaway is not null;

    /// <summary>
    /// For a noisy problem, the standard error of <see cref="DesignReport.Objective"/>, which is then a mean. Otherwise null.
    /// </summary>
    public double? StandardError => Run.StandardError;

    /// <summary>
    /// The statistics of a fit. Null without <see cref="ResidualsAttribute"/>, for a noisy class, and if no design gave finite residuals.
    /// </summary>
    public FitReport? Fit => Facts.Fit;

    /// <summary>The evaluations spent, <see cref="Gradients"/> and designs met before included.</summary>
    public long Evaluations => Run.Evaluations;

    /// <summary>How many of the evaluations were generated gradients.</summary>
    public long Gradients => Run.Gradients;

    /// <summary>How many evaluations gave NaN or infinity.</summary>
    public long NonFiniteEvaluations => Run.NonFiniteEvaluations;

    /// <summary>How many evaluations threw or timed out.</summary>
    public long FailedEvaluations => Run.FailedEvaluations;

    /// <summary>The first five failures, each with its design.</summary>
    public IReadOnlyList<string> FailureCauses => Run.FailureCauses;

    /// <summary>The time that the run took.</summary>
    public TimeSpan Elapsed => Run.Elapsed;

    /// <summary>Each change of the best design, in order. A long history is thinned to at most 2,048 entries.</summary>
    public IReadOnlyList<Improvement> History { get; }

    /// <summary>What else a reader should know, such as why the solver stopped or which constraints conflict.</summary>
    public IReadOnlyList<string> Notes => Run.Notes;

    internal RunFacts Run { get; }

    /// <summary>
    /// Other feasible designs whose objective is near this one's, each as unlike this and the earlier ones as a search can make it: first
    /// in their choices, and when those run out, in their real variables. Each is a short search with the run's options.
    /// </summary>
    /// <param name="count">From 1 to 100. Fewer come back if no more are found, and none without a best design.</param>
    /// <param name="within">The share of the objective's size by which they may be worse.</param>
    /// <param name="cancellationToken">Returns those found so far.</param>
    public IReadOnlyList<Result> Alternatives(
        int count, double within = AlternativesRun.UsualShare, CancellationToken cancellationToken = default) =>
        AlternativesRun.Of(this, count, within, cancellationToken);
}

/// <inheritdoc/>
/// <typeparam name="T">The problem's class.</typeparam>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class Result<T> : Result
    where T : class, IProblem
{
    internal Result(Result result)
        : base(result)
    {
    }

    /// <inheritdoc cref="Result.Best"/>
    [JsonIgnore]
    public new T Best => (T)base.Best;

    /// <summary>
    /// The best feasible design found nearby whose real variables have so many significant digits. The others keep their values. It is
    /// a short search of its own, which runs a simulation again, and its last note says what the rounding cost.
    /// </summary>
    /// <param name="digits">From 1 to 15.</param>
    public Result<T> RoundTo(int digits) => new(RoundingRun.Of(this, digits, CancellationToken.None));

    /// <inheritdoc cref="Result.Alternatives"/>
    public new IReadOnlyList<Result<T>> Alternatives(
        int count, double within = AlternativesRun.UsualShare, CancellationToken cancellationToken = default) =>
        [.. base.Alternatives(count, within, cancellationToken).Select(alternative => new Result<T>(alternative))];
}
