using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Graphs;
using DslOpt.Local;
using DslOpt.Proving;

namespace DslOpt.Automatic;

/// <summary>
/// Branch and bound, which comes before the restarts since a closed proof replaces them, and since with discrete variables it is the
/// better search too. If it stays open, the restarts may give it a better design to prove.
/// </summary>
internal sealed class BranchingStage(LocalProblem problem, Action restart) : IBoundingMethod
{
    /// <summary>A full proof gets so many brief efforts before the restarts have their turn.</summary>
    private const int FullHeadStart = 10;

    /// <summary>As a search, branch and bound gets about what the restarts will take: so many steps for each evaluation and node.</summary>
    private const long StepsPerEvaluation = 1000, StepsPerNode = 5;

    private const long MostSearchSteps = 6_000_000_000;

    /// <summary>A model with tables first gets one part in so many of those steps.</summary>
    private const int PartsForTables = 20;

    /// <summary>A second or two of branching is worth it where the gap is narrow, and where restarts have no slope to follow.</summary>
    private const long GenerousSteps = 2_000_000_000;

    /// <summary>A box that takes no more than these few seconds to go through is always proved.</summary>
    private const long MostEnumerationSteps = 3_000_000_000;

    /// <summary>An engine and branching each get this share of that work first, since a good relaxation closes far sooner.</summary>
    private const double ShareBeforeEnumerating = 0.2;

    /// <summary>Most designs that it will find at all, it has found after these.</summary>
    private const long DiveSteps = 600_000_000;

    private const long ViolationEvaluationsPerVariable = 1000;

    /// <summary>As a share of the range.</summary>
    private const double NearBound = 1e-4;

    /// <summary>After the restarts, a brief proof goes on for this share of their effort.</summary>
    private const double ClosingShare = 0.1;

    private readonly Search search = problem.Search;
    private readonly Ledger ledger = problem.Search.Ledger;
    private Prover? prover;
    private bool wasCutShort;
    private long effortBeforeRestarts;

    public bool IsProved => ledger.Best.Outcome.IsFeasible && prover is { IsClosed: true };

    /// <summary>What another attempt is worth in a box that can be gone through. Null for any other.</summary>
    public long? StepsBeforeEnumerating =>
        prover is { Tree.StepsToEnumerate: <= MostEnumerationSteps and var steps } ? (long)(ShareBeforeEnumerating * steps) : null;

    private long StepsForEachEvaluation => StepsPerEvaluation + (StepsPerNode * prover!.Tree.Model.Graph.Nodes.Length);

    /// <summary>Whether the gap shows that the relaxation is a good guide.</summary>
    private bool IsGuide => !ledger.Best.Outcome.IsFeasible || prover!.HasNarrowGap;

    /// <returns>Whether the proof is closed.</returns>
    public bool Settles(Step step)
    {
        var isClosed = false;
        bool Work() => step.Stage == Stage.BranchAndBound
            ? Branch()
            : prover!.Advance(step.Stage == Stage.Dives ? DiveSteps : Prover.BriefSteps);

        wasCutShort = !ledger.WithShareOfTime(
            step.Share, () => isClosed = (prover ??= new(problem)).WithShareOfEvaluations(step.Share, Work));
        effortBeforeRestarts = problem.Effort;
        if (isClosed && search.IsRunning && !ledger.Best.Outcome.IsFeasible)
        {
            ledger.WithShareOfTime(1, LessenViolation);
        }
        else if (isClosed && search.ProofEffort == ProofEffort.Off)
        {
            ledger.Notes.Add("Stopped because branch and bound left no part of the box that could hold a better design.");
        }

        return isClosed;
    }

    /// <summary>Runs the restarts. Branching that only the clock stopped gets another turn, and they then get what it leaves.</summary>
    public void ShareWithRestarts()
    {
        var resumes = wasCutShort && prover is not null && ledger.Best.Outcome.IsFeasible && IsGuide;
        ledger.WithShareOfTime(resumes ? Plan.Half : 1, restart);
        var isClosed = wasCutShort && search.IsRunning && Branch();
        if (resumes && !isClosed && search.IsRunning)
        {
            ledger.WithShareOfTime(1, restart);
        }
    }

    public Finding? Conclude() =>
        prover?.Finish((long)(ClosingShare * StepsForEachEvaluation * (problem.Effort - effortBeforeRestarts)) + (Prover.BriefSteps / 4));

    /// <summary>
    /// Tries a brief proof. Where branching is a search it goes on for a first stretch, and for a second if the relaxation is a good guide.
    /// </summary>
    /// <returns>Whether the proof is closed.</returns>
    private bool Branch()
    {
        prover ??= new Prover(problem);
        var model = prover.Tree.Model;
        if (!model.HasChoices && !model.Graph.HasLinearPieces)
        {
            return prover.AdvanceBriefly();
        }

        if (prover.Advance(Prover.BriefSteps * (search.ProofEffort == ProofEffort.Full ? FullHeadStart : 1)))
        {
            return true;
        }

        if (StepsBeforeEnumerating is { } steps)
        {
            return prover.Advance(steps) || prover.Enumerate(MostEnumerationSteps);
        }

        var evaluations = Math.Min(search.Budget, (long)RunSettings.EvaluationsPerVariable * search.Dimension);
        var usual = Math.Min(StepsForEachEvaluation * evaluations, MostSearchSteps);
        var generous = ledger.IsBudgetGiven ? usual : Math.Max(usual, GenerousSteps);

        // Relaxations may know little of orders and tables, for which local search has moves of its own.
        var isTabular = search.Model.Permutations.Count > 0 || Array.Exists(model.Graph.Nodes, node => node.Op == Op.Lookup);
        var first = isTabular ? usual / PartsForTables : problem.Reals.Length == 0 ? generous : usual;
        return prover.Advance(first) || (IsGuide && prover.Advance(generous - first));
    }

    /// <summary>The design that violates least shows what to change, so it is worth a short search even though none is feasible.</summary>
    private void LessenViolation()
    {
        var budget = search.Budget;
        ledger.SetBudget(Math.Min(budget, search.Evaluations + (ViolationEvaluationsPerVariable * search.Dimension)));
        restart();
        ledger.SetBudget(budget);
        TryOnBounds();
    }

    /// <summary>A short search only approaches the bounds that stand in its way, and the result must name them.</summary>
    private void TryOnBounds()
    {
        var trial = search.CreatePopulation(1);
        ledger.Best.Point.CopyTo(trial[0]);
        foreach (var j in problem.Reals)
        {
            var (lower, upper, value) = (search.Lower[j], search.Upper[j], trial[0][j]);
            var reach = NearBound * (upper - lower);
            trial[0][j] = value - lower < reach ? lower : upper - value < reach ? upper : value;
        }

        search.Evaluate(trial);
    }
}
