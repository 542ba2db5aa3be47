using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Explaining;
using DslOpt.Modelling;
using DslOpt.Proving;

namespace DslOpt;

/// <summary>One run, from checking its options to its result.</summary>
internal sealed class SolveRun : IDisposable
{
    /// <summary>A proof after another algorithm gets one part in so many of a given budget, for the designs that it meets.</summary>
    private const int PartsForProof = 20;

    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly Evaluator evaluator;
    private readonly Population? starts;

    public SolveRun(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        options.Validate(problem.Model);
        if (options.Algorithm is ParetoAlgorithm forFronts)
        {
            throw forFronts.NeedsSolvePareto();
        }

        this.problem = problem;
        this.options = options;
        starts = Encode(problem, options.Start);
        evaluator = new Evaluator(problem.Snapshot, options.SettingsFor(problem), cancellationToken);
        Search = new Search(
            evaluator,
            options.ConstraintHandling ?? options.Algorithm.DefaultConstraintHandling,
            options.BoundsHandling ?? options.Algorithm.DefaultBoundsHandling,
            options.Seed)
        {
            Observer = options.Observer,
            ProofEffort = options.Proof,
            Gap = options.Gap,
        };
    }

    public Search Search { get; }

    private Model Model => problem.Model;

    /// <summary>False once the best design has given other values on being run again.</summary>
    private bool HasRepeated { get; set; } = true;

    public Result Execute()
    {
        var ledger = evaluator.Ledger;
        if (starts is not null)
        {
            Search.Begin(starts);
        }

        if (Search.Dimension > 0)
        {
            Local.Settlement.Around(Search, SearchAndProve);
        }
        else if (ledger.Evaluations == 0)
        {
            Search.Evaluate(Search.CreatePopulation(1));
            ledger.Notes.Add("Every variable is fixed, so there was nothing to search.");
        }

        ledger.Finish();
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

        options.Algorithm.Run(search);
        if (provesAfter)
        {
            ledger.SetBudget(ledger.IsBudgetGiven ? budget : ledger.Evaluations + budget);
        }

        if (options.Proof != ProofEffort.Off && search.Finding is null)
        {
            Prover.After(search);
        }
    }

    private ProofReport? ReportProof()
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
        finding = HasRepeated ? finding : new Finding { Obstacle = "the best design gave other values when it was run again" };
        var report = new ProofReport(Model, finding, evaluator.Ledger.Best.Outcome, options.Gap);
        evaluator.Ledger.Notes.Add(report.Text);
        return report;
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

        var instance = best.Instance ?? (best.HasReadings ? Refill(best) : problem.Snapshot.Instantiate(best.Design));
        var sensitivity = best.HasReadings ? Sensitivity.AtBest(evaluator) : null;
        return new Result(problem, new RunFacts(options, ledger, ReportProof()), ledger.Best, instance, sensitivity);
    }

    /// <summary>Runs the best design once more, so that the instance holds its simulation's outputs.</summary>
    private IProblem Refill(Measurement best)
    {
        if (problem.Snapshot.Declared.IsAllFormulas)
        {
            return problem.Snapshot.Instantiate(best.Design);
        }

        var again = new Measurement(best.Design) { NoiseKey = best.NoiseKey };
        using var runner = new LocalRunner(problem.Snapshot, options.EvaluationTimeout);
        runner.Run(again, CancellationToken.None);
        problem.Snapshot.Align(again);
        if (again.Failure is { } failure)
        {
            evaluator.Ledger.Notes.Add($"Running the best design again failed, so Best lacks its simulation's outputs: {failure.Message}");
            return problem.Snapshot.Instantiate(best.Design);
        }

        if (!again.Readings.Values.SequenceEqual(best.Readings.Values))
        {
            HasRepeated = false;
            best.Readings.Load(again.Readings.Values);
            evaluator.Ledger.Notes.Add(Model.Has(ModelTraits.Noisy)
                ? "The values shown are from a fresh run of the best design."
                : "The best design gave other values when it was run again; those are shown. "
                    + "If that is expected, declare [Problem(Noisy = true)].");
        }

        return runner.Instance;
    }
}
