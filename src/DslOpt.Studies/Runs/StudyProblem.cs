using DslOpt.Suites;

namespace DslOpt.Studies;

/// <summary>
/// A problem as a study enters it. A <see cref="DslOpt.Problem"/> or a <see cref="Benchmark"/> converts to one by itself.
/// </summary>
public sealed class StudyProblem
{
    /// <summary>A problem whose optimum is not known, unless <see cref="Optimum"/> is set.</summary>
    public StudyProblem(Problem problem) => (Problem, Name) = (problem ?? throw new ArgumentNullException(nameof(problem)), problem.Name);

    /// <summary>An instance of a <c>[Problem]</c> class. A test function brings its optimum along.</summary>
    public StudyProblem(IProblem design)
        : this(design.AsProblem()) => Optimum = (design as Benchmark)?.Minimum;

    /// <summary>What is solved.</summary>
    public Problem Problem { get; }

    /// <summary>The name in tables; at first the problem's own.</summary>
    public string Name { get; init; }

    /// <summary>
    /// The best objective there is, in its own sign. With it, tables show errors, success rates and evaluations to target.
    /// </summary>
    public double? Optimum { get; init; }

    /// <summary>A feasible run this close to <see cref="Optimum"/> is a success, and its error counts as 0.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The problem under its own name.</summary>
    public static implicit operator StudyProblem(Problem problem) => new(problem);

    /// <summary>The test function under its own name, with its optimum.</summary>
    public static implicit operator StudyProblem(Benchmark function) => new(function);
}
