namespace DslOpt.Studies;

/// <summary>Algorithms times problems times seeds, at equal budgets. Bad settings are refused before the first run.</summary>
public sealed partial record Study
{
    /// <summary>The last of the seven digits that tables show.</summary>
    internal const double DefaultResolution = 1e-7;

    private const int MostRuns = 10_000_000;

    /// <summary>The rivals. Those that share a name are told apart by the settings in which they differ.</summary>
    public IReadOnlyList<StudyAlgorithm> Algorithms { get; init; } = [];

    /// <summary>The problems, each with a name of its own.</summary>
    public IReadOnlyList<StudyProblem> Problems { get; init; } = [];

    /// <summary>The repeats of each algorithm on each problem.</summary>
    public int Runs { get; init; } = 20;

    /// <summary>
    /// Each repeat's seed follows from this, the problem's name and the repeat's number, and is the same for every algorithm.
    /// </summary>
    public int Seed { get; init; }

    /// <summary>The budget of each run. When null it is 10,000 per variable.</summary>
    public long? MaxEvaluations { get; init; }

    /// <summary>
    /// Objectives that differ by at most this share of their size tie in ranks and tests; 0 tells every digit apart. A problem with a
    /// known optimum has its <see cref="StudyProblem.Tolerance"/> instead, as in the papers.
    /// </summary>
    public double Resolution { get; init; } = DefaultResolution;

    /// <summary>Ends a run once it is within the tolerance of a known optimum.</summary>
    public bool StopAtTarget { get; init; }

    /// <summary>Also records each run's diversity and the success of its trial vector producers. It does not change the runs.</summary>
    public bool TrackSearch { get; init; }

    /// <inheritdoc cref="SolveOptions.CountFailuresAsInfeasible"/>
    public bool CountFailuresAsInfeasible { get; init; }

    /// <summary>The most runs under way at once. The results do not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// Stores each run that ends without throwing, so that running the study again, or a larger one, does only the others.
    /// </summary>
    public Journal? Journal { get; init; }

    /// <summary>Sends whole runs to other processes, as many at once as they have slots. <see cref="Threads"/> is then not used.</summary>
    public Workers? Workers { get; init; }

    /// <summary>Told of each run that ends, by one thread at a time.</summary>
    public IProgress<StudyProgress>? Progress { get; init; }

    /// <summary>Runs it all. A run that throws is recorded and the others go on. Cancellation returns the runs that had finished.</summary>
    /// <exception cref="ArgumentException">A setting is bad.</exception>
    /// <exception cref="IOException">The journal or the workers cannot be used.</exception>
    public StudyResult Run(CancellationToken cancellationToken = default)
    {
        var requests = Plan();
        var runs = Scheduler.Run(requests, new Resources(Threads, Journal, Workers, Progress), cancellationToken);
        return new(runs.Select(run => run with { Resolution = Resolution }), requests.Length);
    }

    /// <summary>Algorithms change fastest, so that a cancelled study has about as many runs of each.</summary>
    internal RunRequest[] Plan()
    {
        RequireEntries(nameof(Algorithms), Algorithms);
        RequireEntries(nameof(Problems), Problems);
        Settings.Require(nameof(Runs), Runs, 1);
        Settings.Require(nameof(Resolution), Resolution, 0, 1);
        Settings.Require("Algorithms times problems times runs", (double)Algorithms.Count * Problems.Count * Runs, 1, MostRuns);
        Settings.Require(nameof(Threads), Threads, 1, Modelling.Limits.Threads);
        var algorithms = AlgorithmNames.Distinguish(Algorithms);
        RequireDistinct("algorithms", algorithms.Select(algorithm => algorithm.Name));
        RequireDistinct("problems", Problems.Select(problem => problem.Name));
        var rules = new RunRules(Seed, MaxEvaluations, StopAtTarget, TrackSearch, CountFailuresAsInfeasible);
        RunRequest[] requests =
        [
            .. from problem in Problems
               from repeat in Enumerable.Range(1, Runs)
               from algorithm in algorithms
               select new RunRequest(rules, algorithm, problem, repeat),
        ];
        foreach (var request in requests.Where(request => request.Repeat == 1))
        {
            request.Validate();
        }

        return requests;
    }

    private static void RequireEntries<T>(string name, IReadOnlyList<T>? entries)
    {
        if (entries is not { Count: > 0 } || entries.Any(entry => entry is null))
        {
            throw new ArgumentException($"{name} must have at least one entry, and none that is null.");
        }
    }

    private static void RequireDistinct(string kind, IEnumerable<string> names)
    {
        if (names.CountBy(name => name)
            .FirstOrDefault(name => name.Value > 1 || string.IsNullOrWhiteSpace(name.Key)) is { Value: > 0 } clash)
        {
            throw new ArgumentException($"{clash.Value} of the {kind} are named '{clash.Key}'. Give each a Name of its own.");
        }
    }
}
