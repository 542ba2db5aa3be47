using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Explaining;
using DslOpt.Modelling;
using DslOpt.Proving;
using DslOpt.Surrogates;

namespace DslOpt;

/// <summary>One run, from checking its options to its result.</summary>
internal sealed class SolveRun : IDisposable
{
    /// <summary>A proof after another algorithm gets one part in so many of a given budget, for the designs that it meets.</summary>
    private const int PartsForProof = 20;

    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly RunSettings settings;
    private readonly Evaluator evaluator;
    private readonly Population? starts;

    public SolveRun(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        options.Validate(problem.Model);
        if (options.Algorithm is ParetoAlgorithm forFronts)
        {
            throw forFronts.NeedsSolvePareto();
        }

        if (options.Proof != ProofEffort.Off && problem.Model.IsAllFormulas)
        {
            Warmup.StartOnce();
        }

        this.problem = problem;
        this.options = options;
        starts = Encode(problem, options.Start);
        settings = options.SettingsFor(problem);
        evaluator = new Evaluator(problem.Snapshot, settings, cancellationToken);
        Search = new Search(
            evaluator,
            options.ConstraintHandling ?? options.Algorithm.DefaultConstraintHandling,
            options.BoundsHandling ?? options.Algorithm.DefaultBoundsHandling,
            options.Seed)
        {
            Observer = options.Observer,
            ProofEffort = options.Proof,
            Gap = options.Gap,
            UsesEngines = options.UseEngines,
        };
    }

    public Search Search { get; }

    private Model Model => problem.Model;

    public Result Execute()
    {
        var ledger = evaluator.Ledger;
        if (!evaluator.Supervise(Run))
        {
            Estimation.NoteIfMissing(Search);
            Search.Finding ??= options.Proof == ProofEffort.Off ? null : new Finding { Obstacle = "the run ended first" };
        }

        ledger.Finish();
        ledger.NoteLeftRunning();
        var result = BuildResult();
        return ledger.Failure is { } failure ? throw Explain(problem, failure, ledger.Best.Exists ? result : null) : result;
    }

    public void Dispose() => evaluator.Dispose();

    /// <summary>The start designs as points, or null if there are none.</summary>
    public static Population? Encode(Problem problem, IReadOnlyList<IProblem>? designs)
    {
        if (designs is not { Count: > 0 })
        {
            return null;
        }

        var model = problem.Model;
        var points = new Population(designs.Count, model.FreeSlots.Length);
        for (var i = 0; i < designs.Count; i++)
        {
            if (designs[i]?.GetType() != problem.Template.GetType())
            {
                throw Settings.Refusal($"Start[{i}]", designs[i]?.GetType().Name, $"a {problem.Template.GetType().Name}");
            }

            var design = problem.Snapshot.DesignOf(designs[i]);
            for (var j = 0; j < points.Dimension; j++)
            {
                var axis = model.AxisOf(j);
                var value = design[model.FreeSlots[j]];
                if (axis.Rows is not null && double.IsNaN(value))
                {
                    throw new ArgumentException($"{axis.Name} of Start[{i}] is no row of its catalogue.");
                }

                Settings.Require($"{axis.Name} of Start[{i}]", value, axis.Min, axis.Max);
                points[i][j] = axis.CoordinateOf(value);
            }
        }

        return points;
    }

    public static EvaluationException Explain(Problem problem, Measurement failure, Result? bestSoFar)
    {
        IProblem design;
        try
        {
            design = problem.Snapshot.Instantiate(failure.Design);
        }
        catch (Exception)
        {
            // The failure was in a variable's own setter.
            design = StateCopier.CopyOf(problem.Template);
        }

        var cause = failure.Failure!;
        var place = NumberText.Design(problem.Model, failure.Design);
        var message = $"{problem.Name} threw {RecordedFailure.NameOf(cause)} at {place}: {cause.Message}";
        return new EvaluationException(message, cause, design, bestSoFar);
    }

