using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Explaining;

namespace DslOpt.Pareto;

/// <summary>One search for a front, from checking its options to its result.</summary>
internal sealed class ParetoRun : IProgress<SolveProgress>
{
    private readonly SolveOptions options;
    private readonly ParetoAlgorithm algorithm;
    private Problem problem;
    private FrontSearch? search;

    public ParetoRun(Problem problem, SolveOptions options)
    {
        if (problem.Model.Objectives.Length < 2)
        {
            throw new InvalidOperationException(
                $"{problem.Name} has one objective, so there is no trade-off. Call Solve, or mark a second member as [Objective].");
        }

        algorithm = options.Algorithm as ParetoAlgorithm ?? (options.Algorithm == new SolveOptions().Algorithm
            ? new ParetoDe()
            : throw Settings.Refusal(
                nameof(options.Algorithm),
                options.Algorithm?.Name,
                $"one for trade-offs: {string.Join(" or ", ParetoAlgorithm.All.Select(known => known.Name))}"));
        (this.problem, this.options) = (problem, options with { Algorithm = algorithm });
        this.options.Validate(problem.Model);
        Settings.Require(nameof(algorithm.PopulationSize), algorithm.PopulationSize, problem.Model.Objectives.Length);
        if (options.Target is not null)
        {
            throw Settings.Refusal(nameof(options.Target), options.Target, "null for SolvePareto, which has no single objective to reach");
        }
    }

    public ParetoResult Execute(CancellationToken cancellationToken)
    {
        if (options.IsRobustFor(problem))
        {
            return new RobustFront(problem, options, cancellationToken).Execute();
        }

        problem = OpenRun.InUnitsOfLimits(problem, options, cancellationToken);
        var starts = SolveRun.Encode(problem, options.Start);

        var limited = algorithm is ParetoDe && LimitedFront.Suits(problem, options)
            ? new LimitedFront(problem, options, algorithm.PopulationSize, cancellationToken)
            : null;
        limited?.Find();

        // The local solver changes the weights of this copy. Until then the cost is the first objective, and the zeros pass on NaN.
        var working = new Problem(problem.Snapshot.Twin(), problem.Name);
        Array.Clear(working.Model.Weights);
        working.Model.Weights[0] = working.Model.Objectives[0].Sign;
        var settings = options.SettingsFor(working) with { Progress = options.Progress is null ? null : this };
        using var evaluator = new Evaluator(working.Snapshot, settings, cancellationToken);
        var ledger = evaluator.Ledger;
        var bounds = options.BoundsHandling ?? algorithm.DefaultBoundsHandling;
        var constraints = options.ConstraintHandling ?? algorithm.DefaultConstraintHandling;
        search = new(new Search(evaluator, ConstraintHandling.FeasibilityFirst, bounds, options.Seed), algorithm, constraints, bounds);
        if (limited is not null)
        {
            search.Adopt([.. limited.Designs.Select(Measured).Where(candidate => candidate.IsFeasible)]);
            ledger.CountPart(limited.Evaluations);

            // Each of those solves had a default budget of its own, and the population still needs one.
            ledger.SetBudget(ledger.IsBudgetGiven ? ledger.Budget : Math.Min(options.Allowance, ledger.Budget + limited.Evaluations));
        }

        if (search.Members.Count > 0)
        {
            ledger.EndBatch();
        }

        var isProved = limited is { IsProved: true };
        evaluator.Supervise(() =>
        {
            if (isProved)
            {
                return;
            }

            search.Start(starts);
            if (search.Search.Dimension > 0)
            {
                algorithm.Evolve(search);
            }
        });

        // The run may have ended within a local step, before what that found had joined the population.
        var best = ledger.Best.Exists ? new Candidate(problem.Model, ledger.Best.Point, ledger.Best.Measurement) : null;
        var front = search.Front() is { Count: > 0 } found ? found : best is { IsFeasible: true } ? [best] : [];
        ledger.Finish();
        ledger.NoteLeftRunning();
        if (isProved)
        {
            ledger.Notes.Add(limited!.Note);
        }
        else if (front.Count == 1 && ledger.Evaluations > algorithm.PopulationSize)
        {
            ledger.Notes.Add("Of the designs that were found, one is best in every objective. That there is no trade-off is not proved.");
        }
        else if (limited is not null && front.Count > 0)
        {
            ledger.Notes.Add("The front is the best that was found, and is not proved.");
        }

        var isConfirmed = front.Count == 0 || Repeats(front[Frame.KneeOf(front)], ledger, settings);
        var run = new RunFacts(options, ledger) { IsConfirmed = isConfirmed, IsFrontProved = isProved && isConfirmed };
        var result = new ParetoResult(problem, run, front, best, Report);
        return ledger.Failure is { } failure ? throw result.AttachTo(SolveRun.Explain(problem, failure, null)) : result;
    }

    /// <summary>One design stands for the front in the last check, which may run a simulation only once.</summary>
    private bool Repeats(Candidate candidate, Ledger ledger, RunSettings settings)
    {
        if (problem.Model.Has(CompilerServices.ModelTraits.Noisy) || settings.Watchdog.HasLeftRunning)
        {
            return true;
        }

        var check = new LastCheck(problem.Snapshot, ledger, settings, MeasurementOf(candidate));
        check.Run();
        return !check.HasFailed;
    }

    private Candidate Measured(double[] design)
    {
        var measurement = new Measurement([.. design]);
        using var runner = new LocalRunner(problem.Snapshot, options.EvaluationTimeout);
        runner.Run(measurement, CancellationToken.None);
        problem.Snapshot.Align(measurement);
        measurement.Outcome = measurement.HasReadings ? problem.Model.Judge(measurement.Readings.Values) : Outcome.Worst;
        return new(problem.Model, problem.Model.Encode(design), measurement);
    }

    private DesignReport Report(Candidate candidate) => new(problem, DesignFacts.Of(problem.Snapshot, MeasurementOf(candidate)));

    private static Measurement MeasurementOf(Candidate candidate)
    {
        var measurement = new Measurement([.. candidate.Design])
        {
            IsDone = candidate.Readings.Length > 0,
            IsForeign = candidate.IsForeign,
            Instance = candidate.Instance,
            NoiseKey = candidate.NoiseKey,
        };
        measurement.Readings.Load(candidate.Readings);
        return measurement;
    }

    /// <summary>Shows the best feasible value of the first objective, where the ledger has a weighted sum.</summary>
    void IProgress<SolveProgress>.Report(SolveProgress value)
    {
        var least = search!.Least[0];
        options.Progress!.Report(double.IsFinite(least)
            ? value with { Objective = problem.Model.Objectives[0].Sign * least, IsFeasible = true }
            : value with { Objective = double.NaN, IsFeasible = false });
    }
}
