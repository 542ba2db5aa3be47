using System.Text.Json.Serialization;

namespace DslOpt.Studies;

/// <summary>One run, as plain data. A result made elsewhere needs only the three arguments.</summary>
/// <param name="Algorithm">The algorithm's name.</param>
/// <param name="Problem">The problem's name.</param>
/// <param name="Objective">The best design's objective, in its own sign. NaN if the run threw.</param>
public sealed record StudyRun(string Algorithm, string Problem, double Objective)
{
    private readonly Details details = Details.None;

    /// <summary>Whether less or more is better.</summary>
    public Goal Goal { get; init; }

    /// <summary>Whether the best design keeps every constraint.</summary>
    public bool IsFeasible { get; init; } = true;

    /// <summary>The sum of the amounts by which it fails them.</summary>
    public double Violation { get; init; }

    /// <summary>What the run threw, or how its objective ran away without end; else null.</summary>
    public string? Failure { get => details.Failure; init => details = details with { Failure = value }; }

    /// <inheritdoc cref="StudyProblem.Optimum"/>
    public double? Optimum { get => details.Optimum; init => details = details with { Optimum = value }; }

    /// <inheritdoc cref="StudyProblem.Tolerance"/>
    public double Tolerance { get => details.Tolerance; init => details = details with { Tolerance = value }; }

    /// <summary>Without an optimum, objectives that differ by at most this share of their size tie.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double Resolution { get => details.Resolution; init => details = details with { Resolution = value }; }

    /// <summary>The number of the repeat, from 1.</summary>
    public int Repeat { get; init; }

    /// <summary>The <see cref="SolveOptions.Seed"/> that repeats the run.</summary>
    public int Seed { get; init; }

    /// <summary>The evaluations allowed.</summary>
    public long Budget { get => details.Budget; init => details = details with { Budget = value }; }

    /// <summary>The evaluations spent.</summary>
    public long Evaluations { get => details.Evaluations; init => details = details with { Evaluations = value }; }

    /// <summary>The number of the evaluation that first came within the tolerance of the optimum, or null.</summary>
    public long? EvaluationsToTarget
    {
        get => details.EvaluationsToTarget;
        init => details = details with { EvaluationsToTarget = value };
    }

    /// <summary>The time that the run took.</summary>
    public TimeSpan Elapsed { get => details.Elapsed; init => details = details with { Elapsed = value }; }

    /// <summary>The best design's variables, in order of declaration.</summary>
    public IReadOnlyList<double> Design { get => details.Design; init => details = details with { Design = value }; }

    /// <summary>
    /// The best feasible objective as it improved: the last change in each hundredth of the budget, and more at the start.
    /// </summary>
    public IReadOnlyList<CurvePoint> Convergence
    {
        get => details.Convergence;
        init => details = details with { Convergence = value };
    }

    /// <summary>
    /// With <see cref="Study.TrackSearch"/>, the members' mean distance from their median, coordinate by
    /// coordinate, at each hundredth of the budget.
    /// </summary>
    public IReadOnlyList<CurvePoint> Diversity { get => details.Diversity; init => details = details with { Diversity = value }; }

    /// <summary>With <see cref="Study.TrackSearch"/>, the producers of a multi-trial-vector algorithm.</summary>
    public IReadOnlyList<ProducerRecord> Producers
    {
        get => details.Producers;
        init => details = details with { Producers = value };
    }

    /// <summary>What tables show: the error if the optimum is known, and else the objective.</summary>
    public double Value => ValueOf(Objective);

    /// <summary>
    /// The mean of the diversity over its largest value, from 0 to 1. Exploitation is the rest. Null if it was not tracked.
    /// </summary>
    public double? ExplorationShare => Diversity.Count == 0 ? null : Exploration.Average(point => point.Value);

    internal IEnumerable<CurvePoint> Exploration =>
        Diversity.Select(point => point.Value).DefaultIfEmpty().Max() is > 0 and var most
            ? Diversity.Select(point => point with { Value = point.Value / most })
            : Diversity;

    /// <summary>Whether its value may enter a mean.</summary>
    internal bool Counts => IsFeasible && Failure is null && double.IsFinite(Value);

    /// <summary>1 if a lower <see cref="Value"/> is better, and else -1.</summary>
    internal double Sign => Optimum is null && Goal == Goal.Maximize ? -1 : 1;

    /// <summary>Lower is better: feasible runs by value, then infeasible ones by violation, then those with no value.</summary>
    internal (int Tier, double Amount) Standing =>
        Counts ? (0, Sign * Value) : Failure is null && !IsFeasible && double.IsFinite(Violation) ? (1, Violation) : (2, 0);

    internal double ValueOf(double objective)
    {
        var error = Goal == Goal.Maximize ? Optimum - objective : objective - Optimum;
        return error is null ? objective : Math.Abs(error.Value) <= Tolerance ? 0 : error.Value;
    }

    /// <summary>What runs read from a table seldom have. Millions of them share one of these, which more than halves their size.</summary>
    private sealed record Details
    {
        public static Details None { get; } = new();

        public string? Failure { get; init; }

        public double? Optimum { get; init; }

        public double Tolerance { get; init; }

        public double Resolution { get; init; }

        public long Budget { get; init; }

        public long Evaluations { get; init; }

        public long? EvaluationsToTarget { get; init; }

        public TimeSpan Elapsed { get; init; }

        public IReadOnlyList<double> Design { get; init; } = [];

        public IReadOnlyList<CurvePoint> Convergence { get; init; } = [];

        public IReadOnlyList<CurvePoint> Diversity { get; init; } = [];

        public IReadOnlyList<ProducerRecord> Producers { get; init; } = [];
    }
}

/// <summary>A value at a moment of a run.</summary>
/// <param name="Evaluations">The evaluations spent by then.</param>
/// <param name="Value">The value.</param>
public readonly record struct CurvePoint(long Evaluations, double Value);

/// <summary>How one trial vector producer fared in a run.</summary>
/// <param name="Name">As its paper calls it.</param>
/// <param name="Trials">The trials that it made.</param>
/// <param name="Improvements">Those that beat their parent.</param>
/// <param name="Rate">Improvements over trials within each fiftieth of the budget.</param>
public sealed record ProducerRecord(string Name, long Trials, long Improvements, IReadOnlyList<CurvePoint> Rate);