    /// <summary>The last check, unless an evaluation was left running, which may hold the simulator.</summary>
    public static IProblem Confirm(Problem problem, LastCheck check, Ledger ledger, RunSettings settings)
    {
        if (!settings.Watchdog.HasLeftRunning)
        {
            return check.Run();
        }

        var best = ledger.Best.Measurement;
        var lacksOutputs = best.Instance is null && problem.Snapshot.Declared.Has(ModelTraits.Simulated);
        if (best.HasReadings)
        {
            ledger.Notes.Add(
                $"The best design was not evaluated again as a check{(lacksOutputs ? ", so Best lacks its simulation's outputs" : "")}.");
        }

        return best.Instance ?? problem.Snapshot.Instantiate(best.Design);
    }

    private void Run()
    {
        if (starts is not null)
        {
            Search.Begin(starts, i => problem.Snapshot.DesignOf(options.Start![i]));
        }

        if (Search.Dimension > 0)
        {
            Local.EqualityPolish.Around(Search, SearchAndProve);
        }
        else if (Search.Evaluations == 0)
        {
            Search.Evaluate(Search.CreatePopulation(1));
            Search.Ledger.Notes.Add("Every variable is fixed, so there was nothing to search.");
        }
    }

    /// <summary>The default solver makes its own attempt at a proof, unless the model allows none.</summary>
    private void SearchAndProve(Search search)
    {
        var ledger = search.Ledger;
        var budget = ledger.Budget;
        var provesAfter = options.Proof != ProofEffort.Off && options.Algorithm is not Auto && Prover.Obstacle(search) is null;
        if (provesAfter && ledger.IsBudgetGiven)
        {
            ledger.SetBudget(Math.Max(budget - (budget / PartsForProof), ledger.Evaluations));
        }

        Estimation.Around(search, options.Algorithm.Run);
        if (provesAfter)
        {
            ledger.SetBudget(ledger.IsBudgetGiven ? budget : ledger.Evaluations + budget);
        }

        if (options.Proof != ProofEffort.Off && search.Finding is null)
        {
            Prover.After(search);
        }
    }

    private ProofReport? ReportProof(bool hasRepeated)
    {
        if (Search.Finding is not { } finding || !evaluator.Ledger.Best.Exists || evaluator.Ledger.Failure is not null)
        {
            return null;
        }

        if (!Model.HasObjective && evaluator.Ledger.Best.Outcome.IsFeasible)
        {
            return null;
        }

        // The formulas are no guide to a class that gives other values when it is asked again.
        finding = hasRepeated ? finding : new Finding { Obstacle = "the best design gave other values when it was run again" };
        var sides = new Sides(problem.Snapshot, evaluator.Ledger.Best.Measurement);

        // Under tolerances, one constraint stands for each of its worst points.
        string[] conflict = [.. finding.Conflict.Select(line => sides.NameOf(line.Constraint, line.Element)).Distinct()];
        var report = new ProofReport(Model, finding, evaluator.Ledger.Best.Outcome, options.Gap, conflict);
        evaluator.Ledger.Notes.Add(report.Text);
        return report;
    }

    /// <summary>A budget that was cut for the model's size is how the default solver ends by itself on a large one.</summary>
    private RunFacts AtDefaultEffort(RunFacts facts)
    {
        var (ledger, isAuto) = (evaluator.Ledger, options.Algorithm is Auto);
        var isCut = settings.DefaultBudget < DefaultBudget.Usual(Model);
        if (isCut || (isAuto && !Model.Has(ModelTraits.Noisy)))
        {
            ledger.Notes.Insert(0, Cautions.AboutEffort(Model, ledger, facts.Proof?.Bound));
        }

        return isCut && isAuto ? facts with { StopReason = StopReason.Converged } : facts;
    }

    private Result BuildResult()
    {
        var ledger = evaluator.Ledger;
        var best = ledger.Best.Measurement;
        if (!ledger.Best.Exists)
        {
            // Nothing was evaluated, so the result shows the centre of the box, unjudged.
            var centre = Model.FreeSlots.Select(slot => (Model.Axes[slot].Lower + Model.Axes[slot].Upper) / 2);
            Model.Decode([.. centre], best.Design);
        }

        var check = new LastCheck(problem.Snapshot, ledger, settings, best);
        var instance = Confirm(problem, check, ledger, settings);
        ledger.Notes.AddRange(Cautions.AboutRun(problem.Snapshot, ledger));
        var meetsEqualities = EqualityCheck.Passes(evaluator);
        var isConfirmed = !check.HasFailed && meetsEqualities && ledger.Estimate is not { IsConfident: false };
        var sensitivity = best.HasReadings && !check.HasFailed ? Sensitivity.AtBest(evaluator) : null;
        var proof = meetsEqualities ? ReportProof(hasRepeated: !check.HasFailed) : null;
        var facts = new RunFacts(options, ledger, proof) { IsConfirmed = isConfirmed };
        if (facts.StopReason == StopReason.MaxEvaluations && !ledger.IsBudgetGiven && options.Allowance == long.MaxValue)
        {
            facts = AtDefaultEffort(facts);
        }

        return new Result(problem, DesignFacts.Of(problem.Snapshot, best, sensitivity), facts, ledger.Best.History, instance);
    }
}
