using System.Numerics;
using DslOpt.Suites;

namespace DslOpt.Studies;

public sealed partial record Study
{
    /// <summary>Classic functions whose minimum is at the origin: smooth, coupled, kinked and rippled ones.</summary>
    private static readonly int[] CentredFunctions = [1, 3, 4, 9, 10, 11];

    /// <summary>
    /// Runs the study once for each value of a setting, with the algorithm that the value gives in place of <see cref="Algorithms"/>.
    /// </summary>
    /// <param name="setting">The setting's name, for tables and axes.</param>
    /// <param name="values">Its values.</param>
    /// <param name="algorithm">The algorithm for a value.</param>
    /// <param name="cancellationToken">Ends the sweep with what has finished.</param>
    public SweepResult SweepSetting<T>(
        string setting, IEnumerable<T> values, Func<T, StudyAlgorithm> algorithm, CancellationToken cancellationToken = default)
        where T : INumberBase<T>
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(setting);
        ArgumentNullException.ThrowIfNull(algorithm);
        return Sweep(
            setting,
            [.. values.Select(value => (double.CreateChecked(value), this with { Algorithms = [algorithm(value)] }))],
            cancellationToken);
    }

    /// <summary>Runs the study once for each dimension, with the problems that it gives in place of <see cref="Problems"/>.</summary>
    /// <param name="dimensions">The numbers of variables.</param>
    /// <param name="problems">The problems for a dimension: always as many, in the same order.</param>
    /// <param name="cancellationToken">Ends the sweep with what has finished.</param>
    public SweepResult SweepDimension(
        IEnumerable<int> dimensions, Func<int, IReadOnlyList<StudyProblem>> problems, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problems);
        return Sweep(
            "Dimension",
            [.. dimensions.Select(dimension => ((double)dimension, this with { Problems = problems(dimension) }))],
            cancellationToken);
    }

    /// <summary>Runs the algorithms on six classic functions, with the minimum at the origin and moved away from it.</summary>
    public OriginBiasResult CheckOriginBias(int dimension = 30, CancellationToken cancellationToken = default) => CheckOriginBias(
        [.. CentredFunctions.Select(function =>
            (new StudyProblem(new Classic(function, dimension)), new StudyProblem(new Classic(function, dimension) { Shifted = true })))],
        cancellationToken);

    /// <summary>
    /// Runs the algorithms on pairs of problems that differ only in where the optimum lies. Each needs its
    /// <see cref="StudyProblem.Optimum"/>.
    /// </summary>
    public OriginBiasResult CheckOriginBias(
        IReadOnlyList<(StudyProblem Centred, StudyProblem Shifted)> pairs, CancellationToken cancellationToken = default)
    {
        StudyProblem[] problems = [.. pairs.SelectMany(pair => new[] { pair.Centred, pair.Shifted })];
        if (Array.Find(problems, problem => problem is { Optimum: null }) is { } unknown)
        {
            throw new ArgumentException($"{unknown.Name} has no Optimum. The check compares errors, so it needs one.");
        }

        return new(
            (this with { Problems = problems }).Run(cancellationToken), [.. pairs.Select(pair => (pair.Centred.Name, pair.Shifted.Name))]);
    }

    private static SweepResult Sweep(string setting, (double Value, Study Study)[] steps, CancellationToken cancellationToken)
    {
        if (steps.Length == 0
            || steps.Any(step => !double.IsFinite(step.Value) || step.Study.Problems?.Count != steps[0].Study.Problems?.Count))
        {
            throw new ArgumentException($"A sweep of {setting} needs at least one value, all finite, and as many problems for each.");
        }

        // A bad setting in a late step is refused before the first run.
        Array.ForEach(steps, step => step.Study.Plan());
        return new(setting, [.. steps.Select(step => new SweepStep(step.Value, step.Study.Run(cancellationToken)))]);
    }
}
