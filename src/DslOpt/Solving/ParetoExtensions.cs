using DslOpt.Pareto;

namespace DslOpt;

/// <summary>The verbs for a <c>[Problem]</c> class with several objectives. None of them changes the instance.</summary>
public static class ParetoExtensions
{
    /// <summary>
    /// Finds the designs in which no objective can improve without another getting worse. Weights are ignored. The default
    /// algorithm stands for <see cref="Algorithms.ParetoDe"/>. Cancellation returns the front so far.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A setting or a bound is bad, or the algorithm is not a <see cref="ParetoAlgorithm"/>.
    /// </exception>
    /// <exception cref="InvalidOperationException">The class has only one objective.</exception>
    /// <exception cref="EvaluationException">The class's own code threw. <see cref="FrontSoFar"/> has what was found.</exception>
    public static ParetoResult<T> SolvePareto<T>(this T design, SolveOptions? options = null, CancellationToken cancellationToken = default)
        where T : class, IProblem => new(design.AsProblem().SolvePareto(options, cancellationToken));

    /// <inheritdoc cref="SolvePareto{T}"/>
    public static ParetoResult SolvePareto(
        this Problem problem, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return CheckedRun.Of(
            problem,
            options,
            (own, timed) => new ParetoRun(own, timed).Execute(cancellationToken),
            (front, attempts) => front.After(attempts),
            cancellationToken);
    }

    /// <summary><see cref="SolvePareto{T}"/> on a thread of its own.</summary>
    public static async Task<ParetoResult<T>> SolveParetoAsync<T>(
        this T design, SolveOptions? options = null, CancellationToken cancellationToken = default)
        where T : class, IProblem => new(await design.AsProblem().SolveParetoAsync(options, cancellationToken).ConfigureAwait(false));

    /// <inheritdoc cref="SolveParetoAsync{T}"/>
    public static Task<ParetoResult> SolveParetoAsync(
        this Problem problem, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Task.Factory.StartNew(
            () => problem.SolvePareto(options, cancellationToken),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

    /// <summary>The front up to the failure, or null if the exception did not come from <c>SolvePareto</c>.</summary>
    public static ParetoResult? FrontSoFar(this EvaluationException exception)
    {
        ArgumentNullException.ThrowIfNull(exception);
        return exception.Data[nameof(FrontSoFar)] as ParetoResult;
    }
}
