using DslOpt.Exploring;

namespace DslOpt;

/// <summary>Asks which inputs of a <c>[Problem]</c> class matter. The instance is not changed.</summary>
public static class ExploreExtensions
{
    /// <summary>
    /// Sobol's indices of each objective and constraint, a table of designs that fill the space, and a map over the two variables that
    /// matter most. Cancellation and the time limit return what is known by then.
    /// </summary>
    /// <param name="design">The class.</param>
    /// <param name="options">The seed, the budget, the time limit, the threads, the workers and the journal apply as in a search.</param>
    /// <param name="map">The names of other variables for the map.</param>
    /// <param name="cancellationToken">Ends it.</param>
    /// <exception cref="ArgumentException">A setting or a name is bad, or the budget is too small even for a screening.</exception>
    /// <exception cref="EvaluationException">The class's own code threw.</exception>
    public static Exploration Explore(
        this IProblem design,
        SolveOptions? options = null,
        (string Across, string Up)? map = null,
        CancellationToken cancellationToken = default) => Of(design.AsProblem(), options, map, cancellationToken);

    internal static Exploration Of(Problem problem, SolveOptions? options, (string, string)? map, CancellationToken cancellationToken) =>
        new ExploreRun(problem, (options ?? new()).Timed(cancellationToken), cancellationToken).Execute(map);
}
