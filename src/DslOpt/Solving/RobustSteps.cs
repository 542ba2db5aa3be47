using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Uncertainty;

namespace DslOpt;

/// <summary>The ordinary runs that a robust one is made of, with its one budget and time limit shared among them.</summary>
internal sealed class RobustSteps : IDisposable
{
    /// <summary>What the search for the nominal optimum may take of the budget and the time.</summary>
    private const double NominalShare = 0.2;

    /// <summary>What each later search may take of the rest, so that some is always left to check its design.</summary>
    private const double StepShare = 0.4;

    /// <summary>From this size on, the dense subproblems of sqp cost more than sparse ones.</summary>
    private const int LargeModel = 100;

    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellationToken;
    private Probe? probe;

    public RobustSteps(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        this.problem = problem;
        this.options = options;
        this.cancellationToken = cancellationToken;
        Settings = options.SettingsFor(problem);
        Ledger = new Ledger(problem.Model, Settings with { Target = null }, cancellationToken);
    }

    public RunSettings Settings { get; }

    public Ledger Ledger { get; }

    /// <summary>It opens the journal and the workers, so the nominal run must have closed them.</summary>
    public Probe Probe => probe ??= new Probe(problem.Snapshot, Settings, Ledger);

    public bool IsSpent => Ledger.IsInterrupted || Probe.Remaining <= 0;

    public SolveOptions ForNominal() => Limited(options, NominalShare, Ledger.Budget) with
    {
        Nominal = true,
        Target = null,
        Proof = options.Proof == ProofEffort.Off ? ProofEffort.Off : ProofEffort.Brief,
    };

    /// <summary>The user's own algorithm, over the whole box.</summary>
    /// <param name="evaluationsEach">What a candidate costs.</param>
    public SolveOptions ForWideSearch(int evaluationsEach) => Limited(options, StepShare, Probe.Remaining / evaluationsEach) with
    {
        Start = null,
        Target = null,
        Progress = null,
        Journal = null,
        Workers = null,
        EvaluationTimeout = null,
        Observer = null,
        Threads = Probe.Threads,
    };

    /// <summary>A local solver, which ends by itself.</summary>
    public SolveOptions ForLocalSearch(int evaluationsEach, bool isFormulas)
    {
        var wide = ForWideSearch(evaluationsEach);
        return wide with
        {
            Algorithm = isFormulas && problem.Model.FreeSlots.Length >= LargeModel ? new InteriorPoint() : new Sqp(),
            MaxEvaluations = null,
            Proof = ProofEffort.Off,
            ConstraintHandling = null,
            BoundsHandling = null,
        };
    }

    /// <summary>Runs a verb on the problem at the worst points, and counts what it spent.</summary>
    public T Run<T>(StressedProblem stressed, Func<Problem, CancellationToken, T> verb, Func<T, RunFacts> factsOf)
    {
        if (IsSpent)
        {
            throw new OperationCanceledException();
        }

        try
        {
            var result = verb(new Problem(stressed.Snapshot, problem.Name), cancellationToken);

            // A black box is counted where it runs.
            var facts = factsOf(result);
            Ledger.CountPart(stressed.Snapshot.Recorded is null ? 0 : facts.Evaluations, facts.Gradients);
            Probe.Settle();
            return result;
        }
        catch (EvaluationException failure) when (failure.Design is StressedProblem copy)
        {
            var measurement = new Measurement(copy.Design);
            measurement.Fail(failure.InnerException!);
            throw SolveRun.Explain(problem, measurement, bestSoFar: null);
        }
    }

    /// <summary>Runs the turns until they end, or the budget or the time does.</summary>
    /// <returns>Whether they ended by themselves.</returns>
    public bool Supervise(Action turns)
    {
        Ledger.HasBegun = true;
        var hasEnded = false;
        try
        {
            hasEnded = Ledger.Supervise(turns);
        }
        catch (OperationCanceledException) when (IsSpent)
        {
            // The probe and the steps throw this when nothing is left.
        }

        Probe.Settle();
        Ledger.NoteLeftRunning();
        return hasEnded;
    }

    public void Dispose()
    {
        probe?.Dispose();
        Ledger.Dispose();
    }

    private static SolveOptions Limited(SolveOptions whole, double share, long evaluations)
    {
        var allowed = Math.Max(1, (long)(share * evaluations));
        return whole with
        {
            Allowance = allowed,
            MaxEvaluations = whole.MaxEvaluations is null ? null : allowed,
            TimeLimit = whole.ShareOfTime(share),
        };
    }
}
