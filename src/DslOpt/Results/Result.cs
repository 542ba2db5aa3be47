using DslOpt.Evaluation;

namespace DslOpt;

/// <summary>The best feasible design that a run evaluated or, if there was none, the least violating one. Prints as a table.</summary>
public class Result : DesignReport
{
    private readonly RunFacts facts;

    internal Result(Problem problem, SolveOptions options, Ledger ledger, IProblem best, ReadOnlySpan<double> readings, Sensitivity? sensitivity)
        : base(problem, ledger.Best.Measurement.Design, readings, sensitivity) => facts = new(best, options, ledger, ledger.Elapsed);

    private protected Result(Result result)
        : base(result) => facts = result.facts;

    /// <summary>A copy of the instance with the variables set and its simulation's outputs.</summary>
    public IProblem Best => facts.Best;

    /// <summary>The algorithm that ran, with its settings.</summary>
    public Algorithm Algorithm => facts.Options.Algorithm;

    /// <summary>The seed that repeats the run.</summary>
    public int Seed => facts.Options.Seed;

    /// <summary>Why the run ended.</summary>
    public StopReason StopReason => facts.Ledger.StopReason;

    /// <summary>The evaluations spent, <see cref="Gradients"/> and designs met before included.</summary>
    public long Evaluations => facts.Ledger.Evaluations;

    /// <summary>How many of the evaluations were generated gradients.</summary>
    public long Gradients => facts.Ledger.Gradients;

    /// <summary>How many evaluations gave NaN or infinity.</summary>
    public long NonFiniteEvaluations => facts.Ledger.NonFinite;

    /// <summary>How many evaluations threw or timed out.</summary>
    public long FailedEvaluations => facts.Ledger.Failures;

    /// <summary>The first five failures, each with its design.</summary>
    public IReadOnlyList<string> FailureCauses => facts.Ledger.FailureCauses;

    /// <summary>The time that the run took.</summary>
    public TimeSpan Elapsed => facts.Elapsed;

    /// <summary>Each change of the best design, in order. A long history is thinned to at most 2,048 entries.</summary>
    public IReadOnlyList<Improvement> History => facts.Ledger.Best.History;

    /// <summary>What else a reader should know, such as why the solver stopped or which constraints conflict.</summary>
    public IReadOnlyList<string> Notes => facts.Ledger.Notes;

    private sealed record RunFacts(IProblem Best, SolveOptions Options, Ledger Ledger, TimeSpan Elapsed);
}

/// <inheritdoc/>
/// <typeparam name="T">The problem's class.</typeparam>
public sealed class Result<T> : Result
    where T : class, IProblem
{
    internal Result(Result result)
        : base(result)
    {
    }

    /// <inheritdoc cref="Result.Best"/>
    public new T Best => (T)base.Best;
}
