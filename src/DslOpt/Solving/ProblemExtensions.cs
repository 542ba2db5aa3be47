namespace DslOpt;

/// <summary>The verbs of a <c>[Problem]</c> class. None of them changes the instance.</summary>
public static class ProblemExtensions
{
    /// <summary>Finds the best design. Cancellation returns the best so far.</summary>
    /// <exception cref="ArgumentException">A setting or a bound is bad.</exception>
    /// <exception cref="InvalidOperationException">The class has several objectives and no weights.</exception>
    /// <exception cref="EvaluationException">The class's own code threw.</exception>
    public static Result<T> Solve<T>(this T design, SolveOptions? options = null, CancellationToken cancellationToken = default)
        where T : class, IProblem => new(design.AsProblem().Solve(options, cancellationToken));

    /// <summary><see cref="Solve"/> on a thread of its own.</summary>
    public static async Task<Result<T>> SolveAsync<T>(
        this T design, SolveOptions? options = null, CancellationToken cancellationToken = default)
        where T : class, IProblem => new(await design.AsProblem().SolveAsync(options, cancellationToken).ConfigureAwait(false));

    /// <summary>
    /// The objectives and constraints of the design as it stands. A variable outside its allowed values makes it infeasible. With
    /// tolerances or scatter it also finds the worst case, the failure rates and their causes.
    /// </summary>
    public static DesignReport Check(this IProblem design) => design.AsProblem().Check();

    /// <summary>The same with the options that bear on it: the reliability, <c>Nominal</c>, the seed, and how a black box is run.</summary>
    public static DesignReport Check(this IProblem design, SolveOptions options) => design.AsProblem().Check(options);

    /// <summary>The untyped form that studies and tools take: a snapshot of the instance as it is now.</summary>
    public static Problem AsProblem(this IProblem design) => new(design);
}
