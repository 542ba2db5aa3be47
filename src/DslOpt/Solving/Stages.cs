namespace DslOpt;

/// <summary>Runs that follow each other within one call, with its one budget and time limit, and their sum as one result.</summary>
internal sealed class Stages(Problem problem, SolveOptions options) : IProgress<SolveProgress>
{
    private const int CausesKept = 5;

    private readonly List<RunFacts> runs = [];
    private readonly List<Improvement> history = [];

    public long Evaluations { get; private set; }

    /// <summary>Why no further stage may run, or null if one may.</summary>
    public StopReason? Stop =>
        runs is [.., { StopReason: StopReason.Cancelled }] ? StopReason.Cancelled
        : options.Watchdog!.Elapsed >= options.TimeLimit ? StopReason.TimeLimit
        : Evaluations >= (options.MaxEvaluations ?? options.Allowance) ? StopReason.MaxEvaluations
        : null;

    /// <param name="share">Of the budget and the time that are left.</param>
    /// <param name="starts">The designs to begin from, or none for the user's.</param>
    public SolveOptions Next(double share, params double[][] starts) => options with
    {
        MaxEvaluations = options.MaxEvaluations is { } budget ? ShareOf(budget, share) : null,
        Allowance = options.Allowance == long.MaxValue ? long.MaxValue : ShareOf(options.Allowance, share),
        TimeLimit = options.ShareOfTime(share),
        Start = starts.Length == 0 ? options.Start : [.. starts.Select(start => problem.Snapshot.Instantiate(start))],
        Progress = options.Progress is null ? null : this,
    };

    /// <param name="stage">Its result.</param>
    /// <param name="hasSameCost">False if its history is that of another objective.</param>
    public void Add(Result stage, bool hasSameCost = true)
    {
        foreach (var step in hasSameCost ? stage.History : [])
        {
            if (history.Count == 0 || Beats(step, history[^1]))
            {
                history.Add(step with { Evaluations = Evaluations + step.Evaluations });
            }
        }

        runs.Add(stage.Run);
        Count(stage.Evaluations);
    }

    public void Count(long evaluations) => Evaluations += evaluations;

    /// <summary>A design as the result of all stages.</summary>
    /// <param name="stage">The stage that ended with it.</param>
    /// <param name="facts">What is said of the design.</param>
    /// <param name="run">What is said of the run, but for its counts.</param>
    public Result Total(Result stage, DesignFacts facts, RunFacts run)
    {
        var report = new DesignReport(problem, facts);
        if (stage.History is [.., var last] && (history.Count == 0 || history[^1].Objective != report.Objective))
        {
            history.Add(new(Evaluations, report.Objective, last.Violation));
        }

        var total = run with
        {
            Options = options,
            Evaluations = Evaluations,
            Gradients = runs.Sum(part => part.Gradients),
            NonFiniteEvaluations = runs.Sum(part => part.NonFiniteEvaluations),
            FailedEvaluations = runs.Sum(part => part.FailedEvaluations),
            FailureCauses = [.. runs.SelectMany(part => part.FailureCauses).Take(CausesKept)],
            Elapsed = options.Watchdog!.Elapsed,
            Notes = [.. options.Watchdog.AboutLeftRunning(problem.Model).Except(run.Notes), .. run.Notes],
        };
        return new Result(problem, facts, total, history, stage.Best);
    }

    void IProgress<SolveProgress>.Report(SolveProgress value) => options.Progress!.Report(
        value with { Evaluations = Evaluations + value.Evaluations, Budget = options.MaxEvaluations ?? (Evaluations + value.Budget) });

    private long ShareOf(long budget, double share) =>
        share == 1 ? budget - Evaluations : Math.Max(1, (long)(share * (budget - Evaluations)));

    private bool Beats(Improvement step, Improvement other) => step.Violation < other.Violation
        || (step.Violation == other.Violation && problem.Model.SwapSign(step.Objective - other.Objective) < 0);
}
